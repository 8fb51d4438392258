package recovery_test

import (
	"testing"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/blob"
	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/server/internal/core/objects/objectstest"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
)

func TestASweepDeletesAnAttachmentFromS3(t *testing.T) {
	s3 := objectstest.Start(t)
	s := harness.Start(t, func(c *app.Config) {
		c.S3, c.Files = s3, "s3://erasable/files"
		c.Durable.Copy, c.Durable.CopyErasable = "s3://locked", "s3://erasable/copy"
	})
	years := s.Now().Sub(s.Now().AddDate(-8, 0, 0))
	s.Advance(-years)
	f := populate(t, s)
	for _, verb := range []string{"remediate", "resolve", "close"} {
		f.breach = harness.Change(f.admin, f.breach, verb, "{}")
	}
	bucket, err := objects.Open("s3://erasable", objects.Erasable, s3)
	check(t, err)
	held := func() [2]int {
		f.Ship()
		live, err := bucket.List(t.Context(), "files/"+f.ID.String(), "")
		check(t, err)
		copied, err := bucket.List(t.Context(), "copy/"+f.ID.String()+"/attachments", "")
		check(t, err)
		return [2]int{len(live), len(copied)}
	}
	equal(t, "live and copied files", held(), [2]int{1, 1})
	s.Advance(years)
	_, err = f.Retention().Sweep(t.Context(), f.ID)
	check(t, err)
	equal(t, "live and copied files after the sweep", held(), [2]int{0, 0})
	equal(t, "findings", f.Check(), "")

	versioned, err := blob.Open("s3://locked", s3)
	check(t, err)
	wantError(t, versioned.Delete(t.Context(), f.ID, evidence.Sum([]byte(letter))), "keeps old versions")
}
