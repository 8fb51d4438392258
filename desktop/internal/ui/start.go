package ui

import (
	"context"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/desktop/internal/workspace"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

// Only the folders of replicas are kept outside them: nothing of what they hold.
const replicasKey = "replicas"

func (w *Window) knownReplicas() []string {
	return slices.DeleteFunc(slices.Clone(w.app.Preferences().StringList(replicasKey)), func(dir string) bool { return !vault.Exists(dir) })
}

func (w *Window) remember(dir string) {
	others := slices.DeleteFunc(w.knownReplicas(), func(known string) bool { return known == dir })
	w.app.Preferences().SetStringList(replicasKey, append([]string{dir}, others[:min(len(others), 7)]...))
}

// showStart shows the screen on which nothing is unlocked.
func (w *Window) showStart() {
	w.reset()
	w.win.SetTitle("Counterfoil")
	w.win.SetMainMenu(fyne.NewMainMenu(w.fileMenu(), fyne.NewMenu("View", w.appearanceItems()...), w.helpMenu()))

	icon := canvas.NewImageFromResource(look.Icon)
	icon.SetMinSize(fyne.NewSquareSize(64))
	name := look.Heading("Counterfoil")
	name.SizeName, name.Selectable = theme.SizeNameHeadingText, false
	banner := container.NewBorder(nil, nil, container.NewCenter(icon), nil,
		look.Inset(0, 8, look.Column(name, look.Muted("Your own copy of a firm's supervision records: verified, encrypted, and readable offline."))))

	content := look.Spaced(banner, look.Sized(0, 10, container.NewStack()), look.Panes(look.Even(2),
		way("Connect to a server", "Sign in, and keep a replica that syncs.", func() { w.connect(nil) }),
		way("Open a pack", "Verify an exported pack. No network is needed.", w.openPack)))
	var latest fyne.Focusable
	if known := w.knownReplicas(); len(known) > 0 {
		var rows [][]view.Cell
		for _, dir := range known {
			rows = append(rows, []view.Cell{{Text: filepath.Base(dir)}, {Text: filepath.Dir(dir)}})
		}
		heads := []look.Head{{Label: "Replicas on this computer", Weight: 1}, {Label: "In", Weight: 1.4}}
		table := look.Table(heads, rows, func(row int) { w.unlock(known[row], "") })
		content.Add(look.Card(table))
		latest = table.Objects[1].(fyne.Focusable) // The headings come first.
	}
	content.Add(container.NewHBox(look.ShortLink("Open a replica in another folder…", w.openFolder)))
	w.setContent(container.NewCenter(look.Across([]float32{680}, content)))
	if latest != nil {
		w.focus(latest)
	}
}

func way(title, text string, tapped func()) fyne.CanvasObject {
	return look.NewHotspot(title, fyne.NewSize(0, 84), func(p *look.Pen) {
		p.Card()
		p.Write(title, look.Type{Colour: look.Accent, Size: 16, Bold: true}, 18, 30, p.Width-30)
		p.Write(text, look.Type{Colour: look.Dim}, 18, 56, p.Width-24)
	}, tapped)
}

func (w *Window) openFolder() {
	folder := w.pathField("", aFolder)
	w.ask("Open a replica", 560, labelled("Its folder", folder.Container, ""), "Open", func(m *modal) {
		m.close()
		w.unlock(folder.path(), "")
	})
}

// unlock asks for the passphrase, trying first the one given, if any.
func (w *Window) unlock(dir, given string) {
	passphrase := look.NewPassword()
	passphrase.Text = given
	m := w.ask("Unlock "+filepath.Base(dir), 440, labelled("Passphrase", passphrase, dir), "Unlock", func(m *modal) {
		typed := passphrase.Text
		var ws *workspace.Workspace
		m.finish(func(context.Context, replica.Progress) (err error) {
			ws, err = workspace.Open(dir, typed)
			return err
		}, func() { w.enter(ws) })
	})
	if given != "" {
		m.typedKey(fyne.KeyReturn)
	}
}

// vacant returns this window if it has no replica open, and otherwise a new one.
func (w *Window) vacant() *Window {
	if w.session == nil {
		return w
	}
	return w.another()
}
