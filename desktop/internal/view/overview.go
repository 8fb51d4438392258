package view

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A Tile is a count, and the list that it is the length of.
type Tile struct {
	Label string
	Count int
	Tone  Tone
	Query Query
}

// A Task is something that is due on a record, which is an AR's unless AR is zero.
type Task struct {
	Kind   *record.Kind
	ID, AR uuid.UUID
	What   string
	By     day.Date
}

// An Overview is the state of the whole network.
type Overview struct {
	Bands, Tiles []Tile
	// Riskiest are the ten supervised ARs with the highest scores.
	Riskiest List
	// Notices are the breaches with a notice to decide, and Tasks all else that is
	// late or due within a fortnight. Both are soonest first.
	Notices, Tasks []Task
	// Heat has a row for each severity, worst first, and in it a tile for each of the last 12 months.
	Heat [][]Tile
}

// Overview works it out, in one pass over the outlines of each kind that it needs.
func (v *View) Overview() Overview {
	o := Overview{Tiles: make([]Tile, len(Focuses))}
	kinds := []*record.Kind{record.ARs, record.Reviews, record.ConductEvents, record.CalendarItems, record.Breaches, record.AnnualReviews, record.MIReturns}
	tasks := make([][]Task, len(kinds))
	var working sync.WaitGroup
	working.Go(func() { o.Bands, o.Riskiest = v.bands() })
	working.Go(func() { o.Heat = v.heat() })
	for i, kind := range kinds {
		working.Go(func() { tasks[i] = v.survey(kind, o.Tiles) })
	}
	working.Wait()
	fortnight := v.Today().AddDays(14)
	for _, task := range slices.Concat(tasks...) {
		if task.Kind == record.Breaches {
			o.Notices = append(o.Notices, task)
		} else if task.By <= fortnight {
			o.Tasks = append(o.Tasks, task)
		}
	}
	for _, tasks := range [][]Task{o.Notices, o.Tasks} {
		slices.SortStableFunc(tasks, func(a, b Task) int { return cmp.Compare(a.By, b.By) })
	}
	return o
}

func newTile(label string, count int, tone Tone, q Query) Tile {
	if count == 0 {
		tone = Neutral
	}
	return Tile{label, count, tone, q}
}

// survey fills in the tiles of a kind's focuses, and returns its tasks, oldest record first.
func (v *View) survey(kind *record.Kind, tiles []Tile) (tasks []Task) {
	counts := make([]int, len(Focuses))
	for r := range v.Outlines(kind, uuid.Nil) {
		for i := range Focuses {
			if Focuses[i].Kind == kind && Focuses[i].match(v, r) {
				counts[i]++
			}
		}
		if ar, ok := r.(*record.AR); ok {
			if quarter, owed := v.ReturnOwed(ar); owed {
				tasks = append(tasks, Task{kind, ar.ID, ar.ID, "Chase the " + quarter.String() + " return", v.Firm().ReturnDue(quarter)})
			}
		}
		if what, by := v.Due(r); by != "" {
			tasks = append(tasks, Task{kind, r.Base().ID, record.Owner(r), what, by})
		}
	}
	for i, focus := range Focuses {
		if focus.Kind == kind {
			tiles[i] = newTile(focus.Label, counts[i], focus.Tone, focus.Query())
		}
	}
	slices.Reverse(tasks)
	return tasks
}

func (v *View) bands() (tiles []Tile, riskiest List) {
	type scored struct {
		seq   int64
		score int
	}
	var ranked []scored
	counts := map[record.Band]int{}
	for ar := range v.Outlines(record.ARs, uuid.Nil) {
		if s := v.risk(ar.(*record.AR)); s != nil {
			ranked = append(ranked, scored{v.Seq(ar), s.Score})
			counts[s.Band]++
		}
	}
	byRisk := Query{Kind: record.ARs.Route, Sort: "band", Descending: true}
	for _, band := range record.Bands {
		tiles = append(tiles, newTile(record.Label(band), counts[band], ToneOf(band), byRisk.With("band", string(band))))
	}
	slices.Reverse(ranked)
	slices.SortStableFunc(ranked, func(a, b scored) int { return b.score - a.score })
	riskiest = v.ListOf(record.ARs)
	for _, ar := range ranked[:min(len(ranked), 10)] {
		riskiest.seqs = append(riskiest.seqs, ar.seq)
	}
	return tiles, riskiest
}

func (v *View) heat() (rows [][]Tile) {
	type square struct{ severity, month string }
	counts := map[square]int{}
	for r := range v.Outlines(record.Breaches, uuid.Nil) {
		b := r.(*record.Breach)
		counts[square{string(b.Severity), monthOf(b)}]++
	}
	for _, severity := range slices.Backward(record.Breaches.Field("severity").Choices) {
		var row []Tile
		for back := 11; back >= 0; back-- {
			month := string(v.Today().AddMonths(-back))[:len("2006-01")]
			q := Query{Kind: record.Breaches.Route, Month: month}.With("severity", severity)
			row = append(row, newTile(monthLabel(month), counts[square{severity, month}], ToneOf(severity), q))
		}
		rows = append(rows, row)
	}
	return rows
}

func monthOf(b *record.Breach) string {
	date := string(b.AwareAt.Date())
	return date[:max(strings.LastIndex(date, "-"), 0)]
}

func monthLabel(month string) string { return strings.TrimPrefix(day.Date(month+"-01").Long(), "1 ") }
