package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// A detail shows any one record: its standing, what can be done to it, and its tabs.
type detail struct {
	*session
	object *fyne.Container
	record record.Record
	// tab names the open tab, which stays open from one record to the next.
	tab  string
	tabs *container.AppTabs
	more *look.Button
	// ticked, if set, hears when the reviewer ticks the record.
	ticked func()
}

// A tab is drawn when it is first opened.
type tab struct {
	name string
	draw func() fyne.CanvasObject
}

func (s *session) newDetail() *detail { return &detail{session: s, object: container.NewStack()} }

// open reads a record, which hashes it again, and shows it.
func (d *detail) open(kind *record.Kind, id uuid.UUID) {
	r, err := d.view.Get(kind, id)
	d.show(r)
	if err != nil {
		look.Fill(d.object, look.Card(look.Empty(d.explain(err))))
	}
}

func (d *detail) show(r record.Record) {
	d.record = r
	if r == nil {
		look.Fill(d.object, look.Card(look.Empty("There is no record to show.")))
		return
	}
	tabs := slices.Concat([]tab{{"Details", d.details}}, d.kindTabs(), []tab{{"History", d.history}, {"Notes", d.notes}})
	items := make([]*container.TabItem, len(tabs))
	for i, t := range tabs {
		items[i] = container.NewTabItem(t.name, container.NewStack())
	}
	d.tabs = container.NewAppTabs(items...)
	open := func(item *container.TabItem) {
		if holder := item.Content.(*fyne.Container); len(holder.Objects) == 0 {
			look.Fill(holder, tabs[slices.Index(d.tabs.Items, item)].draw())
		}
	}
	d.tabs.SelectIndex(max(slices.IndexFunc(tabs, func(t tab) bool { return t.name == d.tab }), 0))
	d.tabs.OnSelected = func(item *container.TabItem) {
		d.tab = item.Text
		open(item)
	}
	open(d.tabs.Selected())
	look.Fill(d.object, look.Card(container.NewBorder(d.header(), nil, nil, nil, d.tabs)))
}

func (d *detail) nextTab() { d.tabs.SelectIndex((d.tabs.SelectedIndex() + 1) % len(d.tabs.Items)) }

func (d *detail) header() fyne.CanvasObject {
	r, badges := d.record, container.NewHBox()
	add := func(cell view.Cell) {
		if cell.Text != "" {
			badges.Add(look.Badge(cell))
		}
	}
	add(d.view.StatusCell(r))
	switch r := r.(type) {
	case *record.AR:
		add(d.view.RiskCell(r))
	case *record.Breach:
		add(view.Cell{Text: record.Label(r.Severity), Tone: view.ToneOf(r.Severity)})
	case *record.Review:
		if score := view.ScoreCell(r.Score); score.Text != "" {
			add(view.Cell{Text: "Score " + score.Text, Tone: score.Tone})
		}
	}
	if r.Base().Imported {
		add(view.Cell{Text: "Imported"})
	}
	title := look.Heading(d.view.Title(r))
	return look.Column(title, look.Inset(1, 6, badges), d.actionBar())
}

// actions returns what the user may do to the record, and to its profile if it is a user.
func (d *detail) actions() (items []*fyne.MenuItem) {
	subjects := []record.Record{d.record}
	if profile := view.One[*record.Profile](d.view, d.record.Base().ID); profile != nil {
		subjects = append(subjects, profile)
	}
	for _, r := range subjects {
		for _, action := range d.offered(record.KindOf(r), r) {
			if action.Verb == record.Erase && d.record.Base().Status != record.OffBoarded {
				continue
			}
			item := fyne.NewMenuItem(action.Label+"…", func() { d.act(action, r) })
			if action.Terminal {
				item.Icon = theme.WarningIcon()
			}
			items = append(items, item)
		}
	}
	return items
}

// actionBar shows the first two actions as buttons, and the rest in a menu.
func (d *detail) actionBar() fyne.CanvasObject {
	items, why := d.actions(), d.whyNoWrites()
	d.more = nil
	if len(items) == 0 {
		return container.NewStack()
	}
	var buttons []*look.Button
	for _, item := range items[:min(len(items), 2)] {
		buttons = append(buttons, look.IconButton(item.Label, item.Icon, item.Action))
	}
	if len(items) > 2 {
		d.more = look.IconButton("More", theme.MenuDropDownIcon(), d.showActions)
		d.more.IconPlacement = widget.ButtonIconTrailingText
		buttons = append(buttons, d.more)
	}
	row := container.NewHBox()
	for _, button := range buttons {
		look.Enable(button, why == "")
		row.Add(button)
	}
	bar := look.Column(look.Inset(4, 6, row))
	if why != "" {
		bar.Add(look.Hint(why))
	}
	return bar
}

func (d *detail) showActions() {
	if items := d.actions(); len(items) > 0 {
		var anchor fyne.CanvasObject = d.tabs
		offset := fyne.NewPos(6, 0)
		if d.more != nil {
			anchor, offset = d.more, fyne.NewPos(0, d.more.Size().Height)
		}
		widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), d.win.Canvas(), offset, anchor)
	}
}

func (d *detail) edit() {
	if d.record == nil {
		return
	}
	for _, action := range d.offered(record.KindOf(d.record), d.record) {
		if action.Verb == record.Update {
			d.act(action, d.record)
		}
	}
}
