package widget

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

// A Label is text that can be selected with the pointer, and copied.
//
// Each of Fyne's selectable labels is a stop for Tab, with nothing to show that it
// has the focus. So a Label is selectable only from a click on it until another
// widget takes the focus.
type Label struct {
	widget.Label
	renderer fyne.WidgetRenderer
}

// selectedLabel is the one label that is selectable, if any is.
var selectedLabel *Label

func newLabel(text string, wrapping fyne.TextWrap) *Label {
	l := new(Label)
	l.Text, l.Wrapping = Plain(text), wrapping
	l.ExtendBaseWidget(l)
	return l
}

// CreateRenderer implements [fyne.Widget].
func (l *Label) CreateRenderer() fyne.WidgetRenderer {
	l.renderer = l.Label.CreateRenderer()
	return l.renderer
}

// MouseDown makes the label selectable, and passes the click to the part of it that selects.
func (l *Label) MouseDown(event *desktop.MouseEvent) {
	deselectLabel()
	selectedLabel, l.Selectable = l, true
	l.Refresh()
	if selection, ok := l.renderer.Objects()[0].(desktop.Mouseable); ok {
		selection.MouseDown(event)
	}
}

// MouseUp implements [desktop.Mouseable].
func (*Label) MouseUp(*desktop.MouseEvent) {}

// Cursor implements [desktop.Cursorable].
func (*Label) Cursor() desktop.Cursor { return desktop.TextCursor }

func deselectLabel() {
	if selectedLabel != nil {
		selectedLabel.Selectable = false
		selectedLabel.Refresh()
		selectedLabel = nil
	}
}

// tookFocus is called by each of this package's widgets when it gains the focus.
func tookFocus(target Object) {
	deselectLabel()
	scrollIntoView(target)
}
