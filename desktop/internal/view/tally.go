package view

import (
	"runtime"
	"slices"
	"strings"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"example.com/counterfoil/shared/record"
)

// A tally is what the overview needs to know of some records. Its lists are oldest record first.
type tally struct {
	// focused has a count for each of [Focuses].
	focused []int
	late    int
	// These are as in an [Overview], but in several lists, so that adding tallies copies no task.
	notices, soon, unfollowed [][]Task
	scored                    []scored
	heat                      heatmap
	gaps                      Gaps
}

func newTally() *tally {
	return &tally{focused: make([]int, len(Focuses)), heat: heatmap{}, gaps: Gaps{}}
}

// talliedKinds are in the order in which the tasks of one day are listed.
var talliedKinds = func() []*record.Kind {
	kinds := []*record.Kind{record.ARs, record.Reviews, record.ConductEvents, record.CalendarItems, record.Breaches,
		record.AnnualReviews, record.MIReturns}
	for _, kind := range record.Kinds() {
		if (kind.Due != nil || kind.Tasks != nil) && !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}()

// recordsPerTally lets every core take a share of one kind.
const recordsPerTally = 2048

func (v *View) tallyAll() *tally {
	books := v.booksForAll()
	var parts []*tally
	var working errgroup.Group
	working.SetLimit(runtime.GOMAXPROCS(0))
	for _, kind := range talliedKinds {
		for seqs := range slices.Chunk(v.catalogue().Seqs(kind, uuid.Nil), recordsPerTally) {
			part := newTally()
			parts = append(parts, part)
			working.Go(func() error {
				part.count(books, kind, seqs)
				return nil
			})
		}
	}
	_ = working.Wait() // Any error stays with the view.
	all := newTally()
	for _, part := range parts {
		all.add(part)
	}
	return all
}

// count fills in an empty tally from the records of one kind that are in some entries.
func (t *tally) count(b *dueBooks, kind *record.Kind, seqs []int64) {
	counted := slices.Concat(kind.DueFrom, strings.Fields(kind.DueUntil), []string{"status"})
	hasFocus := slices.ContainsFunc(Focuses, func(f Focus) bool { return f.Kind == kind })
	fortnight := b.today.AddDays(14)
	var notices, soon, unfollowed []Task
	for r := range b.eachPartialAt(kind, seqs) {
		t.gaps.add(r, counted...)
		if hasFocus {
			t.countFocuses(kind, b.waitOf(r))
		}
		for _, task := range b.tasksOf(r) {
			if task.By < b.today {
				t.late++
			}
			switch {
			case kind == record.Breaches:
				notices = append(notices, task)
			case task.What == record.FollowUpTask:
				unfollowed = append(unfollowed, task)
			case task.By <= fortnight:
				soon = append(soon, task)
			}
		}
		switch r := r.(type) {
		case *record.Breach:
			t.heat.add(r)
		case *record.AR:
			if s := b.risk(r); s != nil {
				t.scored = append(t.scored, scored{b.Seq(r), s.Score, s.Band})
			}
		}
	}
	slices.Reverse(t.scored)
	for _, tasks := range [][]Task{notices, soon, unfollowed} {
		slices.Reverse(tasks)
	}
	t.notices, t.soon, t.unfollowed = [][]Task{notices}, [][]Task{soon}, [][]Task{unfollowed}
}

func (t *tally) countFocuses(kind *record.Kind, w wait) {
	for i := range Focuses {
		if Focuses[i].Kind == kind && Focuses[i].match(w) {
			t.focused[i]++
		}
	}
}

// add takes the tally of some later records.
func (t *tally) add(more *tally) {
	for i, n := range more.focused {
		t.focused[i] += n
	}
	for at, n := range more.heat {
		t.heat[at] += n
	}
	for lacking, n := range more.gaps {
		t.gaps[lacking] += n
	}
	t.late, t.scored = t.late+more.late, append(t.scored, more.scored...)
	t.notices, t.soon = append(t.notices, more.notices...), append(t.soon, more.soon...)
	t.unfollowed = append(t.unfollowed, more.unfollowed...)
}
