package browser

import (
	"os"
	"os/exec"
	"runtime"
)

// System is the [Opener] that starts the program named by BROWSER, or else the user's usual browser.
func System(address string) error {
	command := exec.Command("xdg-open", address)
	switch chosen := os.Getenv("BROWSER"); {
	case chosen != "":
		command = exec.Command(chosen, address)
	case runtime.GOOS == "windows":
		command = exec.Command("rundll32", "url.dll,FileProtocolHandler", address)
	case runtime.GOOS == "darwin":
		command = exec.Command("open", address)
	}
	if err := command.Start(); err != nil {
		return err
	}
	go command.Wait() //nolint:errcheck // A browser may run for as long as it likes.
	return nil
}
