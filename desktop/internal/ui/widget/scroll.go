package widget

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// scrollMargin leaves room for an input's label above it, and its hint below.
const scrollMargin = 40

// scrollIntoView scrolls a widget into sight. Fyne lets Tab move the focus out of it.
func scrollIntoView(target Object) {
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

func canvasOf(object Object) fyne.Canvas {
	return fyne.CurrentApp().Driver().CanvasForObject(object)
}

// scrollTo moves each scroller between within and target, and returns how far
// target then is below the top of within's parent.
func scrollTo(within, target Object) (top float32, found bool) {
	if within == target {
		return target.Position().Y, true
	}
	for _, child := range childrenOf(within) {
		top, found = scrollTo(child, target)
		if !found {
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
		scroll.ScrollToOffset(fyne.NewPos(0, max(before+top-scrollMargin, 0)))
	} else if height > 0 && bottom > height {
		scroll.ScrollToOffset(fyne.NewPos(0, before+bottom-height+scrollMargin))
	}
	return scroll.Offset.Y - before
}

func childrenOf(object Object) []Object {
	switch object := object.(type) {
	case *Container:
		return object.Objects
	case *container.Scroll:
		return []Object{object.Content}
	case *widget.PopUp:
		return []Object{object.Content}
	case *container.AppTabs:
		return []Object{object.Selected().Content}
	}
	return nil
}
