// Package welcome is the screen on which no replica is open, and the dialogs that make or unlock one.
package welcome

import (
	"context"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/sync/vault"
)

// A Screen offers the ways to begin.
type Screen struct {
	*window.Window
	// Opened is given the replica that the user has made or unlocked.
	Opened func(*review.Review)
	// HasDraft reports whether a form is waiting for the replica in a folder to be unlocked.
	HasDraft func(dir string) bool
}

// recentKey is the preference that lists the folders of recent replicas. Nothing of what they hold is kept there.
const (
	recentKey = "replicas"
	maxRecent = 8
)

// Show fills the window.
func (s Screen) Show() {
	icon := canvas.NewImageFromResource(widget.Icon)
	icon.SetMinSize(fyne.NewSquareSize(64))
	name := widget.Heading("Counterfoil")
	name.SizeName = theme.SizeNameHeadingText
	about := widget.Muted("Your own copy of a firm's supervision records: verified, encrypted, and readable offline.")
	banner := widget.Across([]float32{76, 1}, widget.Centre(icon), widget.Column(name, about))
	recent := widget.Stack()
	s.SetContent(widget.Centre(widget.Across([]float32{680}, widget.Spaced(widget.Inset(8, 0, banner),
		widget.Panes(widget.Even(2),
			card("Connect to a server", "Sign in, and keep a replica that syncs.", func() { s.Connect(nil) }),
			card("Open a pack", "Verify a pack or a sealed review, offline.", s.OpenPack)),
		widget.Panes(widget.Even(2),
			card("Start from a firm's files", "Seal its spreadsheets and documents.", func() { s.StartIntake() }),
			card("Open a sample review", "Try a review of an invented firm.", s.OpenSample)),
		recent, widget.Row(widget.ShortLink("Open a replica in another folder…", s.openFolder))))))

	s.OnDrop(func(paths []string) { s.StartIntake(paths...) })

	dirs := slices.Clone(s.App.Preferences().StringList(recentKey))
	window.Go(s.Window, func(context.Context) ([]string, error) {
		return slices.DeleteFunc(dirs, func(dir string) bool { return !vault.Exists(dir) }), nil
	}, func(dirs []string, _ error) { s.listRecent(recent, dirs) })
}

func (s Screen) listRecent(place *widget.Container, dirs []string) {
	if len(dirs) == 0 {
		return
	}
	var rows [][]view.Cell
	for _, dir := range dirs {
		rows = append(rows, widget.Cells(filepath.Base(dir), filepath.Dir(dir)))
	}
	columns := []widget.GridColumn{widget.Col("Replicas on this computer", 1), widget.Col("In", 1.4)}
	table := widget.Table(columns, rows, func(row int) { s.Unlock(dirs[row], "") })
	widget.Fill(place, widget.Card(table))
	if s.TopDialog() == nil {
		s.Focus(table.Objects[1].(fyne.Focusable)) // The headings come first.
	}
}

func card(title, text string, tapped func()) widget.Object {
	return widget.NewHotspot(title, 84, func(p *widget.Pen) {
		p.Card()
		p.Write(title, widget.Font{Colour: widget.Accent, Size: 16, Bold: true}, 18, 30, p.Width-30)
		p.Write(text, widget.Font{Colour: widget.Dim}, 18, 56, p.Width-24)
	}, tapped)
}

// open puts a replica first among the recent ones, and hands it over.
func (s Screen) open(ws *review.Review) {
	others := slices.Clone(s.App.Preferences().StringList(recentKey))
	others = slices.DeleteFunc(others, func(dir string) bool { return dir == ws.Dir() })
	s.App.Preferences().SetStringList(recentKey, append([]string{ws.Dir()}, others[:min(len(others), maxRecent-1)]...))
	s.Opened(ws)
}

func (s Screen) openFolder() {
	folder := s.PathField(window.Folder)
	s.Ask("Open a replica", 560, widget.Field("Its folder", folder.Object), "Open", func(d *window.Dialog) {
		d.Close()
		s.Unlock(folder.Path(), "")
	})
}

// Unlock asks for a replica's passphrase, after trying the one given, if any.
func (s Screen) Unlock(dir, given string) {
	passphrase := widget.NewPassword()
	passphrase.Text = widget.If(dir == SampleDir(), samplePassphrase, given)
	body := widget.Field("Passphrase", passphrase, dir)
	if s.HasDraft(dir) {
		body.Add(widget.Inset(4, 0, widget.Notice(view.Neutral,
			"The form that you had open comes back when you unlock. Closing this window discards it.")))
	}
	d := s.Ask("Unlock "+filepath.Base(dir), 440, body, "Unlock", func(d *window.Dialog) {
		typed := passphrase.Text
		window.Finish(d, func(context.Context) (*review.Review, error) {
			return review.Open(dir, typed)
		}, s.open)
	})
	if given != "" {
		d.Submit()
	}
}
