// Command counterfoil-desktop is Counterfoil's window.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"os"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/ui"
)

func main() {
	dir := flag.String("replica", "", "the `folder` of a replica to open; COUNTERFOIL_PASSPHRASE, if set, unlocks it")
	flag.Parse()
	if *dir == "" {
		*dir = flag.Arg(0)
	}
	log.SetOutput(new(graphicsHint))
	app.SetMetadata(fyne.AppMetadata{ID: "com.example.counterfoil", Name: "Counterfoil", Icon: look.Icon, Migrations: map[string]bool{"fyneDo": true}})
	application := app.NewWithID("com.example.counterfoil")
	ui.NewWindow(application).Start(*dir, os.Getenv("COUNTERFOIL_PASSPHRASE"))
	application.Run()
}

// graphicsHint passes Fyne's log on. Fyne logs and gives up if it cannot open a
// window, so this is the only place to say what to do about it.
type graphicsHint struct{}

func (*graphicsHint) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte("window creation error")) || bytes.Contains(line, []byte("failed to initialise")) {
		fmt.Fprintln(os.Stderr, "Counterfoil's window needs a display with OpenGL 2.1, and there is none here.\n"+
			"On a remote desktop or a virtual machine, install Mesa's software renderer (libgl1-mesa-dri on Debian).\n"+
			"Or use the counterfoil command, which can do a whole review with no window.")
		os.Exit(2)
	}
	return os.Stderr.Write(line)
}
