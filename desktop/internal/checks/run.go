package checks

import (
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
// again.
func Run(ctx context.Context, v *view.View, options Options, progress replica.Progress) (Results, error) {
	return run(ctx, v, options, replica.RecheckEntries(ctx, v.Log, progress, tested, decode))
}

// RunOnVerified is [Run] for a replica that has just been verified. It hashes each entry again, and no more.
func RunOnVerified(ctx context.Context, v *view.View, options Options, progress replica.Progress) (Results, error) {
	return run(ctx, v, options, replica.ReadEntries(ctx, v.Log, progress, tested, decode))
}

func run(ctx context.Context, v *view.View, options Options, entries iter.Seq2[*entry, error]) (Results, error) {
	if err := options.Thresholds.Validate(); err != nil {
		return Results{}, err
	}
	tl := newTimeline(v.State.Log, v.Log.Size, options, v.Log.Entry)
	if v.IsIntake() {
		tl.intake = &intake{own: v.State.Own, noColumn: map[*stub]*[]string{}}
	}
	for e, err := range entries {
		if err == nil {
			err = tl.add(e)
		}
		if err != nil {
			return Results{}, err
		}
		spareEntries.Put(e)
	}
	if err := v.Err(); err != nil {
		return Results{}, err
	}
	return tl.results(ctx, v.Now)
}

// results tests the log as a whole, and then AR by AR on every core.
func (tl *timeline) results(ctx context.Context, now time.Time) (Results, error) {
	tl.endReplay()
	tl.replay.stepUps = nil
	tl.noteLatest()
	batches := tl.batchesOfOwners()
	blocks := make([][]*block, 1+len(batches))
	var workers errgroup.Group
	// Each worker's list of results is used again by the next.
	spareLists := make(chan []Result, runtime.GOMAXPROCS(0))
	for range cap(spareLists) {
		spareLists <- nil
	}
	workers.SetLimit(cap(spareLists))
	workers.Go(func() error {
		blocks[0] = blocksOf(tl.historyOf(uuid.Nil, now).testWhole())
		tl.signatures, tl.scores = signatures{}, nil // They are large, and no AR's tests read them.
		return nil
	})
	for i, owners := range batches {
		workers.Go(func() error {
			results := <-spareLists
			defer func() { spareLists <- results[:0] }()
			for _, owner := range owners {
				if ctx.Err() != nil {
					return ctx.Err()
				}
				results = tl.historyOf(owner, now).testRecords(results)
			}
			blocks[1+i] = blocksOf(results)
			return nil
		})
	}
	if err := workers.Wait(); err != nil {
		return Results{}, err
	}
	inOrder := slices.Concat(blocks...)
	slices.SortStableFunc(inOrder, func(a, b *block) int { return a.compare(b.section) })
	return Results{inOrder}, ctx.Err()
}

// recordsAtOnce is enough for their results to compress well together.
const recordsAtOnce = 2000

// batchesOfOwners returns the firm and each AR that a record names, in the order of their ids.
func (tl *timeline) batchesOfOwners() (batches [][]uuid.UUID) {
	records := map[uuid.UUID]int{}
	for shelf, numbers := range tl.byOwner {
		records[shelf.id] += len(numbers)
	}
	inBatch := recordsAtOnce
	for _, owner := range slices.SortedFunc(maps.Keys(records), func(a, b uuid.UUID) int { return compareIDs(&a, &b) }) {
		if inBatch >= recordsAtOnce {
			batches, inBatch = append(batches, nil), 0
		}
		batches[len(batches)-1], inBatch = append(batches[len(batches)-1], owner), inBatch+records[owner]
	}
	return batches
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

// testRecords runs each check on each of the owner's records, and appends the results.
func (h *history) testRecords(results []Result) []Result {
	earlier := len(results)
	for _, part := range h.parts {
		if !part.NeedsFirmsLog || h.intake == nil {
			results = h.testEach(results, part)
		}
	}
	h.citeAddenda(results[earlier:])
	return results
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
