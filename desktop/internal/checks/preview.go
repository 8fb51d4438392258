package checks

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// Preview returns the exceptions and leads that a write would bring, in the order of [Results]. It leaves out those
// that stand already, and the controls, which test the server. A message may name the entry that the write
// would be, but Seqs has only those that exist.
//
// It reads the entries of the draft's AR and the firm's own, and no others. So it cannot see what only
// another AR shows, such as an annual review that is a copy of that AR's.
func Preview(ctx context.Context, v *view.View, options Options, d Draft) ([]Result, error) {
	if err := options.Thresholds.Validate(); err != nil {
		return nil, err
	}
	if v.IsIntake() {
		return nil, errors.New("an intake takes no writes, so there is none to preview")
	}
	// A laptop's clock may be behind the server's, and a log's times never fall.
	if d.At.Before(v.Now) {
		d.At = v.Now
	}
	written, err := d.entries(v)
	if err != nil {
		return nil, err
	}
	owner := ownerOf(written[0])
	tl, err := readExcerpt(ctx, v, options, cmp.Or(owner, written[0].ARID))
	if err != nil {
		return nil, err
	}
	before := tl.raisedAbout(owner, d.At)
	for _, e := range written {
		if err := tl.add(e); err != nil {
			return nil, err
		}
		tl.size++
	}
	added := newAmong(tl.raisedAbout(owner, d.At), before)
	for i := range added {
		added[i].Seqs = slices.DeleteFunc(added[i].Seqs, func(seq int64) bool { return seq >= v.Log.Size })
	}
	return slices.Collect(Gather(added...).All()), nil
}

// readExcerpt returns the timeline of one AR's records and the firm's own.
func readExcerpt(ctx context.Context, v *view.View, options Options, ar uuid.UUID) (*timeline, error) {
	tl := newTimeline(v.State.Log, v.Log.Size, options, v.Log.Entry)
	tl.isExcerpt = true
	for _, filter := range []replica.Filter{
		{AR: ar, OrFirm: true, RecordsOnly: true},
		{SubjectType: evidence.SubjectLog, Actions: []string{record.ActionUpgrade}},
	} {
		for checked, err := range v.Log.Entries(filter) {
			if err == nil {
				err = errors.Join(tl.add(decode(&checked)), ctx.Err())
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return tl, tl.noteDutiesOf(v)
}

// raisedAbout returns the exceptions and leads of every check but the controls.
func (tl *timeline) raisedAbout(owner uuid.UUID, now time.Time) []Result {
	tl.noteLatest()
	h := tl.historyOf(owner, now)
	return slices.DeleteFunc(append(h.testRecords(nil), h.testWhole()...), func(r Result) bool {
		check, _ := Named(r.Check)
		return r.Outcome != Exception || check.Basis == control
	})
}

// newAmong returns the results that no earlier one accounts for. A write can reword a result, by a new name
// or date, and leave its fault as it was. Each earlier result accounts for one at most, first by its very words.
func newAmong(results, earlier []Result) []Result {
	for _, accountsFor := range []func(was, is Result) bool{sameWords, sameFaults} {
		var left []Result
		for _, is := range results {
			i := slices.IndexFunc(earlier, func(was Result) bool {
				return was.Check == is.Check && was.SubjectID == is.SubjectID && accountsFor(was, is)
			})
			if i < 0 {
				left = append(left, is)
			} else {
				earlier = slices.Delete(earlier, i, i+1)
			}
		}
		results = left
	}
	return results
}

func sameWords(was, is Result) bool { return was.Message == is.Message }

func sameFaults(was, is Result) bool {
	return was.Lead == is.Lead && was.amendedAway == is.amendedAway && stands(is, []Result{was})
}
