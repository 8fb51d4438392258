package records

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	fynewidget "fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/shared/record"
)

// severalLink opens a menu of what the user can do to several rows at once. It is hidden if there is nothing.
func (l *List) severalLink() widget.Object {
	var items []*fyne.MenuItem
	for _, action := range review.ActionsOnSeveral(l.kind, l.User) {
		icon := widget.If(action.Terminal, theme.WarningIcon(), nil)
		items = append(items, fyne.NewMenuItemWithIcon(action.Label+"…", icon, func() {
			forms.ActOnSeveral(l.Env, action, l.rows, l.peek)
		}))
	}
	link := widget.ShortLink("Act on several…", nil)
	link.OnTapped = func() {
		fynewidget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), l.Native.Canvas(), fyne.Position{}, link)
	}
	link.Hidden = items == nil || l.rows.Len() < 2 || l.WhyNoWrites() != ""
	return link
}

// peek shows a record in a dialog, at the version given.
func (l *List) peek(r record.Record) {
	v, s := l.View, &shownRecord{Env: l.Env, detail: l.detail}
	read := func(context.Context) (*shownRecord, error) {
		err := s.read(v, l.kind, r.Base().ID)
		s.record = r
		return s, err
	}
	l.Dialog(v.FullTitle(r), 640, widget.Sized(0, 480, screen.Later(l.Env, read, (*shownRecord).fields)))
}
