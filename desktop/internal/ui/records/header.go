package records

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	fynewidget "fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

var confidentialBadge = view.Cell{Text: "Confidential", Tone: view.Warn}

// header is the record's title, its badges and its actions.
func (s *shownRecord) header() widget.Object {
	cells, badges := []view.Cell{s.View.StatusCell(s.record)}, widget.Row()
	switch r := s.record.(type) {
	case *record.AR:
		cells = append(cells, s.View.RiskCell(r))
	case *record.Breach:
		cells = append(cells, view.Cell{Text: record.Label(r.Severity), Tone: view.ToneOf(r.Severity)},
			view.Cell{Text: r.Reference})
	case *record.Review:
		if score := view.ScoreCell(r.Score, r.CriticalFail); score.Text != "" {
			cells = append(cells, view.Cell{Text: "Score " + score.Text, Tone: score.Tone})
		}
	}
	if record.IsConfidential(s.record) {
		cells = append(cells, confidentialBadge)
	}
	for _, badge := range append(cells, view.Cell{Text: widget.If(s.record.Base().Imported && !s.View.IsIntake(),
		"Imported", "")}) {
		if badge.Text != "" && badge.Text != record.NotSupplied { // The details name what is not supplied.
			badges.Add(widget.Badge(badge))
		}
	}
	title := s.View.Title(s.record)
	if record.KindOf(s.record) == record.MIReturns { // Its AR is otherwise below the chart.
		title = s.View.FullTitle(s.record)
	}
	header := widget.Column(widget.Heading(title), widget.Inset(1, 6, badges))
	items, why := s.actions(), s.WhyNoWrites()
	if len(items) == 0 {
		return header
	}
	// The first two actions are buttons, and the rest are in a menu.
	var buttons []widget.Object
	for _, item := range items[:min(len(items), 2)] {
		buttons = append(buttons, widget.IconButton(item.Label, item.Icon, item.Action).EnabledIf(why == ""))
	}
	if len(items) > 2 {
		s.more = widget.IconButton("More", theme.MenuDropDownIcon(), s.showActions).EnabledIf(why == "")
		s.more.IconPlacement = fynewidget.ButtonIconTrailingText
		buttons = append(buttons, s.more)
	}
	header.Add(widget.Buttons(buttons...))
	if why != "" {
		header.Add(widget.Hint(why))
	}
	return header
}

// actions returns what the user may do to the record, and to its profile if it has one.
func (s *shownRecord) actions() (items []*fyne.MenuItem) {
	subjects := []record.Record{s.record}
	if s.profile != nil {
		subjects = append(subjects, s.profile)
	}
	for _, r := range subjects {
		for _, action := range attachLast(forms.Offered(s.Env, record.KindOf(r), r)) {
			if action.Verb != record.Erase || s.record.Base().Status == record.OffBoarded {
				icon := widget.If(action.Terminal, theme.WarningIcon(), nil)
				act := func() { forms.Act(s.Env, action, r) }
				items = append(items, fyne.NewMenuItemWithIcon(action.Label+"…", icon, act))
			}
		}
	}
	return items
}

// attachLast keeps attaching a file from taking the button of a record's next step.
func attachLast(actions []*record.Action) []*record.Action {
	if i := slices.IndexFunc(actions, func(a *record.Action) bool { return a.Verb == record.Attach }); i >= 0 {
		return slices.Concat(actions[:i], actions[i+1:], actions[i:i+1])
	}
	return actions
}

func (s *shownRecord) showActions() {
	var anchor widget.Object = s.tabs
	offset := fyne.NewPos(6, 0)
	if s.more != nil {
		anchor, offset = s.more, fyne.NewPos(0, s.more.Size().Height)
	}
	if items := s.actions(); len(items) > 0 {
		fynewidget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), s.Native.Canvas(), offset, anchor)
	}
}

func (s *shownRecord) edit() {
	for _, action := range forms.Offered(s.Env, record.KindOf(s.record), s.record) {
		if action.Verb == record.Update {
			forms.Act(s.Env, action, s.record)
		}
	}
}
