package records

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2/container"

	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

const addendaTab = "Addenda"

// addendaTabs returns the record's tab of addenda, if it can have any.
func (s *shownRecord) addendaTabs() []tab {
	if s.blind || s.View.IsIntake() || record.KindOf(s.record) == record.Addenda {
		return nil
	}
	return []tab{{addendaTab, s.drawAddenda}}
}

func (s *shownRecord) drawAddenda() widget.Object {
	column := widget.Column(widget.Hint("An addendum is dated, and is part of the firm's evidence. " +
		"It never changes the record, and no check treats it as if it had been there in time."))
	if add := forms.CreateButton(s.Env, "Add an addendum", &record.Addendum{Subject: record.SubjectOf(s.record)}); add != nil {
		column.Add(widget.Buttons(add))
	}
	recent := s.addenda[max(len(s.addenda)-screen.MaxShown, 0):]
	for _, a := range slices.Backward(recent) {
		column.Add(widget.Column(widget.Separator(), s.drawAddendum(a)))
	}
	if len(recent) < len(s.addenda) {
		all := view.Query{Kind: record.Addenda.Route, AR: record.About(s.record)}
		column.Add(widget.Row(widget.ShortLink("List all "+widget.Number(len(s.addenda)), func() { s.OpenList(all) })))
	}
	return widget.Scroll(column)
}

func (s *shownRecord) drawAddendum(a *record.Addendum) widget.Object {
	badges := widget.Row(widget.Badge(view.Cell{Text: widget.If(a.FromAR, "From the AR", record.Label(a.Type))}))
	if record.IsConfidential(a) {
		badges.Add(widget.Badge(confidentialBadge))
	}
	by := fmt.Sprintf("%s, %s", s.View.NameAt(a.AuthorID, s.View.Seq(a)), day.Clock(a.CreatedAt.Time()))
	column := widget.Column(widget.Inset(3, 6, badges), widget.Hint(by))
	if a.SubjectID != s.record.Base().ID {
		column.Add(s.LinkTo("Added to: "+s.View.Name(a.SubjectType, a.SubjectID), a.SubjectType, a.SubjectID))
	}
	column.Add(widget.Text(a.Text))
	for _, file := range a.Attachments {
		column.Add(s.fileLink(a, file))
	}
	if a.AuthorID == s.User.ID && s.WhyNoWrites() == "" {
		column.Add(widget.Row(widget.ShortLink("Attach a file…", func() {
			forms.Act(s.Env, record.Addenda.Action(record.Attach), a)
		})))
	}
	return column
}

// addendaNotice tells a reader of the details that there is more.
func (s *shownRecord) addendaNotice() []widget.Object {
	if len(s.addenda) == 0 || s.addendaTabs() == nil {
		return nil
	}
	open := func() {
		s.tabs.SelectIndex(slices.IndexFunc(s.tabs.Items, func(t *container.TabItem) bool { return t.Text == addendaTab }))
	}
	text := evidence.Count(len(s.addenda), "addendum", "addenda") + ", the last on " +
		s.addenda[len(s.addenda)-1].CreatedAt.Date().Long() + "."
	return []widget.Object{notice(view.Neutral, text, widget.NewButton("Read", open))}
}
