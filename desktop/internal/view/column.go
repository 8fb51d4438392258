package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A Cell is a value written for a reader.
type Cell struct {
	Text string
	Tone Tone
}

// A Column is one column of a list.
type Column struct {
	Name, Heading string
	// Weight is the column's share of the width. Right aligns a number.
	Weight float32
	Right  bool
	Cell   func(record.Record) Cell
	// Choices, if any, are the values that Choice gives, to filter by.
	Choices []string
	Choice  func(record.Record) string
	// order is what a record is sorted by. Without it, that is its cell's text.
	order func(record.Record) record.Order
	// group, if set, gathers rows by something other than their cell's text.
	group func(record.Record) (value, label string)
	// whole means that a record's outline is not enough for the column.
	whole bool
}

func (c Column) orderOf(r record.Record) record.Order {
	if c.order != nil {
		return c.order(r)
	}
	return record.Order{Text: strings.ToLower(c.Cell(r).Text)}
}

// Cell writes a field's value, with its tone.
func (v *View) Cell(value record.Value) Cell {
	cell := Cell{Text: value.Show(v.Name)}
	if value.Type == record.Choice {
		cell.Tone = ToneOf(value.Input())
	}
	return cell
}

var weights = map[record.Type]float32{
	record.Text: 3, record.LongText: 3, record.Reference: 3, record.Choice: 1.7, record.Number: 0.9,
}

func (v *View) fieldColumn(f *record.Field) Column {
	c := Column{
		Name: f.Name, Heading: f.Label, Weight: cmp.Or(weights[f.Type], 1.6), Choices: f.Choices,
		Right:  f.Type == record.Money,
		Cell:   func(r record.Record) Cell { return v.Cell(f.Of(r)) },
		Choice: func(r record.Record) string { return f.Of(r).Input() },
	}
	switch {
	case f.Type == record.Instant:
		c.Cell = func(r record.Record) Cell { return Cell{Text: f.Of(r).Time().Date().Long()} }
	case f.Name == "arId":
		return v.withGaps(v.arColumn(c), f)
	case f.Name == "frn" || f.Name == "currency" || f.Name == "likelihood" || f.Name == "type" && len(f.Choices) == 2:
		c.Weight = 1
	case f.Name == "caseRef" || f.Name == "txId" || f.Name == "ownerId":
		c.Weight = 1.8
	}
	if isDate(f) {
		c.group = byMonth(func(r record.Record) day.Date { return DateOf(f.Of(r)) })
	} else if f.Type == record.Reference || f.Type == record.Choice {
		cell := c.Cell
		c.group = func(r record.Record) (value, label string) { return f.Of(r).Input(), cell(r).Text }
	}
	if f.Type != record.Reference {
		c.order = func(r record.Record) record.Order { return f.Of(r).Order() }
	}
	return v.withGaps(c, f)
}

// arColumn files a confidential record under its AR, like any other, and marks it.
func (v *View) arColumn(c Column) Column {
	c.Choice = func(r record.Record) string {
		if ar := record.About(r); ar != uuid.Nil {
			return ar.String()
		}
		return ""
	}
	c.Cell = func(r record.Record) Cell {
		if record.IsConfidential(r) {
			return Cell{"Confidential · " + v.ARName(record.About(r)), Warn}
		}
		return Cell{Text: v.ARName(r.Base().ARID)}
	}
	c.group = func(r record.Record) (value, label string) { return c.Choice(r), v.ARName(record.About(r)) }
	return c
}

