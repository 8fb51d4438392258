package ui

import (
	"strings"

	"fyne.io/fyne/v2"
)

func (u *user) types(keys string) {
	for _, key := range keys {
		u.Native.Canvas().Focused().TypedRune(key)
	}
	u.settle()
}

// testsSamplesOnSheets is part of the whole review.
func (u *user) testsSamplesOnSheets() {
	u.menu("Breaches")
	u.filter("")
	u.press("Sample…")
	u.fill("Seed", "attributes", "Size", "3")
	u.press("Draw it")
	u.press("Test sheet…")
	u.fill("Attributes", "Was it recorded promptly?\n\nWas the cause found?")
	u.press("Save")
	u.press("Test the next item")
	u.types("yn")
	u.key(fyne.KeyReturn)
	u.sees("Item 2 of 3", "1 deviation so far")
	u.types("c")
	u.press("Record it")
	u.sees("cannot be tested is empty")
	u.fill("Why it cannot be tested", "A duplicate.", "What becomes of it", "Replace it with the next in rank")
	u.press("Record it")
	// These keys are typed before the first of the two items has been saved.
	for range 2 {
		keyboard := u.Native.Canvas().Focused()
		keyboard.TypedRune('y')
		keyboard.TypedRune('y')
		keyboard.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	}
	u.settle()
	u.sees("1 deviation in 3 items", "at most 86.46%", "Replaced by 4")

	u.menu("File reviews")
	u.press("Sample…")
	u.fill("Seed", "again", "Size", "2")
	u.tick("Do these file reviews again, blind to the firm's answers")
	u.press("Draw it")
	u.sees("stay hidden")
	u.seesNo("Score")
	u.press("Test the next item")
	u.types(strings.Repeat("f", 20))
	u.press("Close")
	u.sees("Hidden", "is not saved")
	u.seesNo("Score", "Failed a critical")
	u.key(fyne.KeyReturn)
	u.sees("You differ from the firm", "Score")
	u.screenshot("sheet")
	u.press("Close")
}
