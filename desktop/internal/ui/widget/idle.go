package widget

import (
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2/driver/desktop"
)

var lastInput atomic.Int64

// NoteInput notes that the user is there. Fyne has no hook for all input, so this
// package's widgets each call it.
func NoteInput() { lastInput.Store(time.Now().Unix()) }

// IdleFor returns how long it is since the user did anything.
func IdleFor() time.Duration { return time.Since(time.Unix(lastInput.Load(), 0)) }

// A Backdrop lies under a window's content, and notices the pointer moving.
type Backdrop struct{ Drawing }

// NewBackdrop returns a backdrop.
func NewBackdrop() *Backdrop {
	b := new(Backdrop)
	b.draw = func(*Pen) {}
	b.ExtendBaseWidget(b)
	return b
}

// MouseIn implements [desktop.Hoverable].
func (*Backdrop) MouseIn(*desktop.MouseEvent) { NoteInput() }

// MouseMoved implements [desktop.Hoverable].
func (*Backdrop) MouseMoved(*desktop.MouseEvent) { NoteInput() }

// MouseOut implements [desktop.Hoverable].
func (*Backdrop) MouseOut() {}
