package widget

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A Drawing is a widget that a function draws afresh for each size and theme.
type Drawing struct {
	widget.BaseWidget
	// Label, if set, is the drawing's text, by which a test finds it.
	Label   string
	minSize fyne.Size
	draw    func(*Pen)
}

// NewDrawing returns a drawing of at least the given size.
func NewDrawing(minSize fyne.Size, draw func(*Pen)) *Drawing {
	d := &Drawing{minSize: minSize, draw: draw}
	d.ExtendBaseWidget(d)
	return d
}

// CreateRenderer implements [fyne.Widget].
func (d *Drawing) CreateRenderer() fyne.WidgetRenderer { return &drawingRenderer{drawing: d} }

type drawingRenderer struct {
	drawing *Drawing
	pen     Pen
	// drawn means that the pen's objects are up to date.
	drawn bool
}

// Layout draws only for a new size. Fyne lays out whatever has new parts, so drawing each time would never end.
func (r *drawingRenderer) Layout(size fyne.Size) {
	if size != r.pen.Size {
		r.draw(size)
	}
}

func (r *drawingRenderer) draw(size fyne.Size) {
	r.pen, r.drawn = Pen{Size: size}, true
	r.drawing.draw(&r.pen)
}

// Refresh leaves the drawing until it is wanted, since one key can refresh it many times.
func (r *drawingRenderer) Refresh() {
	r.drawn = false
	repaint()
}

func (r *drawingRenderer) Objects() []Object {
	if !r.drawn {
		r.draw(r.drawing.Size())
	}
	return r.pen.objects
}

func (r *drawingRenderer) MinSize() fyne.Size { return r.drawing.minSize }
func (r *drawingRenderer) Destroy()           {}

// nothing is refreshed in place of what has changed, whose textures Fyne would otherwise make again.
var nothing = new(canvas.Rectangle)

// repaint asks every window to paint again. Fyne finds the window to repaint from the
// parts that it last painted, and a drawing's parts are new each time.
func repaint() {
	for _, shown := range fyne.CurrentApp().Driver().AllWindows() {
		shown.Canvas().Refresh(nothing)
	}
}

// A Pen draws within a size.
type Pen struct {
	fyne.Size
	objects []Object
}

func (p *Pen) add(object Object, x, y, width, height float32) {
	object.Move(fyne.NewPos(x, y))
	object.Resize(fyne.NewSize(width, height))
	p.objects = append(p.objects, object)
}

// Fill draws a rectangle.
func (p *Pen) Fill(colour fyne.ThemeColorName, opacity, x, y, width, height, radius float32) {
	p.add(&canvas.Rectangle{FillColor: tint(colour, opacity), CornerRadius: radius}, x, y, width, height)
}

// Card draws a bordered surface over the whole size. Only its ends are rounded rectangles,
// since each pixel of one is slow to paint without a graphics card.
func (p *Pen) Card() {
	const radius, end = 6, 16
	for _, top := range []float32{0, p.Height - end} {
		p.add(&canvas.Rectangle{FillColor: theme.Color(Surface), StrokeColor: theme.Color(Rule), StrokeWidth: 1,
			CornerRadius: radius}, 0, top, p.Width, end)
	}
	p.Fill(Surface, 1, 0, end/2, p.Width, p.Height-end, 0)
	for _, left := range []float32{0, p.Width - 1} {
		p.Fill(Rule, 1, left, radius, 1, p.Height-2*radius, 0)
	}
}

func (p *Pen) border(colour fyne.ThemeColorName, thickness, radius float32) {
	border := &canvas.Rectangle{StrokeColor: theme.Color(colour), StrokeWidth: thickness, CornerRadius: radius}
	p.add(border, 0, 0, p.Width, p.Height)
}

// Line draws a line.
func (p *Pen) Line(colour fyne.ThemeColorName, thickness, x1, y1, x2, y2 float32) {
	p.objects = append(p.objects, &canvas.Line{StrokeColor: theme.Color(colour), StrokeWidth: thickness,
		Position1: fyne.NewPos(x1, y1), Position2: fyne.NewPos(x2, y2)})
}

