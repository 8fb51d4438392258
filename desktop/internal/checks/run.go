package checks

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"runtime"
	"slices"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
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

// Run runs every check on the view, in the same pass as verifying the whole replica again.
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
	var next []*entry
	for e, err := range entries {
		if err != nil {
			return Results{}, err
		}
		next = append(next, e)
		if len(next) < entriesAtOnce {
			continue
		}
		if err := tl.addAll(next, v.Log); err != nil {
			return Results{}, err
		}
		next = next[:0]
	}
	if err := cmp.Or(tl.addAll(next, v.Log), v.Err()); err != nil {
		return Results{}, err
	}
	return tl.results(ctx, v.Now)
}

const entriesAtOnce = 512

// addAll takes the next entries of a log, and then lets them be used again.
func (tl *timeline) addAll(entries []*entry, log replica.Log) error {
	if err := tl.fetchFor(entries, log); err != nil {
		return err
	}
	for _, e := range entries {
		if err := tl.add(e); err != nil {
			return err
		}
		spareEntries.Put(e)
	}
	return nil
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
	all := slices.Concat(blocks...)
	slices.SortStableFunc(all, func(a, b *block) int { return a.compare(b.section) })
	return Results{all}, ctx.Err()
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
