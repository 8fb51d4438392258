package review_test

import (
	"errors"
	"fmt"
	"testing"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
)

func TestOneCodeCoversAListAndLeavesARecordThatHasChanged(t *testing.T) {
	f := newFirm(t)
	admin := f.laptop(f.Admin)
	var steps []review.Step
	for i := range 3 {
		ar := admin.do(newAR(fmt.Sprintf("Example %d Ltd", i)))
		steps = append(steps, review.Step{Action: record.ARs.Action("terminate"), Base: ar})
	}
	admin.do(act(steps[1].Base, record.Update, `{"notes":"Changed since it was shown."}`))

	series := review.ActOnEach("example key", steps)
	equal(t, "it needs a code", errors.Is(admin.DoSeries(t.Context(), series, nil, nil), review.ErrStepUp), true)
	must(t, admin.DoSeries(t.Context(), series, credentials(f.Admin), nil))
	equal(t, "the first", series.Outcomes[0].Record.Base().Status, record.Terminated)
	equal(t, "the second", refusal.Of(series.Outcomes[1].Refused).Code, refusal.Stale)
	equal(t, "the third", series.Outcomes[2].Record.Base().Status, record.Terminated)

	admin.bypassesNothing()
}

func TestNoCodeIsAskedForWhileTheServerIsDown(t *testing.T) {
	f := newFirm(t)
	admin := f.laptop(f.Admin)
	f.server.Stop()
	_, err := admin.Do(t.Context(), newAR("Example Mortgages Ltd"), nil)
	equal(t, "offline", errors.Is(err, client.ErrOffline), true)
}

func TestTwoEditsOfATextLoseNobodysWords(t *testing.T) {
	for _, c := range []struct{ base, mine, theirs, want string }{
		{"", "Mine.", "Theirs.", "Theirs.\nMine."},
		{"Old.", "Old. Mine.", "Old.\nTheirs.", "Old.\nTheirs.\nMine."},
		{"Old.", "New.", "Old. Theirs.", "New.\nTheirs."},
		{"Refund", "Refunded", "No refund", "No refund\n\nRefunded"},
		{"Old.", "", "New.", "New."},
	} {
		equal(t, fmt.Sprintf("%+v", c), review.JoinEdits(c.base, c.mine, c.theirs), c.want)
	}
}
