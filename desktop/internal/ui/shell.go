// Package ui is the shell of Counterfoil's window. It shows the welcome screen until
// a replica is unlocked, and then a frame round one page at a time. The screens are
// in the packages below it, and reach it only through [screen.Host].
package ui

import (
	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/welcome"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
)

// A Shell is a window, which holds one replica at a time. Several can be open side by side.
type Shell struct {
	*window.Window
	welcome welcome.Screen
	// session is nil while no replica is open.
	session *session
	// unfinished is by the folder of the replica that was locked.
	unfinished map[string]unfinished
}

const appearanceKey = "appearance"

// NewShell returns a window, not yet shown.
func NewShell(app fyne.App) *Shell {
	app.Settings().SetTheme(widget.Theme(app.Preferences().String(appearanceKey)))
	sh := &Shell{Window: window.New(app), unfinished: map[string]unfinished{}}
	sh.welcome = welcome.Screen{Window: sh.Window, Opened: sh.open, HasDraft: sh.hasUnfinished}
	sh.Native.SetOnClosed(sh.closeReplica)
	return sh
}

// Start shows the window: on the replica in dir if there is one, unlocked if the passphrase is given.
func (sh *Shell) Start(dir, passphrase string) {
	sh.showWelcome()
	sh.Native.Show()
	if dir != "" {
		sh.welcome.Unlock(dir, passphrase)
	}
}

func (sh *Shell) showWelcome() {
	sh.closeReplica()
	sh.Native.SetTitle("Counterfoil")
	sh.Native.SetMainMenu(fyne.NewMainMenu(sh.fileMenu(), sh.viewMenu(), sh.helpMenu()))
	sh.welcome.Show()
}

// closeReplica ends the dialogs and the background work, and then locks the replica, if one is open.
func (sh *Shell) closeReplica() {
	var open *review.Review
	if sh.session != nil {
		open = sh.session.review
	}
	sh.session = nil
	sh.Reset(func() {
		if open != nil {
			_ = open.Close() // Nothing is left unwritten, so there is nothing to report.
		}
	})
}

func (sh *Shell) newWindow() *Shell {
	other := NewShell(sh.App)
	other.Post = sh.Post
	other.Start("", "")
	return other
}

// emptyWindow returns this window if it has no replica open, and otherwise a new one.
func (sh *Shell) emptyWindow() *Shell {
	if sh.session == nil {
		return sh
	}
	return sh.newWindow()
}
