package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"example.com/counterfoil/desktop/internal/view"
)

// Column stacks objects closely.
func Column(objects ...fyne.CanvasObject) *fyne.Container { return container.New(column{}, objects...) }

// Spaced stacks objects with a gap between them.
func Spaced(objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(column{gap: 8}, objects...)
}

// column gives each object its width before asking its height, which wrapped text needs.
type column struct{ gap float32 }

func (c column) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	var y float32
	for _, object := range objects {
		if object.Visible() {
			y += place(object, 0, y, size.Width) + c.gap
		}
	}
}

func place(object fyne.CanvasObject, x, y, width float32) (height float32) {
	if object.Size().Width != width {
		object.Resize(fyne.NewSize(width, object.MinSize().Height))
	}
	object.Resize(fyne.NewSize(width, object.MinSize().Height))
	object.Move(fyne.NewPos(x, y))
	return object.Size().Height
}

func (c column) MinSize(objects []fyne.CanvasObject) (size fyne.Size) {
	for _, object := range objects {
		if least := object.MinSize(); object.Visible() {
			size = fyne.NewSize(max(size.Width, least.Width), size.Height+least.Height+c.gap)
		}
	}
	size.Height = max(size.Height-c.gap, 0)
	return size
}

// Across sets objects side by side, each with its weight's share of the width. A
// weight over 10 is a width in pixels.
func Across(weights []float32, objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(across{weights: weights}, objects...)
}

// Panes is like [Across], but with a gap, and each object fills the height.
func Panes(weights []float32, objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(across{weights: weights, gap: 8, fill: true}, objects...)
}

type across struct {
	weights []float32
	gap     float32
	fill    bool
}

// spans returns each column's left edge and width.
func (a across) spans(width float32) (lefts, widths []float32) {
	var shares float32
	width -= a.gap * float32(len(a.weights)-1)
	for _, weight := range a.weights {
		if weight > 10 {
			width -= weight
		} else {
			shares += weight
		}
	}
	var x float32
	for _, weight := range a.weights {
		if weight <= 10 {
			weight = float32(int(max(width, 0) * weight / shares))
		}
		lefts, widths, x = append(lefts, x), append(widths, weight), x+weight+a.gap
	}
	return lefts, widths
}

func (a across) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	lefts, widths := a.spans(size.Width)
	for i, object := range objects {
		if a.fill {
			object.Move(fyne.NewPos(lefts[i], 0))
			object.Resize(fyne.NewSize(widths[i], size.Height))
		} else {
			place(object, lefts[i], 0, widths[i])
		}
	}
}

func (a across) MinSize(objects []fyne.CanvasObject) (size fyne.Size) {
	for i, object := range objects {
		size.Height = max(size.Height, object.MinSize().Height)
		if a.weights[i] > 10 {
			size.Width += a.weights[i]
		}
	}
	return size
}

// Even returns n equal weights.
func Even(n int) []float32 {
	weights := make([]float32, n)
	for i := range weights {
		weights[i] = 1
	}
	return weights
}

// Pair is a label and its value.
func Pair(label string, value fyne.CanvasObject) *fyne.Container {
	return Inset(-2, 0, Across([]float32{158, 1}, Muted(label), value))
}

// Fact is a [Pair] whose value is text.
func Fact(label, value string) *fyne.Container { return Pair(label, Text(value)) }

// Inset puts a margin round an object.
func Inset(vertical, horizontal float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(vertical, vertical, horizontal, horizontal), object)
}

// Sized gives an object a least width and height.
func Sized(width, height float32, object fyne.CanvasObject) *fyne.Container {
	return container.NewStack(NewDrawing(fyne.NewSize(width, height), func(*Pen) {}), object)
}

// On lays an object on a flat colour.
func On(background fyne.ThemeColorName, object fyne.CanvasObject) *fyne.Container {
	return container.NewStack(NewDrawing(fyne.Size{}, func(p *Pen) { p.Fill(background, 1, 0, 0, p.Width, p.Height, 0) }), object)
}

// Card lays an object on a bordered surface.
func Card(object fyne.CanvasObject) *fyne.Container {
	return container.NewStack(NewDrawing(fyne.Size{}, (*Pen).Card), Inset(4, 5, object))
}

// Titled is a [Card] with a section title.
func Titled(title string, object fyne.CanvasObject) *fyne.Container {
	return Card(container.NewBorder(Section(title), nil, nil, nil, object))
}

// Notice is a message on a wash of its tone, with any buttons to its right.
func Notice(tone view.Tone, text string, buttons ...fyne.CanvasObject) *fyne.Container {
	colour := ColorOf(tone)
	if tone == view.Neutral {
		colour = Accent
	}
	return container.NewStack(NewDrawing(fyne.Size{}, func(p *Pen) {
		p.Fill(colour, 0.12, 0, 0, p.Width, p.Height, 3)
		p.Fill(colour, 1, 0, 0, 3, p.Height, 1)
	}), Inset(2, 6, container.NewBorder(nil, nil, nil, container.NewCenter(container.NewHBox(buttons...)), Text(text))))
}

// Empty says, in the middle of the space, why it is empty and what to do.
func Empty(text string) *fyne.Container {
	return Inset(4, 24, container.NewVBox(layout.NewSpacer(), Centred(text), layout.NewSpacer()))
}

// Scroll scrolls an object vertically, clear of the scroll bar.
func Scroll(object fyne.CanvasObject) *container.Scroll {
	return container.NewVScroll(container.New(layout.NewCustomPaddedLayout(0, 0, 0, 6), object))
}

// Fill replaces what a container holds.
func Fill(holder *fyne.Container, objects ...fyne.CanvasObject) {
	holder.Objects = objects
	holder.Refresh()
}
