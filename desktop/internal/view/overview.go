package view

import (
	"maps"
	"slices"
	"strings"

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
	all := v.tallyAll()
	o := Overview{Late: all.late, Note: v.overviewNote(all.gaps), Heat: all.heat.tiles(v.today)}
	for i, focus := range Focuses {
		o.Tiles = append(o.Tiles, newTile(focus.Label, all.focused[i], focus.Tone, focus.Query()))
	}
	o.Bands, o.Riskiest = bandTiles(all.scored), v.ListOf(record.ARs, riskiest(all.scored)...)
	o.Notices, o.Tasks, o.Unfollowed = soonestFirst(all.notices), soonestFirst(all.soon), soonestFirst(all.unfollowed)
	return o
}

// soonestFirst keeps the order of those that are due on one day. Tasks are many and large, but their days are few.
func soonestFirst(lists [][]Task) []Task {
	counts, total := map[day.Date]int{}, 0
	for _, list := range lists {
		for i := range list {
			counts[list[i].By]++
		}
	}
	next := map[day.Date]int{}
	for _, by := range slices.Sorted(maps.Keys(counts)) {
		next[by], total = total, total+counts[by]
	}
	sorted := slices.Grow([]Task(nil), total)[:total]
	for _, list := range lists {
		for _, task := range list {
			sorted[next[task.By]] = task
			next[task.By]++
		}
	}
	return sorted
}

func (v *View) overviewNote(all Gaps) string {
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
