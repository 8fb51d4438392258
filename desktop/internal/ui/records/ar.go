package records

import (
	"fmt"
	"slices"

	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// arTabs derives an AR's tabs from the kinds. Those that the sidebar lists share the
// Records tab, unless they name another. Each other kind that belongs to an AR has a tab of its own.
func (s *shownRecord) arTabs(kinds []*record.Kind) []tab {
	var listed, ofAppointment []*record.Kind
	var own []tab
	for _, kind := range kinds {
		switch {
		case kind == record.RiskScores || kind == record.Addenda: // Each has a tab already.
		case kind.Tab == record.AppointmentTab:
			ofAppointment = append(ofAppointment, kind)
		case kind.OfAR && kind.Group == record.NoGroup:
			own = append(own, tab{kind.Plural, func() widget.Object { return s.arRecords(screen.MaxShown, kind) }})
		case kind.OfAR || kind == record.Users:
			listed = append(listed, kind)
		}
	}
	others := tab{"Records", func() widget.Object { return s.arRecords(6, listed...) }}
	appointment := tab{record.AppointmentTab, func() widget.Object { return s.arRecords(6, ofAppointment...) }}
	return append([]tab{{"Risk", s.riskTab}, others, appointment}, own...)
}

// withTimeline sets a link to everything recorded about an AR above the history of its own record.
func (s *shownRecord) withTimeline(history widget.Object) widget.Object {
	if record.KindOf(s.record) != record.ARs {
		return history
	}
	open := func() { s.OpenLog(replica.Filter{AR: s.record.Base().ID, RecordsOnly: true}) }
	return widget.Page(widget.Row(widget.ShortLink("The timeline of all its records", open)), history)
}

// arRecords lists the AR's newest records of each kind, up to a limit, and offers to add one.
func (s *shownRecord) arRecords(limit int, kinds ...*record.Kind) widget.Object {
	column, ar := widget.Column(), s.record.Base().ID
	for _, kind := range kinds {
		list, links := s.View.Newest(kind, ar), widget.Row()
		var rows [][]view.Cell
		for row := range min(list.Len(), limit) {
			r := list.Outline(row)
			rows = append(rows, []view.Cell{{Text: r.Title()}, s.outcome(r)})
		}
		if list.Len() > limit {
			links.Add(widget.ShortLink("List them all", func() { s.OpenList(list.Query) }))
		}
		for _, action := range forms.Offered(s.Env, kind, nil) {
			if kind.OfAR && action.Verb != record.Import && action.CanSet(kind.Field("arId")) {
				links.Add(widget.ShortLink(action.Label+"…", func() { forms.Create(s.Env, action, ar) }))
			}
		}
		columns := []widget.GridColumn{widget.Col(kind.Plural+" ("+widget.Number(list.Len())+")", 1),
			widget.Col("", 156)}
		table := widget.Table(columns, rows, func(row int) { s.OpenRecord(list.Outline(row).Ref) })
		column.Add(widget.Inset(4, 0, widget.Column(table, links)))
	}
	return widget.Scroll(column)
}

// outcome is the one thing to say beside a record's title. A failed file must not show as merely complete.
func (s *shownRecord) outcome(r view.Outline) view.Cell {
	if r.IsConfidential() {
		return confidentialBadge
	}
	if r.Kind == record.Reviews && r.Status() == record.Complete {
		columns := s.View.Columns(r.Kind)
		score := r.Cell(columns[slices.Index(r.Kind.Columns, "score")])
		return view.Cell{Text: "Score: " + widget.OrDash(score.Text), Tone: score.Tone}
	}
	return r.StatusCell()
}

// riskChart draws 24 months of scores, and numbers each change of weights with who made it.
func (s *shownRecord) riskChart(ar *record.AR) []widget.Object {
	if len(s.scores) == 0 {
		return nil
	}
	to := s.View.Now
	if ar.Status == record.Terminated && ar.TerminatedOn != "" && ar.TerminatedOn.End().Before(to) {
		to = ar.TerminatedOn.End()
	}
	from, reweighed := to.AddDate(-2, 0, 0), record.Firms.Action(record.SetWeights).Name()
	var points []widget.Point
	var legend []widget.Object
	for _, score := range s.scores {
		point := widget.Point{At: score.CreatedAt.Time(), Value: score.Score}
		if score.Cause == reweighed && score.CauseSeq != nil && point.At.After(from) {
			point.Mark = widget.Number(len(legend) + 1)
			text := fmt.Sprintf("%s  Weights changed by %s, %s",
				point.Mark, s.View.NameAt(score.CausedBy, *score.CauseSeq), score.CreatedAt.Date().Long())
			legend = append(legend, widget.Link(text, func() { s.ShowEntry(*score.CauseSeq) }))
		}
		points = append(points, point)
	}
	return append([]widget.Object{widget.Section("Risk over 24 months"), widget.RiskChart(points, from, to)}, legend...)
}

func (s *shownRecord) riskTab() widget.Object {
	if len(s.scores) == 0 {
		return widget.Empty("An AR is scored from its appointment until its termination.")
	}
	recent := slices.Clone(s.scores[max(len(s.scores)-40, 0):])
	slices.Reverse(recent)
	column := widget.Column(widget.Section(fmt.Sprintf("What makes up the score of %d", recent[0].Score)))
	for _, input := range recent[0].Inputs {
		column.Add(widget.Share(record.Label(input.Input), input.Points(), float64(input.Weight)/100))
		column.Add(widget.Hint(input.Explanation))
	}
	var rows [][]view.Cell
	for _, score := range recent {
		scored, cause := score.CreatedAt.Date().Long(), view.Describe(score.Cause)
		rows = append(rows, []view.Cell{{Text: scored}, view.RiskCell(score), {Text: cause}})
	}
	columns := []widget.GridColumn{widget.Col("Scored", 96), widget.Col("Risk", 108), widget.Col("Cause", 1)}
	column.Add(widget.Table(columns, rows, func(row int) { s.ShowEntry(s.View.Seq(recent[row])) }))
	return widget.Scroll(column)
}
