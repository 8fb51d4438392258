package view

import (
	"slices"
	"strings"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A scored is a supervised AR, by its entry, and its risk.
type scored struct {
	seq   int64
	score int
	band  record.Band
}

const riskiestKept = 10

// riskiest takes the ARs oldest first. Of two with one score, the older ranks higher.
func riskiest(ars []scored) (seqs []int64) {
	ranked := slices.SortedStableFunc(slices.Values(ars), func(a, b scored) int { return b.score - a.score })
	for _, ar := range ranked[:min(len(ranked), riskiestKept)] {
		seqs = append(seqs, ar.seq)
	}
	return seqs
}

func bandTiles(ars []scored) (tiles []Tile) {
	counts := map[record.Band]int{}
	for _, ar := range ars {
		counts[ar.band]++
	}
	byRisk := Query{Kind: record.ARs.Route, Sort: "band", Descending: true}
	for _, band := range record.Bands {
		tiles = append(tiles, newTile(record.Label(band), counts[band], ToneOf(band), byRisk.With("band", string(band))))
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
