package ui

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"example.com/counterfoil/desktop/internal/ui/records"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/release"
)

const (
	ctrl      = fyne.KeyModifierShortcutDefault
	ctrlShift = ctrl | fyne.KeyModifierShift
)

// item is a menu item and its shortcut, if it has one. Shortcuts are on menu items
// because a focused entry swallows any others. No item acts behind a dialog.
func (sh *Shell) item(label string, modifier fyne.KeyModifier, key fyne.KeyName, act func()) *fyne.MenuItem {
	item := fyne.NewMenuItem(label, func() {
		widget.NoteInput()
		if sh.TopDialog() == nil {
			act()
		}
	})
	if key != "" {
		item.Shortcut = &desktop.CustomShortcut{KeyName: key, Modifier: modifier}
	}
	return item
}

func (sh *Shell) fileMenu(more ...*fyne.MenuItem) *fyne.Menu {
	return fyne.NewMenu("File", append([]*fyne.MenuItem{
		sh.item("Connect to a server…", 0, "", func() { sh.emptyWindow().welcome.Connect(nil) }),
		fyne.NewMenuItem("Start from a firm's files…", func() { sh.emptyWindow().welcome.StartIntake() }),
		sh.item("Open a pack…", ctrl, fyne.KeyO, func() { sh.emptyWindow().welcome.OpenPack() }),
		sh.item("Open a sample review", 0, "", func() { sh.emptyWindow().welcome.OpenSample() }),
		sh.item("New window", ctrlShift, fyne.KeyN, func() { sh.newWindow() }),
	}, more...)...)
}

func (sh *Shell) viewMenu(items ...*fyne.MenuItem) *fyne.Menu {
	for _, option := range append(widget.Options("light", "dark"), widget.Opt("", "Follow the system")) {
		items = append(items, sh.item(option.Label, 0, "", func() {
			sh.App.Preferences().SetString(appearanceKey, option.Value)
			sh.App.Settings().SetTheme(widget.Theme(option.Value))
			if sh.session != nil {
				sh.session.RedrawAll() // Fyne recolours only what is in sight.
			}
		}))
	}
	return fyne.NewMenu("View", items...)
}

func (sh *Shell) helpMenu() *fyne.Menu {
	const about = "It keeps a copy of a firm's records that proves itself. " +
		"It sends nothing to the FCA, and is not legal advice."
	return fyne.NewMenu("Help", sh.item("About Counterfoil", 0, "", func() {
		sh.Tell("About Counterfoil", release.Describe("counterfoil-desktop")+"\n\n"+about)
	}))
}

func (s *session) menu() *fyne.MainMenu {
	onPage := func(label string, key fyne.KeyName, command func(screen.Keys) func()) *fyne.MenuItem {
		return s.item(label, ctrl, key, func() {
			if act := command(s.current.keys); act != nil && s.View != nil {
				act()
			}
		})
	}
	onRecord := func(label string, key fyne.KeyName, command screen.RecordCommand) *fyne.MenuItem {
		return s.item(label, ctrl, key, func() {
			if run := s.current.keys.Record; run != nil && s.View != nil {
				run(command)
			}
		})
	}
	report := func() { workpapers.SaveReport(s.env()) }
	lock := s.item("Lock", ctrl, fyne.KeyL, s.lock)
	lock.Action = s.lock // It alone acts behind a dialog.
	return fyne.NewMainMenu(
		s.fileMenu(fyne.NewMenuItemSeparator(),
			s.item("Sync now", ctrl, fyne.KeyR, s.syncNow),
			onPage("Export this page…", fyne.KeyS, func(k screen.Keys) func() { return k.Export }),
			onPage("Sample this list…", fyne.KeyU, func(k screen.Keys) func() { return k.Sample }),
			onPage("Write the report…", fyne.KeyP, func(screen.Keys) func() { return report }),
			s.item("Proxy…", 0, "", func() { screen.AskProxy(s.env()) }),
			lock),
		fyne.NewMenu("Record",
			onPage("New…", fyne.KeyN, func(k screen.Keys) func() { return k.Create }),
			onRecord("Edit…", fyne.KeyE, screen.Edit),
			onRecord("All actions…", fyne.KeyM, screen.ShowActions),
			onRecord("Next tab", fyne.KeyH, screen.NextTab),
			fyne.NewMenuItemSeparator(),
			onRecord("Tick as agreed", fyne.KeyT, screen.Tick),
			onRecord("Add a note…", fyne.KeyJ, screen.AddNote),
			onRecord("Add a tag…", fyne.KeyG, screen.AddTag),
			onRecord("Raise a finding…", fyne.KeyI, screen.RaiseFinding)),
		s.goMenu(),
		s.viewMenu(s.item("Search…", ctrl, fyne.KeyK, s.search),
			onPage("Filter this page", fyne.KeyF, func(k screen.Keys) func() { return k.Find }),
			s.item("As of a date…", ctrl, fyne.KeyD, s.frame.chooseDate), fyne.NewMenuItemSeparator()),
		s.helpMenu())
}

func (s *session) search() {
	if s.View != nil {
		records.Search(s.env())
	}
}

// groupModifiers, with a digit, go to the first nine pages of a group.
var groupModifiers = map[record.Group]fyne.KeyModifier{record.NetworkGroup: ctrl, reviewGroup: fyne.KeyModifierAlt,
	record.FirmGroup: ctrlShift, evidenceGroup: fyne.KeyModifierAlt | fyne.KeyModifierShift}

func (s *session) goMenu() *fyne.Menu {
	menu := fyne.NewMenu("Go", s.item("Back", ctrl, fyne.KeyB, s.back), fyne.NewMenuItemSeparator())
	for _, group := range groups {
		pages := fyne.NewMenu("")
		for i, p := range s.pagesIn(group) {
			key := fyne.KeyName(widget.If(i < 9 && groupModifiers[group] != 0, strconv.Itoa(i+1), ""))
			pages.Items = append(pages.Items, s.item(p.name, groupModifiers[group], key, func() { s.Visit(p.name) }))
		}
		if pages.Items != nil {
			menu.Items = append(menu.Items, &fyne.MenuItem{Label: string(group), ChildMenu: pages})
		}
	}
	return menu
}
