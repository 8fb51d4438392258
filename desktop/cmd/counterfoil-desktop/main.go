// Command counterfoil-desktop is Counterfoil's window.
package main

import (
	"flag"
	"log"
	"os"
	"regexp"
	"runtime/debug"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"example.com/counterfoil/desktop/internal/ui"
	_ "example.com/counterfoil/desktop/internal/ui/shortcache"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/shared/release"
)

const usage = `Usage: counterfoil-desktop [--replica DIR]

Counterfoil's window. With no flags it offers to connect to a server, or to open a pack or a sample review.

Flags:
  --replica DIR   Open the replica in this folder. COUNTERFOIL_PASSPHRASE, if set, unlocks it.
  --version       Print the version.

Example:
  counterfoil-desktop --replica review`

func main() {
	dir := flag.String("replica", "", "")
	version := flag.Bool("version", false, "")
	flag.Usage = func() { tell(os.Stdout, usage) }
	flag.Parse()
	if *version {
		tell(os.Stdout, release.Describe("counterfoil-desktop"))
		return
	}
	if *dir == "" {
		*dir = flag.Arg(0)
	}
	// A large firm's index is most of the heap. It has no pointers, so collecting sooner costs little.
	debug.SetGCPercent(40)
	log.SetOutput(new(graphicsHint))
	app.SetMetadata(fyne.AppMetadata{
		ID: release.ID(), Name: release.Name(), Version: release.Version(), Icon: widget.Icon,
		Migrations: map[string]bool{"fyneDo": true},
	})
	application := app.NewWithID(release.ID())
	stopAnimations(application)
	ui.NewShell(application).Start(*dir, os.Getenv("COUNTERFOIL_PASSPHRASE"))
	application.Run()
}

// graphicsHint passes Fyne's log on. Fyne logs and gives up if it cannot open a
// window, so this is the only place to say what to do about it.
type graphicsHint struct{}

var noGraphics = regexp.MustCompile(`window creation error|failed to initialise|DISPLAY environment variable is missing|Failed to open display`)

func (*graphicsHint) Write(line []byte) (int, error) {
	if noGraphics.Match(line) {
		tell(os.Stderr, "Counterfoil's window needs a display with OpenGL 2.1, and there is none here.\n"+
			"On a remote desktop or a virtual machine, install Mesa's software renderer ("+mesaHint+").\n"+
			"Or use the counterfoil command, which can do a whole review with no window.")
		os.Exit(2)
	}
	return os.Stderr.Write(line)
}
