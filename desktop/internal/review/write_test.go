package review_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/replica"
)

func TestOneStepUpServesOrdinaryWritesButNoTerminalOne(t *testing.T) {
	f := newFirm(t)
	admin := f.laptop(f.Admin)
	needsStepUp := func(write review.Write) bool {
		_, err := admin.Do(t.Context(), write, nil)
		if !errors.Is(err, review.ErrStepUp) {
			must(t, err)
		}
		return err != nil
	}
	equal(t, "the first write needs one", needsStepUp(newAR("Example One Ltd")), true)
	ar := admin.do(newAR("Example One Ltd"))
	equal(t, "the second needs one", needsStepUp(newAR("Example Two Ltd")), false)

	terminate := act(ar, "terminate", `{"reason":"It ceased trading."}`)
	equal(t, "a terminal write needs one", needsStepUp(terminate), true)
	f.server.Advance(6 * time.Minute)
	admin.do(terminate)
	equal(t, "an ordinary write then needs one", needsStepUp(newAR("Example Three Ltd")), false)
	stepUps, err := admin.Replica.Log().Count(replica.Filter{Actions: []string{evidence.ActionStepUp}})
	must(t, err)
	equal(t, "step-ups logged, of which two came of the second code", stepUps, 3)

	f.server.Advance(6 * time.Minute)
	equal(t, "a write six minutes on needs one", needsStepUp(newAR("Example Four Ltd")), true)
	equal(t, "ARs", admin.latest().Count(record.ARs, uuid.Nil), 3)
}

func TestAStaleEditIsRefusedWithTheRecordAsItStands(t *testing.T) {
	f := newFirm(t)
	admin, officer := f.laptop(f.Admin), f.laptop(f.Officer)
	seen := admin.do(newAR("Example Mortgages Ltd"))
	admin.do(act(seen, record.Update, `{"contactName":"Example First"}`))

	write := act(seen, record.Update, `{"contactPhone":"0113 496 0000"}`)
	_, err := officer.try(write)
	equal(t, "refusal", refusal.Of(err).Code, refusal.Stale)
	current, err := record.ARs.Decode(refusal.Of(err).Details.Current)
	must(t, err)
	officer.do(act(current, record.Update, `{"contactPhone":"0113 496 0000"}`))
	merged := view.One[*record.AR](officer.latest(), seen.Base().ID)
	equal(t, "both edits", merged.ContactName+" "+merged.ContactPhone, "Example First 0113 496 0000")
}

func TestAWriteSentTwiceIsMadeOnce(t *testing.T) {
	f := newFirm(t)
	admin, write := f.laptop(f.Admin), newAR("Example Mortgages Ltd")
	equal(t, "the record", admin.do(write).Base().ID, admin.do(write).Base().ID)
	equal(t, "ARs", admin.latest().Count(record.ARs, uuid.Nil), 1)
}

func TestAnAttachmentReachesAnotherReplica(t *testing.T) {
	f := newFirm(t)
	admin, path := f.laptop(f.Admin), filepath.Join(t.TempDir(), "a contract & more.txt")
	must(t, os.WriteFile(path, []byte("Signed"), 0o600))
	ar := admin.do(review.Attach(admin.do(newAR("Example Mortgages Ltd")), path))
	_, err := admin.try(review.Attach(ar, filepath.Dir(path)))
	equal(t, "attaching a folder", refusal.Of(err).Code, refusal.TooLarge)

	file := ar.Base().Attachments[0]
	content, err := f.laptop(f.Auditor).Replica.Log().Attachment(file)
	must(t, err)
	equal(t, "the file", file.Name+": "+string(content), "a contract & more.txt: Signed")
}
