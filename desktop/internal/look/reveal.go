package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// revealMargin leaves room for an input's label above it, and its hint below.
const revealMargin = 40

// reveal scrolls a widget into sight. Fyne lets Tab move the focus out of it.
func reveal(target fyne.CanvasObject) {
	on := canvasOf(target)
	if on == nil {
		return
	}
	if dialog := on.Overlays().Top(); dialog != nil {
		scrollTo(dialog, target)
	} else {
		scrollTo(on.Content(), target)
	}
}

func canvasOf(object fyne.CanvasObject) fyne.Canvas {
	return fyne.CurrentApp().Driver().CanvasForObject(object)
}

// scrollTo moves each scroller between within and target, and returns how far
// target then is below the top of within's parent.
func scrollTo(within, target fyne.CanvasObject) (top float32, found bool) {
	if within == target {
		return target.Position().Y, true
	}
	for _, child := range childrenOf(within) {
		if top, found = scrollTo(child, target); !found {
			continue
		}
		if scroll, ok := within.(*container.Scroll); ok {
			top -= bringIn(scroll, top, top+target.Size().Height)
		}
		return within.Position().Y + top, true
	}
	return 0, false
}

// bringIn scrolls to a span that is not wholly in sight, and returns how far it moved.
func bringIn(scroll *container.Scroll, top, bottom float32) (moved float32) {
	before, height := scroll.Offset.Y, scroll.Size().Height
	if top < 0 {
		scroll.ScrollToOffset(fyne.NewPos(0, max(before+top-revealMargin, 0)))
	} else if height > 0 && bottom > height {
		scroll.ScrollToOffset(fyne.NewPos(0, before+bottom-height+revealMargin))
	}
	return scroll.Offset.Y - before
}

func childrenOf(object fyne.CanvasObject) []fyne.CanvasObject {
	switch object := object.(type) {
	case *fyne.Container:
		return object.Objects
	case *container.Scroll:
		return []fyne.CanvasObject{object.Content}
	case *widget.PopUp:
		return []fyne.CanvasObject{object.Content}
	case *container.AppTabs:
		return []fyne.CanvasObject{object.Selected().Content}
	}
	return nil
}