// Columns returns a kind's declared columns, with those that are worked out from other records.
func (v *View) Columns(kind *record.Kind) (columns []Column) {
	for _, name := range kind.Columns {
		columns = append(columns, v.fieldColumn(kind.Field(name)))
	}
	restyle := func(name string, cell func(record.Record) Cell) {
		columns[slices.Index(kind.Columns, name)].Cell = cell
	}
	switch kind {
	case record.ARs:
		return append(columns, v.riskColumn(), v.dueColumn("Annual review due"))
	case record.Breaches:
		return append(columns, v.dueColumn("Notice due (policy)"))
	case record.Reviews:
		restyle("score", func(r record.Record) Cell {
			review := r.(*record.Review)
			if record.Lacks(review, "outcome") {
				return notSuppliedCell
			}
			if review.Score == nil && review.Outcome != "" {
				return Cell{record.Label(review.Outcome), ToneOf(review.Outcome)}
			}
			return ScoreCell(review.Score, review.CriticalFail)
		})
		return append(columns, v.dueColumn("Due"))
	case record.MIReturns:
		restyle("status", v.StatusCell)
		columns[slices.Index(kind.Columns, "status")].group = func(r record.Record) (value, label string) {
			if v.Superseded(r.(*record.MIReturn)) {
				return "superseded", "Superseded"
			}
			if record.IsDiscarded(r) {
				return "discarded", record.StatusLabel(r)
			}
			if record.Lacks(r, "status") {
				return notSuppliedChoice, record.NotSupplied
			}
			return string(r.Base().Status), record.Label(r.Base().Status)
		}
		return columns // Few are ever queried, so a column for the reply would be empty.
	case record.ConductEvents:
		return append(columns, v.dueColumn("Response due"))
	case record.LedgerEntries:
		return append(columns, v.correctionColumn())
	case record.CalendarItems:
		restyle("dueOn", func(r record.Record) Cell {
			if _, by := v.Due(r); by != "" {
				return v.Deadline(by)
			}
			return Cell{Text: r.(*record.CalendarItem).DueOn.Long()}
		})
	case record.Risks:
		return append(columns, v.riskRegisterColumns()...)
	case record.Controls:
		return append(columns, v.dueColumn("Yearly test due"))
	case record.Users:
		return slices.Concat([]Column{v.profileColumn("name"), v.profileColumn("email")},
			columns, []Column{v.dueColumn("Access ends")})
	}
	if kind.Due != nil {
		return append(columns, v.dueColumn("Due"))
	}
	return columns
}

// StatusCell writes where a record stands.
func (v *View) StatusCell(r record.Record) Cell {
	if m, ok := r.(*record.MIReturn); ok && v.Superseded(m) {
		return Cell{Text: "Superseded"}
	}
	return Cell{record.StatusLabel(r), ToneOf(r.Base().Status)}
}

// ScoreCell writes a file review's score, and says if it fails.
func ScoreCell(score *int64, criticalFail bool) Cell {
	switch {
	case score == nil:
		return Cell{}
	case criticalFail:
		return Cell{fmt.Sprintf("%d · critical fail", *score), Bad}
	case *score < record.PassMark:
		return Cell{fmt.Sprintf("%d · fail", *score), Bad}
	}
	return Cell{Text: fmt.Sprint(*score)}
}

// RiskCell writes a risk score and its band.
func RiskCell(s *record.RiskScore) Cell {
	if s == nil {
		return Cell{}
	}
	return Cell{fmt.Sprintf("%s · %d", record.Label(s.Band), s.Score), ToneOf(s.Band)}
}

// RiskCell writes an AR's newest score.
func (v *View) RiskCell(ar *record.AR) Cell {
	score := v.newestScore(ar)
	if score != nil && v.restsOnNothing(score) {
		return Cell{Text: NotYetKnown}
	}
	return RiskCell(score)
}

func (v *View) riskColumn() Column {
	risk := func(r record.Record) *record.RiskScore {
		return cmp.Or(v.risk(r.(*record.AR)), &record.RiskScore{Score: -1})
	}
	return Column{
		Name: "band", Heading: "Risk", Weight: 1.6, Choices: record.RiskScores.Field("band").Choices,
		Cell:   func(r record.Record) Cell { return v.RiskCell(r.(*record.AR)) },
		Choice: func(r record.Record) string { return string(risk(r).Band) },
		order:  func(r record.Record) record.Order { return record.Order{Rank: int64(risk(r).Score)} },
		group:  func(r record.Record) (value, label string) { return string(risk(r).Band), record.Label(risk(r).Band) },
	}
}

// cannotTell stands for a deadline that rests on something not supplied.
const cannotTell = "Cannot tell"

func (v *View) dueColumn(heading string) Column {
	due := func(r record.Record) day.Date {
		_, by := v.Due(r)
		return by
	}
	return Column{
		Name: "due", Heading: heading, Weight: 2.1,
		Cell: func(r record.Record) Cell {
			if v.dueUnknown(r) {
				return Cell{Text: cannotTell}
			}
			return v.Deadline(due(r))
		},
		// What is not due sorts after all that is.
		order: func(r record.Record) record.Order { return record.Order{Text: cmp.Or(string(due(r)), "never")} },
		group: func(r record.Record) (value, label string) {
			if v.dueUnknown(r) {
				return notSuppliedChoice, cannotTell
			}
			return byMonth(due)(r)
		},
	}
}

func (v *View) profileColumn(name string) Column {
	f := record.Profiles.Field(name)
	return Column{Name: name, Heading: f.Label, Weight: 3, Cell: func(r record.Record) Cell {
		return v.Cell(f.Of(v.profile(r.Base().ID)))
	}}
}
