package main

import (
	"fmt"
	"os"

	"golang.org/x/sys/windows"

	"example.com/counterfoil/shared/release"
)

const mesaHint = "its opengl32.dll, beside this program"

// tell falls back on a message box, since a windowed program has no standard
// streams on Windows unless they are redirected.
func tell(stream *os.File, message string) {
	if _, err := fmt.Fprintln(stream, message); err != nil {
		text, title := windows.StringToUTF16Ptr(message), windows.StringToUTF16Ptr(release.Name())
		_, _ = windows.MessageBox(0, text, title, windows.MB_ICONINFORMATION) // There is nowhere left to report to.
	}
}
