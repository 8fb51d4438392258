package frozen

import (
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"example.com/counterfoil/desktop/internal/intake"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/sealed"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/frozentest"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/sync/replica"
)

// delivery writes a firm's files. One row needs a mapping, and another is a query.
func delivery(t *testing.T) intake.Handover {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"letter.txt": letter,
		"ars.csv":    "Firm name,FRN,AR/IAR,Date appointed\nExample Café Finance Ltd,990101,AR,06/02/2013\n",
		"breaches.csv": "Ref,AR,Title,Severity,Became aware\n" +
			"B-1,990101,Fee not disclosed,High,10/02/2015\nB-2,990101,Commission not disclosed,Minor,31/09/2015\n",
	} {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	return intake.Handover{Paths: []string{dir}}
}

// freezeIntake stores an intake that has been stamped and sealed, and its sealed file.
func freezeIntake(t *testing.T, folder frozentest.Folder, at time.Time) {
	ctx, now, handover := t.Context(), func() time.Time { return at }, delivery(t)
	handover.FirmName, handover.FRN = "Example Principal Ltd", "990001"
	check(t, handover.Mapping.Add(nil, "severity:High=material"))
	draft, err := intake.Prepare(ctx, nil, handover, at, nil)
	check(t, err)
	w, err := review.StartIntake(ctx, folder.Path("intake"), passphrase, draft, nil)
	check(t, err)
	authority := logtest.NewAuthority(t, "Example TSA")
	w.Replica.Now, w.Papers.Now, authority.Now = now, now, now
	listener := httptest.NewServer(authority)
	defer listener.Close()
	asked, err := review.ParseAuthorities(listener.URL)
	check(t, err)
	check(t, w.Replica.Configure(ctx, func(s *replica.Settings) { s.TSARoots = authority.Roots }))
	_, err = w.StampIntake(ctx, asked, nil)
	check(t, err)

	check(t, w.Papers.SetAuthor("Example Reviewer"))
	_, err = w.Papers.SaveFinding(papers.Finding{Title: "A breach was never notified", Rating: papers.High})
	check(t, err)
	unsealed := readPapers(t, w.Papers)
	// As in [writePapers], the path must say nothing of this computer.
	path := os.TempDir() + "/counterfoil-example-sealed.zip"
	_, err = checked(t, w).Seal(ctx, path, asked...)
	check(t, err)
	content, err := os.ReadFile(path)
	check(t, err)
	check(t, os.Remove(path))
	folder.Write("sealed.zip", content)
	folder.Save("sealed.json", unsealed)
	_, err = w.Papers.AddAddendum("It is remedied.", "The firm wrote in May.")
	check(t, err)
	folder.Save("intake.json", readIntake(t, w))
	check(t, w.Close())
}

// An intakeReview is all that an intake's folder holds.
type intakeReview struct {
	holding
	Own    bool            `json:"own"`
	Stamps evidence.Stamps `json:"stamps"`
	Papers file            `json:"papers"`
}

func readIntake(t *testing.T, w *review.Review) intakeReview {
	state := w.Replica.State()
	return intakeReview{readReplica(t, w), state.Own, state.Stamps, readPapers(t, w.Papers)}
}

func TestEachReleasesIntakeAndSealedFileOpenWhole(t *testing.T) {
	t.Parallel()
	frozentest.Each(t, func(t *testing.T, folder frozentest.Folder) {
		if isFirst(t) {
			t.Skip("it had neither")
		}
		w, err := review.Open(folder.Path("intake"), passphrase)
		check(t, err)
		defer w.Close()
		check(t, w.Replica.Check(t.Context(), nil))
		folder.Kept("intake.json", readIntake(t, w))

		// The same files, under the mapping that was saved, give the same records.
		again, err := w.ReadDelivery(t.Context(), delivery(t), nil)
		check(t, err)
		if !again.Repeats {
			t.Errorf("the same delivery now gives %+v", again.Delivery)
		}
		check(t, w.SealDelivery(t.Context(), again, nil))

		_, key, err := w.OwnKey()
		check(t, err)
		file, err := sealed.Open(folder.Path("sealed.zip"), key)
		check(t, err)
		defer file.Close()
		if stamps, err := file.Stamped(w.Replica.State().Settings.TSARoots); len(stamps) != 1 {
			t.Errorf("the seal's stamps are %v: %v", stamps, err)
		}
		opened, err := review.FromSealed(t.Context(), folder.Path("opened"), passphrase, folder.Path("sealed.zip"), key, nil)
		check(t, err)
		defer opened.Close()
		folder.Kept("sealed.json", readPapers(t, opened.Papers))
	})
}
