package ui

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/release"
)

const (
	ctrl      = fyne.KeyModifierShortcutDefault
	ctrlShift = ctrl | fyne.KeyModifierShift
)

// item is a menu item with a key. Keys live on menu items because a focused entry
// swallows any other shortcut. None acts behind a dialog.
func (w *Window) item(label string, modifier fyne.KeyModifier, key fyne.KeyName, act func()) *fyne.MenuItem {
	item := fyne.NewMenuItem(label, func() {
		if look.Touch(); len(w.modals) == 0 {
			act()
		}
	})
	if key != "" {
		item.Shortcut = &desktop.CustomShortcut{KeyName: key, Modifier: modifier}
	}
	return item
}

func (w *Window) fileMenu(more ...*fyne.MenuItem) *fyne.Menu {
	return fyne.NewMenu("File", append([]*fyne.MenuItem{
		w.item("Connect to a server…", 0, "", func() { w.vacant().connect(nil) }),
		w.item("Open a pack…", ctrl, fyne.KeyO, func() { w.vacant().openPack() }),
		w.item("New window", ctrlShift, fyne.KeyN, func() { w.another() }),
	}, more...)...)
}

func (w *Window) appearanceItems() (items []*fyne.MenuItem) {
	for _, option := range []look.Option{{Value: "light", Label: "Light"}, {Value: "dark", Label: "Dark"}, {Label: "Follow the system"}} {
		items = append(items, w.item(option.Label, 0, "", func() {
			w.app.Preferences().SetString(appearanceKey, option.Value)
			// Fyne recolours only what is in sight, so the other pages must be drawn again.
			if w.app.Settings().SetTheme(look.Theme(option.Value)); w.session != nil {
				w.session.refresh()
			}
		}))
	}
	return items
}

func (w *Window) helpMenu() *fyne.Menu {
	return fyne.NewMenu("Help", w.item("About Counterfoil", 0, "", func() {
		w.tell("About Counterfoil", release.Describe("counterfoil-desktop")+"\n\n"+
			"It keeps a copy of a firm's records that proves itself. It sends nothing to the FCA, and is not legal advice.")
	}))
}

func (s *session) menu() *fyne.MainMenu {
	onPage := func(command func(commands) func()) func() {
		return func() {
			if act := command(s.page.keys); act != nil && s.view != nil {
				act()
			}
		}
	}
	onRecord := func(act func(*detail)) func() {
		return func() {
			if d := s.page.keys.detail; d != nil && d.record != nil && s.view != nil {
				act(d)
			}
		}
	}
	return fyne.NewMainMenu(
		s.fileMenu(fyne.NewMenuItemSeparator(),
			s.item("Sync now", ctrl, fyne.KeyR, func() { s.sync(true) }),
			s.item("Export this page…", ctrl, fyne.KeyS, onPage(func(c commands) func() { return c.export })),
			s.item("Sample this list…", ctrl, fyne.KeyU, onPage(func(c commands) func() { return c.sample })),
			s.item("Write the report…", ctrl, fyne.KeyP, onPage(func(commands) func() { return s.saveReport })),
			s.item("Lock", ctrl, fyne.KeyL, s.lock)),
		fyne.NewMenu("Record",
			s.item("New…", ctrl, fyne.KeyN, onPage(func(c commands) func() { return c.create })),
			s.item("Edit…", ctrl, fyne.KeyE, onRecord((*detail).edit)),
			s.item("All actions…", ctrl, fyne.KeyM, onRecord((*detail).showActions)),
			s.item("Next tab", ctrl, fyne.KeyH, onRecord((*detail).nextTab)),
			fyne.NewMenuItemSeparator(),
			s.item("Tick as agreed", ctrl, fyne.KeyT, onRecord(func(d *detail) { d.tick(papers.TickMarks[0]) })),
			s.item("Add a note…", ctrl, fyne.KeyJ, onRecord(func(d *detail) { d.addMark(papers.Note) })),
			s.item("Add a tag…", ctrl, fyne.KeyG, onRecord(func(d *detail) { d.addMark(papers.Tag) })),
			s.item("Raise a finding…", ctrl, fyne.KeyI, onRecord((*detail).raise))),
		s.goMenu(),
		fyne.NewMenu("View", append([]*fyne.MenuItem{
			s.item("Search…", ctrl, fyne.KeyK, s.search),
			s.item("Filter this page", ctrl, fyne.KeyF, onPage(func(c commands) func() { return c.find })),
			s.item("As of a date…", ctrl, fyne.KeyD, s.chooseDate),
			fyne.NewMenuItemSeparator(),
		}, s.appearanceItems()...)...),
		s.helpMenu())
}

// goMenu gives the first nine pages Ctrl and a digit, the next nine Alt, and the rest Ctrl and Shift.
func (s *session) goMenu() *fyne.Menu {
	menu := fyne.NewMenu("Go", s.item("Back", ctrl, fyne.KeyB, s.back), fyne.NewMenuItemSeparator())
	for i, p := range s.pages {
		modifier := []fyne.KeyModifier{ctrl, fyne.KeyModifierAlt, ctrlShift}[i/9]
		menu.Items = append(menu.Items, s.item(p.name, modifier, fyne.KeyName(strconv.Itoa(i%9+1)), func() { s.visit(p.name) }))
	}
	return menu
}
