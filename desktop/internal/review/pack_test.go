package review_test

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func TestAPackThatFailsLeavesOnlyWhatWasThere(t *testing.T) {
	log := replicatest.NewLog(t)
	seq := replicatest.Put(log, record.Create, &record.AR{LegalName: "Example Advisers Ltd"})
	log.Entries[seq].Body = bytes.Replace(log.Entries[seq].Body, []byte("Advisers"), []byte("Advisors"), 1)
	root := t.TempDir()
	must(t, os.WriteFile(filepath.Join(root, "notes.txt"), []byte("mine"), 0o600))

	for _, dir := range []string{root, filepath.Join(root, "new", "review")} {
		_, err := review.FromPack(t.Context(), dir, replicatest.Passphrase, replicatest.Pack(t, log), log.Key, nil, nil)
		if failure, ok := errors.AsType[*evidence.Failure](err); !ok || failure.Fault != evidence.Changed || failure.Seq != seq {
			t.Errorf("the verdict is %v", err)
		}
		if left, _ := fs.Glob(os.DirFS(root), "*"); !slices.Equal(left, []string{"notes.txt"}) {
			t.Errorf("opening into %s left %v", dir, left)
		}
	}
}

func TestAnOpeningThatIsInterruptedGoesOnNextTime(t *testing.T) {
	log, dir := replicatest.NewLog(t), t.TempDir()
	replicatest.Put(log, record.Create, &record.AR{LegalName: "Example Advisers Ltd"})
	p := replicatest.Pack(t, log)
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := review.FromPack(interrupted, dir, replicatest.Passphrase, p, log.Key, nil, nil)
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("the interrupted opening gave %v", err)
	}
	says(t, err.Error(), "again to go on from here")

	r, err := review.Open(dir, replicatest.Passphrase)
	must(t, err)
	defer r.Close()
	must(t, r.AddPack(t.Context(), p, nil))
	if size := r.Replica.State().Size(); size != int64(len(log.Entries)) {
		t.Errorf("the replica has %d entries of %d", size, len(log.Entries))
	}
}
