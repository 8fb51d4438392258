package ui

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/ui/widget"
)

func TestOutsideEvidenceIsFoundReadAndCited(t *testing.T) {
	for _, variable := range []string{"HOME", "USERPROFILE"} {
		t.Setenv(variable, t.TempDir())
	}
	u := newUser(t, newApp(t))
	u.press("Open a sample review")
	u.menu("Documents")
	u.press("Add outside evidence…")
	u.fill("Where it came from", "The FCA", "A file", writeFile(t, "broken.docx", "PK\x03\x04cut short"))
	u.press("Add")
	u.onUIThread(func() { first[*widget.Grid](u).Key(fyne.KeyReturn) })
	u.settle()
	u.sees("is damaged, and cannot be read", "Outside evidence: The FCA")
	u.press("Close")
	u.press("Add outside evidence…")
	u.fill("Where it came from", "An interview",
		"Or type a note", strings.Repeat("Preamble\n", 60)+"No quokka training.")
	u.press("Add")

	u.menu("Search…")
	u.filter("quokka")
	u.sees("1 document has pages with no text to search: broken.docx.")
	u.onUIThread(func() { first[*widget.Grid](u).Key(fyne.KeyReturn) })
	u.settle()
	u.sees("Outside evidence: An interview", "1 of 1 page found.")
	u.press("Cite this page…")
	u.fill("Cite it in", "A new finding")
	u.press("Cite")
	u.fill("Title", "No training")
	u.press("Save")
	u.press("Close")
	u.press("Cancel")

	u.menu("Working papers")
	u.press("Note.txt (outside evidence), page 2: “No quokka training.”")
	u.sees("1 of 1 page found.")
}
