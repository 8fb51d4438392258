package view

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A Tile is a count, and the list that it is the length of.
type Tile struct {
	Label string
	Count int
	Tone  Tone
	Query Query
}

// An Overview is the state of the whole network.
type Overview struct {
	Bands, Tiles []Tile
	// Riskiest are the ten supervised ARs with the highest scores.
	Riskiest List
	// Notices are the breaches with a notice to decide, and Tasks all else that is
	// late or due within a fortnight. Both are soonest first.
	Notices, Tasks []Task
	// Late counts the tasks of every sort whose day has passed.
	Late int
	// Unfollowed are the failed file reviews that nothing has followed, however far off their day is.
	Unfollowed []Task
	// Heat has a row for each severity, worst first, and in it a tile for each of the last 12 months.
	Heat [][]Tile
	// Note says what the counts leave out, or is empty.
	Note string
}

// Overview works it out, in one pass over the outlines of each kind that it needs.
func (v *View) Overview() Overview {
	o := Overview{Tiles: make([]Tile, len(Focuses))}
	ranking, heat := ranking{counts: map[record.Band]int{}}, heatmap{}
	also := map[*record.Kind]func(record.Record){
		record.ARs:      func(r record.Record) { ranking.add(v, r.(*record.AR)) },
		record.Breaches: func(r record.Record) { heat.add(r.(*record.Breach)) },
	}
	kinds := []*record.Kind{record.ARs, record.Reviews, record.ConductEvents, record.CalendarItems, record.Breaches,
		record.AnnualReviews, record.MIReturns}
	for _, kind := range record.Kinds() {
		if (kind.Due != nil || kind.Tasks != nil) && !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	tasks, gaps := make([][]Task, len(kinds)), make([]Gaps, len(kinds))
	var working sync.WaitGroup
	for i, kind := range kinds {
		working.Go(func() { tasks[i], gaps[i] = v.tally(kind, o.Tiles, also[kind]) })
	}
	working.Wait()
	o.Note = v.overviewNote(gaps)
	o.Bands, o.Riskiest, o.Heat = ranking.tiles(), v.ListOf(record.ARs, ranking.top()...), heat.tiles(v.today)
	fortnight := v.today.AddDays(14)
	for _, task := range slices.Concat(tasks...) {
		if task.By < v.today {
			o.Late++
		}
		switch {
		case task.Kind == record.Breaches:
			o.Notices = append(o.Notices, task)
		case task.What == record.FollowUpTask:
			o.Unfollowed = append(o.Unfollowed, task)
		case task.By <= fortnight:
			o.Tasks = append(o.Tasks, task)
		}
	}
	for _, tasks := range [][]Task{o.Notices, o.Tasks, o.Unfollowed} {
		slices.SortStableFunc(tasks, func(a, b Task) int { return cmp.Compare(a.By, b.By) })
	}
	return o
}

func (v *View) overviewNote(byKind []Gaps) string {
	all := Gaps{}
	for _, gaps := range byKind {
		maps.Copy(all, gaps)
	}
	if v.noAnnualReviews {
		return strings.TrimSpace(all.Note() + " No annual reviews were supplied, so none is counted as overdue.")
	}
	return all.Note()
}

func newTile(label string, count int, tone Tone, q Query) Tile {
	if count == 0 {
		tone = Neutral
	}
	return Tile{label, count, tone, q}
}

// tally fills in the tiles of a kind's focuses, and returns its tasks, oldest record first,
// and what both leave out. It shows each outline to also, if there is one.
func (v *View) tally(kind *record.Kind, tiles []Tile, also func(record.Record)) (tasks []Task, gaps Gaps) {
	counts, gaps := make([]int, len(Focuses)), Gaps{}
	counted := slices.Concat(kind.DueFrom, strings.Fields(kind.DueUntil), []string{"status"})
	hasFocus := slices.ContainsFunc(Focuses, func(f Focus) bool { return f.Kind == kind })
	for r := range v.eachPartial(kind, uuid.Nil) {
		gaps.add(r, counted...)
		var s wait
		if hasFocus {
			s = v.waitOf(r)
		}
		for i := range Focuses {
			if Focuses[i].Kind == kind && Focuses[i].match(s) {
				counts[i]++
			}
		}
		tasks = append(tasks, v.TasksOf(r)...)
		if also != nil {
			also(r)
		}
	}
	for i, focus := range Focuses {
		if focus.Kind == kind {
			tiles[i] = newTile(focus.Label, counts[i], focus.Tone, focus.Query())
		}
	}
	slices.Reverse(tasks)
	return tasks, gaps
}
