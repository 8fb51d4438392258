package widget

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/view"
)

// These let a screen be written without importing Fyne's packages.
type (
	Object    = fyne.CanvasObject
	Container = fyne.Container
)

// Row sets objects side by side, each at its own width.
func Row(objects ...Object) *Container { return container.NewHBox(objects...) }

// Stack lays objects over one another. An empty one is a place to [Fill].
func Stack(objects ...Object) *Container { return container.NewStack(objects...) }

// Centre puts an object in the middle of its space.
func Centre(object Object) *Container { return container.NewCenter(object) }

// Page puts a header above a body that takes the rest of the height.
func Page(header, body Object) *Container { return container.NewBorder(header, nil, nil, nil, body) }

// WithFooter puts a footer below a body that takes the rest of the height.
func WithFooter(body, footer Object) *Container {
	return container.NewBorder(nil, footer, nil, nil, body)
}

// WithButtons puts buttons to the right of a body that takes the rest of the width.
func WithButtons(body Object, buttons ...Object) *Container {
	return container.NewBorder(nil, nil, nil, Centre(Row(buttons...)), body)
}

// Buttons is a row of buttons within a column.
func Buttons(buttons ...Object) *Container { return Inset(4, 6, Row(buttons...)) }

// SideBySide gives objects equal shares of the width.
func SideBySide(objects ...Object) *Container { return Across(Even(len(objects)), objects...) }

// Separator is a thin line across a column.
func Separator() Object { return widget.NewSeparator() }

// Toolbar is a page's top row: its title, what fills the middle, if anything, and its buttons.
func Toolbar(title string, middle Object, buttons ...Object) *Container {
	heading := Heading(title)
	heading.Wrapping = fyne.TextWrapOff
	middle = cmp.Or[Object](middle, Stack())
	return container.NewBorder(nil, nil, heading, Inset(2, 0, Row(buttons...)), Inset(2, 6, middle))
}

// Pair is a label and its value.
func Pair(label string, value Object) *Container {
	return Inset(-2, 0, Across([]float32{158, 1}, Muted(label), value))
}

// Fact is a [Pair] whose value is text.
func Fact(label, value string) *Container { return Pair(label, Text(value)) }

// Inset puts a margin round an object.
func Inset(vertical, horizontal float32, object Object) *Container {
	return container.New(layout.NewCustomPaddedLayout(vertical, vertical, horizontal, horizontal), object)
}

// Sized gives an object a minimum width and height.
func Sized(width, height float32, object Object) *Container {
	return container.NewStack(NewDrawing(fyne.NewSize(width, height), func(*Pen) {}), object)
}

// On lays an object on a flat colour.
func On(background fyne.ThemeColorName, object Object) *Container {
	return Stack(NewDrawing(fyne.Size{}, func(p *Pen) { p.Fill(background, 1, 0, 0, p.Width, p.Height, 0) }), object)
}

// Card lays an object on a bordered surface.
func Card(object Object) *Container {
	return container.NewStack(NewDrawing(fyne.Size{}, (*Pen).Card), Inset(4, 5, object))
}

// Titled is a [Card] with a section title.
func Titled(title string, object Object) *Container { return Card(Page(Section(title), object)) }

// Notice is a message on a tint of its tone, with any buttons to its right.
func Notice(tone view.Tone, text string, buttons ...Object) *Container {
	colour := fillColour(tone)
	return container.NewStack(NewDrawing(fyne.Size{}, func(p *Pen) {
		p.Fill(colour, 0.12, 0, 0, p.Width, p.Height, 3)
		p.Fill(colour, 1, 0, 0, 3, p.Height, 1)
	}), Inset(2, 6, WithButtons(Text(text), buttons...)))
}

// Empty says, in the middle of the space, why it is empty and what to do.
func Empty(text string) *Container {
	return Inset(4, 24, container.NewVBox(layout.NewSpacer(), Centred(text), layout.NewSpacer()))
}

// Scroll scrolls an object vertically, clear of the scroll bar.
func Scroll(object Object) *container.Scroll {
	content := &Container{Objects: []Object{object}}
	scroll := container.NewVScroll(content)
	content.Layout = scrolled{layout.CustomPaddedLayout{RightPadding: 6}, scroll}
	return scroll
}

// scrolled waits until its scroller has a place. Before that, it would wrap all its text to the least width.
type scrolled struct {
	layout.CustomPaddedLayout
	scroll *container.Scroll
}

func (s scrolled) Layout(objects []Object, size fyne.Size) {
	if s.scroll.Size().Width > 0 {
		s.CustomPaddedLayout.Layout(objects, size)
	}
}

// Put is [Fill] for objects that are up to date, as new ones are. It spares them being refreshed, part by part.
func Put(holder *Container, objects ...Object) {
	holder.Objects = objects
	holder.Layout.Layout(objects, holder.Size())
	repaint()
}

// Fill replaces what a container holds, and refreshes it all.
func Fill(holder *Container, objects ...Object) {
	holder.Objects = objects
	holder.Refresh()
}
