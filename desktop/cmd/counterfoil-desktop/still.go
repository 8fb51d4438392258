package main

import (
	"runtime"

	"fyne.io/fyne/v2"
)

// stopAnimations keeps a text cursor from blinking. Fyne paints the whole window for each frame of
// a blink, and goes on after the dialog that held the cursor has closed.
//
// Fyne's own switch is the build tag no_animations, which a plain go build would lack. On macOS
// only the tag will do, because Fyne's code there needs the app's settings to be of its own type.
func stopAnimations(app fyne.App) {
	if runtime.GOOS != "darwin" {
		fyne.SetCurrentApp(stillApp{app})
	}
}

type stillApp struct{ fyne.App }

func (a stillApp) Settings() fyne.Settings { return stillSettings{a.App.Settings()} }

type stillSettings struct{ fyne.Settings }

func (stillSettings) ShowAnimations() bool { return false }
