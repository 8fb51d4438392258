package review_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/review"
)

func TestPapersAndReplicaOutliveEachOthersDamage(t *testing.T) {
	for _, file := range []string{"replica.db", "papers.db"} {
		dir, log := t.TempDir(), replicatest.NewLog(t)
		w, err := review.FromPack(t.Context(), dir, replicatest.Passphrase, replicatest.Pack(t, log), log.Key, nil, nil)
		replicatest.Check(t, err)
		replicatest.Check(t, errors.Join(w.Papers.SetEngagement(papers.Engagement{Title: "Kept"}), w.Close()))
		replicatest.Check(t, os.WriteFile(filepath.Join(dir, file), bytes.Repeat([]byte{7}, 8192), 0o600))

		w, err = review.Open(dir, replicatest.Passphrase)
		replicatest.Check(t, err)
		engagement, papersErr := w.Papers.Engagement()
		_, viewErr := w.View("")
		if file == "papers.db" && (!errors.Is(papersErr, papers.ErrDamaged) || viewErr != nil) ||
			file == "replica.db" && (engagement.Title != "Kept" || viewErr == nil) {
			t.Errorf("with %s damaged, the papers give %v and the view %v", file, papersErr, viewErr)
		}
		replicatest.Check(t, w.Close())
	}
}

func TestAClockThatIsBehindTheLastSyncIsWarnedOf(t *testing.T) {
	log := replicatest.NewLog(t)
	w, err := review.FromPack(t.Context(), t.TempDir(), replicatest.Passphrase, replicatest.Pack(t, log), log.Key, nil, nil)
	replicatest.Check(t, err)
	defer w.Close()
	if warnings := w.Warnings(); warnings != nil {
		t.Errorf("a new replica warns %q", warnings)
	}
	w.Replica.Now = func() time.Time { return time.Now().AddDate(0, 0, -1) }
	if warnings := w.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "Check the clock") {
		t.Errorf("got %q", warnings)
	}
}
