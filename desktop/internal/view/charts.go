package view

import (
	"slices"
	"strings"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A ranking counts the supervised ARs in each band of risk, and keeps the riskiest.
type ranking struct {
	counts   map[record.Band]int
	riskiest []scored
}

type scored struct {
	seq   int64
	score int
}

const riskiestKept = 10

// add takes the ARs newest first. Of two with one score, the older ranks higher.
func (r *ranking) add(v *View, ar *record.AR) {
	s := v.risk(ar)
	if s == nil {
		return
	}
	r.counts[s.Band]++
	place := 0
	for place < len(r.riskiest) && r.riskiest[place].score > s.Score {
		place++
	}
	if place < riskiestKept {
		r.riskiest = slices.Insert(r.riskiest[:min(len(r.riskiest), riskiestKept-1)], place, scored{v.Seq(ar), s.Score})
	}
}

func (r *ranking) top() (seqs []int64) {
	for _, ar := range r.riskiest {
		seqs = append(seqs, ar.seq)
	}
	return seqs
}

func (r *ranking) tiles() (tiles []Tile) {
	byRisk := Query{Kind: record.ARs.Route, Sort: "band", Descending: true}
	for _, band := range record.Bands {
		tiles = append(tiles, newTile(record.Label(band), r.counts[band], ToneOf(band), byRisk.With("band", string(band))))
	}
	return tiles
}

// A heatmap counts breaches by severity and month of awareness.
type heatmap map[square]int

type square struct{ severity, month string }

func (h heatmap) add(b *record.Breach) { h[square{string(b.Severity), monthOf(b)}]++ }

func (h heatmap) tiles(today day.Date) (rows [][]Tile) {
	for _, severity := range slices.Backward(record.Breaches.Field("severity").Choices) {
		var row []Tile
		for back := 11; back >= 0; back-- {
			month := string(today.AddMonths(-back))[:len("2006-01")]
			q := Query{Kind: record.Breaches.Route, Month: month}.With("severity", severity)
			row = append(row, newTile(monthLabel(month), h[square{severity, month}], ToneOf(severity), q))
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
