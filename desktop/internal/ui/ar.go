package ui

import (
	"fmt"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// riskChart draws 24 months of scores, and numbers each change of weights with who made it.
func (d *detail) riskChart(ar *record.AR) []fyne.CanvasObject {
	scores := view.All[*record.RiskScore](d.view, ar.ID)
	if len(scores) == 0 {
		return nil
	}
	to := d.view.Now
	if ar.Status == record.Terminated && ar.TerminatedOn != "" && ar.TerminatedOn.End().Before(to) {
		to = ar.TerminatedOn.End()
	}
	from := to.AddDate(-2, 0, 0)
	var points []look.Point
	var legend []fyne.CanvasObject
	for _, score := range scores {
		point := look.Point{At: score.CreatedAt.Time(), Value: score.Score}
		if score.Cause == record.Firms.Action(record.SetWeights).Name() && score.CauseSeq != nil && point.At.After(from) {
			point.Mark = strconv.Itoa(len(legend) + 1)
			legend = append(legend, d.entryLink(fmt.Sprintf("%s  Weights changed by %s, %s", point.Mark,
				d.view.Name(record.Users.Name, score.CausedBy), score.CreatedAt.Date().Long()), *score.CauseSeq))
		}
		points = append(points, point)
	}
	return append([]fyne.CanvasObject{look.Section("Risk over 24 months"), look.RiskChart(points, from, to)}, legend...)
}

func (d *detail) riskTab(ar *record.AR) fyne.CanvasObject {
	scores := view.All[*record.RiskScore](d.view, ar.ID)
	if len(scores) == 0 {
		return look.Empty("An AR is scored from its appointment until its termination.")
	}
	latest := scores[len(scores)-1]
	column := look.Column(look.Section(fmt.Sprintf("What makes up the score of %d", latest.Score)))
	for _, in := range latest.Inputs {
		column.Add(look.Share(record.Label(in.Input), in.Points(), float64(in.Weight)/100))
		column.Add(look.Hint(in.Explanation))
	}
	slices.Reverse(scores)
	scores = scores[:min(len(scores), 40)]
	var rows [][]view.Cell
	for _, score := range scores {
		rows = append(rows, []view.Cell{{Text: score.CreatedAt.Date().Long()}, view.RiskCell(score), {Text: view.Describe(score.Cause)}})
	}
	column.Add(look.Table([]look.Head{{Label: "Scored", Weight: 96}, {Label: "Risk", Weight: 108}, {Label: "Cause", Weight: 1}}, rows,
		func(row int) { d.showEntry(d.view.Seq(scores[row])) }))
	return look.Scroll(column)
}

// related gathers an AR's records of every kind.
func (d *detail) related(ar *record.AR) fyne.CanvasObject {
	const inSight = 6
	column := look.Column()
	for _, kind := range record.Kinds() {
		if !kind.OfAR && kind != record.Users || kind == record.RiskScores {
			continue
		}
		records := d.view.Newest(kind, ar.ID)
		var rows [][]view.Cell
		for row := range min(records.Len(), inSight) {
			r := records.Outline(row)
			rows = append(rows, []view.Cell{{Text: d.view.Title(r)}, d.view.StatusCell(r)})
		}
		heads := []look.Head{{Label: fmt.Sprintf("%s (%s)", kind.Plural, count(records.Len(), "")), Weight: 1}, {Weight: 126}}
		column.Add(look.Inset(4, 0, look.Table(heads, rows, func(row int) { d.openRecord(records.Outline(row)) })))
		if records.Len() > inSight {
			column.Add(container.NewHBox(look.ShortLink("List them all", func() { d.openList(view.Query{Kind: kind.Route, AR: ar.ID}) })))
		}
	}
	return look.Scroll(column)
}

func (d *detail) timeline(ar *record.AR) fyne.CanvasObject {
	return d.lines(replica.Filter{AR: ar.ID, RecordsOnly: true}, "Nothing has been recorded about this AR.")
}

func (d *detail) activity(user *record.User) fyne.CanvasObject {
	return d.lines(replica.Filter{Actor: user.ID}, "This user has done nothing yet.")
}
