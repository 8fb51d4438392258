package view

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// RiskMap counts the open risks. The tile for a likelihood and an impact is at [likelihood-1][impact-1].
func (v *View) RiskMap() (tiles [5][5]Tile) {
	open := Query{Kind: record.Risks.Route}.With("status", string(record.Open))
	for l := range tiles {
		for i := range tiles[l] {
			q := open.With("likelihood", fmt.Sprint(l+1)).With("impact", fmt.Sprint(i+1))
			list, _ := v.Select(q) // The query is sound, and an error in reading stays with the view.
			tiles[l][i] = Tile{Label: fmt.Sprintf("Likelihood %d, impact %d", l+1, i+1), Count: list.Len(), Query: q}
			if list.Len() > 0 {
				tiles[l][i].Tone = RatingCell((l + 1) * (i + 1)).Tone
			}
		}
	}
	return tiles
}

// RatingCell writes a risk's likelihood times its impact.
func RatingCell(rating int) Cell {
	switch {
	case rating >= 15:
		return Cell{fmt.Sprintf("High · %d", rating), Bad}
	case rating >= 8:
		return Cell{fmt.Sprintf("Medium · %d", rating), Warn}
	}
	return Cell{fmt.Sprintf("Low · %d", rating), Good}
}

// ControlsOf returns the outlines of the active controls that are linked to a risk.
func (v *View) ControlsOf(risk uuid.UUID) (controls []Outline) {
	for _, c := range partials[*record.Control](v, uuid.Nil) {
		if c.Status == record.Active && slices.Contains(c.RiskIDs, risk) {
			controls = append(controls, v.outlineOf(c))
		}
	}
	return controls
}

func (v *View) riskRegisterColumns() []Column {
	rating := func(r record.Record) int { return r.(*record.Risk).Rating() }
	controls := func(r record.Record) int { return len(v.ControlsOf(r.Base().ID)) }
	return []Column{{
		Name: "rating", Heading: "Rating", Weight: 1.6,
		Cell:  func(r record.Record) Cell { return RatingCell(rating(r)) },
		order: func(r record.Record) record.Order { return record.Order{Rank: int64(rating(r))} },
	}, {
		Name: "controls", Heading: "Controls", Weight: 1.1,
		Cell: func(r record.Record) Cell {
			if controls(r) == 0 && r.Base().Status == record.Open {
				return Cell{"None", Warn}
			}
			return Cell{Text: fmt.Sprint(controls(r))}
		},
		order: func(r record.Record) record.Order { return record.Order{Rank: int64(controls(r))} },
	}}
}
