package widget

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// Column stacks objects closely.
func Column(objects ...Object) *Container { return container.New(column{}, objects...) }

// Spaced stacks objects with a gap between them.
func Spaced(objects ...Object) *Container { return container.New(column{gap: 8}, objects...) }

// column gives each object its width before asking its height, which wrapped text needs.
type column struct{ gap float32 }

func (c column) Layout(objects []Object, size fyne.Size) {
	var y float32
	for _, object := range objects {
		if object.Visible() {
			y += place(object, 0, y, size.Width) + c.gap
		}
	}
}

func place(object Object, x, y, width float32) (height float32) {
	if object.Size().Width != width {
		object.Resize(fyne.NewSize(width, object.MinSize().Height))
	}
	object.Resize(fyne.NewSize(width, object.MinSize().Height))
	object.Move(fyne.NewPos(x, y))
	return object.Size().Height
}

func (c column) MinSize(objects []Object) (size fyne.Size) {
	for _, object := range objects {
		if minSize := object.MinSize(); object.Visible() {
			size = fyne.NewSize(max(size.Width, minSize.Width), size.Height+minSize.Height+c.gap)
		}
	}
	size.Height = max(size.Height-c.gap, 0)
	return size
}

// Across sets objects side by side, each with its weight's share of the width. A
// weight over 10 is a width in pixels.
func Across(weights []float32, objects ...Object) *Container {
	return container.New(across{weights: weights}, objects...)
}

// Panes is like [Across], but with a gap, and each object fills the height.
func Panes(weights []float32, objects ...Object) *Container {
	return container.New(across{weights: weights, gap: 8, fill: true}, objects...)
}

// MaxShare is the greatest weight that is a share, and not a width in pixels.
const MaxShare = 10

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
		if weight > MaxShare {
			width -= weight
		} else {
			shares += weight
		}
	}
	var x float32
	for _, weight := range a.weights {
		if weight <= MaxShare {
			weight = float32(int(max(width, 0) * weight / shares))
		}
		lefts, widths, x = append(lefts, x), append(widths, weight), x+weight+a.gap
	}
	return lefts, widths
}

func (a across) Layout(objects []Object, size fyne.Size) {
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

func (a across) MinSize(objects []Object) (size fyne.Size) {
	for i, object := range objects {
		size.Height = max(size.Height, object.MinSize().Height)
		if a.weights[i] > MaxShare {
			size.Width += a.weights[i]
		}
	}
	return size
}

// Even returns n equal weights.
func Even(n int) []float32 { return slices.Repeat([]float32{1}, n) }
