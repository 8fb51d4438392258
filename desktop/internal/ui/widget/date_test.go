package widget

import (
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
)

func TestADateIsPickedFromTheCalendar(t *testing.T) {
	test.NewTempApp(t).Settings().SetTheme(Theme("light"))
	type step = func(*calendar)
	key := func(name fyne.KeyName) step { return func(c *calendar) { c.TypedKey(&fyne.KeyEvent{Name: name}) } }
	click := func(row, column float32) step {
		return func(c *calendar) { test.TapAt(c, fyne.NewPos(column*dayWidth+5, row*dayHeight+5)) }
	}
	for _, c := range []struct {
		typed, want string
		steps       []step
	}{
		{"31/1/2026", "28 Feb 2026", []step{key(fyne.KeyPageDown), key(fyne.KeyReturn)}},
		{"29 Mar 2026 14:30", "6 Apr 2026 14:30", []step{key(fyne.KeyDown), key(fyne.KeyRight), key(fyne.KeyReturn)}},
		// June 2025 began on a Sunday, the last day of its first week.
		{"15 Jun 2026", "1 Jun 2025", []step{click(0, 0), click(headerRows, 6)}},
		{"not yet", "not yet", []step{key(fyne.KeyLeft), key(fyne.KeyEscape)}},
	} {
		entry := NewDateEntry("")
		entry.Text = c.typed
		on := show(t, Column(entry))
		entry.TypedKey(&fyne.KeyEvent{Name: fyne.KeyDown})
		for _, step := range c.steps {
			step(on.Focused().(*calendar))
		}
		if entry.Text != c.want || on.Focused() != entry {
			t.Errorf("from %q the entry holds %q, want %q and the focus", c.typed, entry.Text, c.want)
		}
	}
}
