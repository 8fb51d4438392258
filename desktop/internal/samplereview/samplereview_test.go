package samplereview

import (
	"context"
	"errors"
	"testing"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/sync/vault"
)

func TestTheSampleIsFinishedAfterAStopAndHasExceptionsToFind(t *testing.T) {
	const passphrase = "example passphrase"
	dir := t.TempDir()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	if _, err := Open(ctx, dir, passphrase, func(int64, int64) { stop() }); !errors.Is(err, context.Canceled) || !vault.Exists(dir) {
		t.Fatalf("it was not stopped part way: %v", err)
	}
	w, err := Open(t.Context(), dir, passphrase, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	v, err := w.View("")
	if err != nil {
		t.Fatal(err)
	}
	checked, err := w.Check(t.Context(), v, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	if work, err := checked.Work(); err != nil || len(work.Left) > 0 || len(work.Findings) != len(themes) {
		t.Errorf("the engagement is not finished: %+v, %v", work, err)
	}
	if counts := checked.Results.Count(); counts.Of(checks.Exception) == 0 {
		t.Errorf("the checks found %s", counts)
	}
}
