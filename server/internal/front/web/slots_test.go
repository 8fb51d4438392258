package web

import (
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

func TestOneFirmsStalledDownloadsDoNotHoldUpAnothers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d, slow, release := NewDownloads(20), uuid.New(), make(chan struct{})
		var stalled sync.WaitGroup
		var running atomic.Int64
		for range 20 {
			stalled.Go(func() {
				_ = d.Run(t.Context(), slow, func() error {
					running.Add(1)
					<-release
					return nil
				})
			})
		}
		synctest.Wait()
		if err := d.Run(t.Context(), uuid.New(), func() error { return nil }); err != nil || running.Load() != downloadsOfFirm {
			t.Errorf("with %d of one firm's running, another's got %v", running.Load(), err)
		}
		close(release)
		stalled.Wait()
	})
}

func TestAThirdImportWaitsAndIsThenToldToTryAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		imports, release := NewImports(20), make(chan error)
		defer close(release)
		for range importsInAll {
			go func() { _ = imports.Run(t.Context(), uuid.New(), func() error { return <-release }) }()
		}
		synctest.Wait()
		third := func() error { return imports.Run(t.Context(), uuid.New(), func() error { return nil }) }
		if refused := refusal.Of(third()); refused.Code != refusal.Unavailable || refused.Details.RetryAfter == 0 {
			t.Errorf("with no slot, got %+v", refused)
		}
		go func() { release <- nil }()
		if err := third(); err != nil {
			t.Errorf("once one had ended, got %v", err)
		}
	})
}
