package checks

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"iter"
	"maps"
	"runtime"
	"slices"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// Options are what the reviewer brings to the checks.
type Options struct {
	Thresholds Thresholds
	// From and To are the period under review. Either may be empty.
	From, To day.Date
	// Fingerprints are those of their keys that users gave the reviewer.
	Fingerprints []Fingerprint
}

// Run runs every check on the view, in the same pass as verifying the whole replica
// again. Results come in the order of [All], and then by subject, with those that
// rest on imported history last.
func Run(ctx context.Context, v *view.View, options Options, progress replica.Progress) ([]Result, error) {
	return run(ctx, v, options, replica.RecheckEntries(ctx, v.Log, progress, tested, decode))
}

// RunOnVerified is [Run] for a replica that has just been verified. It hashes each entry again, and no more.
func RunOnVerified(ctx context.Context, v *view.View, options Options, progress replica.Progress) ([]Result, error) {
	return run(ctx, v, options, replica.ReadEntries(ctx, v.Log, progress, tested, decode))
}

func run(ctx context.Context, v *view.View, options Options, entries iter.Seq2[*entry, error]) ([]Result, error) {
	if err := options.Thresholds.Validate(); err != nil {
		return nil, err
	}
	tl := newTimeline(v.State.Log, v.Log.Size, options, v.Log.Entry)
	if v.IsIntake() {
		tl.intake = &intake{own: v.State.Own}
	}
	for e, err := range entries {
		if err == nil {
			err = tl.add(e)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := v.Err(); err != nil {
		return nil, err
	}
	return tl.results(ctx, v.Now)
}

// results tests the log as a whole, and then AR by AR on every core.
func (tl *timeline) results(ctx context.Context, now time.Time) ([]Result, error) {
	tl.endReplay()
	tl.replay.stepUps = nil
	tl.countOpenQueries()
	tl.noteTerminated()
	owners := slices.Collect(maps.Keys(tl.owners))
	byOwner := make([][]Result, len(owners))
	var ofLog []Result
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	workers.Go(func() error {
		ofLog = tl.historyOf(uuid.Nil, now).testWhole()
		tl.signatures, tl.scores = signatures{}, nil // They are large, and no AR's tests read them.
		return nil
	})
	for i, owner := range owners {
		workers.Go(func() error {
			if ctx.Err() == nil {
				byOwner[i] = tl.historyOf(owner, now).testRecords()
			}
			return ctx.Err()
		})
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	return inOrder(append(byOwner, ofLog)), nil
}

func (h *history) testWhole() (results []Result) {
	for _, c := range All {
		if c.NeedsFirmsLog && h.intake != nil {
			results = append(results, h.finish(c.mark(h.notForIntake()))...)
		} else if c.whole != nil {
			results = append(results, h.finish(h.withEachARsAddenda(c, c.mark(c.whole(h))))...)
		} else if c.needs != nil {
			results = append(results, c.mark(h.neverKept(c.needs))...)
		}
	}
	return results
}

// testRecords runs each check on each of the owner's records.
func (h *history) testRecords() (results []Result) {
	for _, part := range h.parts {
		if !part.NeedsFirmsLog || h.intake == nil {
			results = h.testEach(results, part)
		}
	}
	return slices.Clone(h.withAddenda(results)) // The copy has no room to spare, and there is one for each AR.
}

// testEach appends the results of one test of records.
func (h *history) testEach(results []Result, c Check) []Result {
	for _, kind := range c.each.kinds {
		for _, t := range h.tracesOf(kind) {
			if kind == record.Breaches && c.Name != thinRecord && h.isMereCopy(t) {
				continue
			}
			found := c.testRecord(h, t)
			// An intake's entries are not the firm's acts. What changes between its deliveries has a check of its own.
			if !c.each.seesHistory && h.intake == nil {
				found = h.revisit(c, t, found)
			}
			results = append(results, h.finish(h.withOpenQueries(c.each.restsOn, h.withDoubts(t, c.each.restsOn, found)))...)
		}
	}
	return results
}

func (c Check) testRecord(h *history, t *trace) []Result {
	r := h.recordOf(t)
	if r == nil {
		return nil
	}
	return c.mark(c.each.test(h, r))
}

func (c Check) mark(results []Result) []Result {
	for i := range results {
		r := &results[i]
		r.Check, r.Lead = c.Name, r.Outcome == Exception && (r.Lead || c.Pattern)
	}
	return results
}

// withDoubts withdraws each pass that rests on a record with a version lost or unreadable.
// An exception stands, or losing a trifle would excuse it.
func (h *history) withDoubts(t *trace, restsOn []*record.Kind, results []Result) []Result {
	doubtful := t
	for _, kind := range restsOn {
		if i := slices.IndexFunc(h.tracesOf(kind), func(other *trace) bool { return other.doubt() != "" }); i >= 0 {
			doubtful = h.tracesOf(kind)[i]
		}
	}
	doubt := doubtful.doubt()
	if doubt == "" {
		return results
	}
	for i, r := range results {
		if r.Outcome == Pass {
			r.Outcome = CannotTest
		}
		results[i] = subject(r).citing(doubtful.newest).saying(fmt.Sprintf(
			"But a version of one %s that this rests on %s.", doubtful.kind.Noun(), doubt))
	}
	return results
}

// finish words the leads and the imported history as such.
// All of an intake is the firm's word, so none of it is set apart.
func (h *history) finish(results []Result) []Result {
	for i := range results {
		r := &results[i]
		r.Imported = r.Imported && h.intake == nil
		if r.Lead {
			r.Message = "Lead: " + r.Message
		}
		if r.Imported {
			r.Message += " This rests on imported history, which is the firm's word."
		}
	}
	return results
}

// inOrder joins lists of results. It copies each result only once, since there can be many.
func inOrder(lists [][]Result) []Result {
	places := map[string]int{}
	for i, c := range All {
		places[c.Name] = 2 * i
	}
	type placed struct {
		*Result
		place, index int
	}
	var order []placed
	for _, list := range lists {
		for i := range list {
			next := placed{&list[i], places[list[i].Check], len(order)}
			if next.Imported {
				next.place++
			}
			order = append(order, next)
		}
	}
	slices.SortFunc(order, func(a, b placed) int {
		if a.place != b.place {
			return a.place - b.place
		}
		return cmp.Or(bytes.Compare(a.SubjectID[:], b.SubjectID[:]), a.index-b.index)
	})
	sorted := make([]Result, len(order))
	for i, from := range order {
		sorted[i] = *from.Result
		sorted[i].faults = nil
	}
	return sorted
}
