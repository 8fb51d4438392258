// Command counterfoil-desktop is Counterfoil's window.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"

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

var noGraphics = regexp.MustCompile(`window creation error|failed to initialise|DISPLAY environment variable is missing|Failed to open display`)

func (*graphicsHint) Write(line []byte) (int, error) {
	if noGraphics.Match(line) {
		fmt.Fprintln(os.Stderr, "Counterfoil's window needs a display with OpenGL 2.1, and there is none here.\n"+
			"On a remote desktop or a virtual machine, install Mesa's software renderer (libgl1-mesa-dri on Debian).\n"+
			"Or use the counterfoil command, which can do a whole review with no window.")
		os.Exit(2)
	}
	return os.Stderr.Write(line)
}