// Chevron draws an arrowhead round a point. It points down, or else to the right.
func (p *Pen) Chevron(colour fyne.ThemeColorName, x, y float32, down bool) {
	for _, side := range []float32{-4, 4} {
		if down {
			p.Line(colour, 1.5, x+side, y-2, x, y+2)
		} else {
			p.Line(colour, 1.5, x-2, y+side, x+2, y)
		}
	}
}

// A Font is how a pen writes. The zero Font is body text.
type Font struct {
	Colour fyne.ThemeColorName
	Size   float32
	Bold   bool
	Align  fyne.TextAlign
}

// Small is the font of captions and axes.
var Small = Font{Colour: Dim, Size: 11}

// Centred returns the font, set in the middle of its width.
func (f Font) Centred() Font { return Font{f.Colour, f.Size, f.Bold, fyne.TextAlignCenter} }

// Right returns the font, set against the right of its width.
func (f Font) Right() Font { return Font{f.Colour, f.Size, f.Bold, fyne.TextAlignTrailing} }

// Write draws one line of text, cut to the width, with its middle at y.
func (p *Pen) Write(text string, font Font, x, y, width float32) {
	size, style := cmp.Or(font.Size, theme.TextSize()), fyne.TextStyle{Bold: font.Bold}
	line := &canvas.Text{Text: fit(text, width, size, style), Color: theme.Color(cmp.Or(font.Colour, Ink)),
		TextSize: size, TextStyle: style, Alignment: font.Align}
	height := line.MinSize().Height
	p.add(line, x, float32(int(y-height/2)), width, height)
}

// A Hotspot is a drawing that can be clicked, or reached with Tab and pressed with Enter or Space.
type Hotspot struct {
	Drawing
	OnTapped         func()
	hovered, focused bool
}

// NewHotspot returns a hotspot of at least the given height.
func NewHotspot(label string, height float32, draw func(*Pen), tapped func()) *Hotspot {
	h := &Hotspot{OnTapped: tapped}
	h.Label, h.minSize, h.draw = label, fyne.NewSize(0, height), func(p *Pen) {
		draw(p)
		if h.focused {
			p.border(Accent, 2, 5)
		} else if h.hovered {
			p.Fill(Accent, 0.08, 0, 0, p.Width, p.Height, 5)
		}
	}
	h.ExtendBaseWidget(h)
	return h
}

func (h *Hotspot) set(state *bool, on bool) {
	*state = on
	h.Refresh()
	NoteInput()
}

// Tapped implements [fyne.Tappable].
func (h *Hotspot) Tapped(*fyne.PointEvent) { h.OnTapped() }

// Cursor implements [desktop.Cursorable].
func (*Hotspot) Cursor() desktop.Cursor { return desktop.PointerCursor }

// MouseIn implements [desktop.Hoverable].
func (h *Hotspot) MouseIn(*desktop.MouseEvent) { h.set(&h.hovered, true) }

// MouseMoved implements [desktop.Hoverable].
func (*Hotspot) MouseMoved(*desktop.MouseEvent) {}

// MouseOut implements [desktop.Hoverable].
func (h *Hotspot) MouseOut() { h.set(&h.hovered, false) }

// FocusGained implements [fyne.Focusable].
func (h *Hotspot) FocusGained() {
	h.set(&h.focused, true)
	tookFocus(h)
}

// FocusLost implements [fyne.Focusable].
func (h *Hotspot) FocusLost() { h.set(&h.focused, false) }

// TypedRune implements [fyne.Focusable].
func (*Hotspot) TypedRune(rune) {}

// TypedKey implements [fyne.Focusable].
func (h *Hotspot) TypedKey(key *fyne.KeyEvent) { pressOrPassOn(h, key, h.OnTapped) }

func isEnter(key *fyne.KeyEvent) bool { return key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter }
