package web

import (
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/google/uuid"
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
