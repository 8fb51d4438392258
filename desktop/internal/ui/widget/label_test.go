package widget

import (
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
)

func TestALabelCanBeCopiedButIsNoStopForTab(t *testing.T) {
	test.NewTempApp(t).Settings().SetTheme(Theme("light"))
	first, label, last := NewEntry("", ""), Text("Example words"), NewEntry("", "")
	on := show(t, Column(first, label, last))
	tabSkipsIt := func() {
		t.Helper()
		on.Focus(first)
		on.FocusNext()
		if on.Focused() != last {
			t.Fatalf("Tab stopped at %T", on.Focused())
		}
	}
	tabSkipsIt()

	at := fyne.PointEvent{Position: fyne.NewPos(15, 12)}
	label.MouseDown(&desktop.MouseEvent{PointEvent: at, Button: desktop.MouseButtonPrimary})
	on.Focused().(fyne.DoubleTappable).DoubleTapped(&at)
	if label.SelectedText() != "Example" {
		t.Errorf("a double click selected %q", label.SelectedText())
	}
	tabSkipsIt()
}
