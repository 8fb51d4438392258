package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A Drawing is a widget that a function draws afresh for each size and theme.
type Drawing struct {
	widget.BaseWidget
	// Label, if set, is what the drawing says, for whatever cannot see it.
	Label string
	least fyne.Size
	draw  func(*Pen)
}

// NewDrawing returns a drawing of at least the given size.
func NewDrawing(least fyne.Size, draw func(*Pen)) *Drawing {
	d := &Drawing{least: least, draw: draw}
	d.ExtendBaseWidget(d)
	return d
}

// CreateRenderer implements [fyne.Widget].
func (d *Drawing) CreateRenderer() fyne.WidgetRenderer { return &drawingRenderer{drawing: d} }

type drawingRenderer struct {
	drawing *Drawing
	pen     Pen
}

func (r *drawingRenderer) Layout(size fyne.Size) {
	r.pen = Pen{Size: size}
	r.drawing.draw(&r.pen)
}

func (r *drawingRenderer) Refresh() {
	r.Layout(r.drawing.Size())
	r.drawing.repaint()
}

func (r *drawingRenderer) MinSize() fyne.Size           { return r.drawing.least }
func (r *drawingRenderer) Objects() []fyne.CanvasObject { return r.pen.objects }
func (r *drawingRenderer) Destroy()                     {}

// Only an object that has been on a canvas can ask it to repaint, and a drawing's parts are always new.
func (d *Drawing) repaint() {
	for _, window := range fyne.CurrentApp().Driver().AllWindows() {
		window.Canvas().Refresh(d)
	}
}

// A Pen draws within a size.
type Pen struct {
	fyne.Size
	objects []fyne.CanvasObject
}

func (p *Pen) add(object fyne.CanvasObject, x, y, width, height float32) {
	object.Move(fyne.NewPos(x, y))
	object.Resize(fyne.NewSize(width, height))
	p.objects = append(p.objects, object)
}

// Fill draws a rectangle.
func (p *Pen) Fill(colour fyne.ThemeColorName, opacity, x, y, width, height, radius float32) {
	p.add(&canvas.Rectangle{FillColor: wash(colour, opacity), CornerRadius: radius}, x, y, width, height)
}

// Card draws a bordered surface over the whole size.
func (p *Pen) Card() {
	p.add(&canvas.Rectangle{FillColor: theme.Color(Surface), StrokeColor: theme.Color(Rule), StrokeWidth: 1, CornerRadius: 6}, 0, 0, p.Width, p.Height)
}

// Line draws a line.
func (p *Pen) Line(colour fyne.ThemeColorName, thickness, x1, y1, x2, y2 float32) {
	p.objects = append(p.objects, &canvas.Line{
		StrokeColor: theme.Color(colour), StrokeWidth: thickness, Position1: fyne.NewPos(x1, y1), Position2: fyne.NewPos(x2, y2),
	})
}

// A Type is how a pen writes. The zero Type is body text.
type Type struct {
	Colour fyne.ThemeColorName
	Size   float32
	Bold   bool
	Align  fyne.TextAlign
}

// Caption is small, dim type.
func Caption(align fyne.TextAlign) Type { return Type{Colour: Dim, Size: 11, Align: align} }

// Write draws one line of text, cut to the width, with its middle at y.
func (p *Pen) Write(text string, t Type, x, y, width float32) {
	if t.Colour == "" {
		t.Colour = Ink
	}
	if t.Size == 0 {
		t.Size = theme.TextSize()
	}
	style := fyne.TextStyle{Bold: t.Bold}
	line := &canvas.Text{Text: fit(text, width, t.Size, style), Color: theme.Color(t.Colour), TextSize: t.Size, TextStyle: style, Alignment: t.Align}
	height := line.MinSize().Height
	p.add(line, x, float32(int(y-height/2)), width, height)
}

// A Hotspot is a drawing that can be clicked, or reached with Tab and pressed with Enter or Space.
type Hotspot struct {
	Drawing
	OnTapped         func()
	hovered, focused bool
}

// NewHotspot returns a hotspot of at least the given size.
func NewHotspot(label string, least fyne.Size, draw func(*Pen), tapped func()) *Hotspot {
	h := &Hotspot{OnTapped: tapped}
	h.Label, h.least, h.draw = label, least, func(p *Pen) {
		draw(p)
		if h.focused {
			p.add(&canvas.Rectangle{StrokeColor: theme.Color(Accent), StrokeWidth: 2, CornerRadius: 5}, 0, 0, p.Width, p.Height)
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
	Touch()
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
	reveal(h)
}

// FocusLost implements [fyne.Focusable].
func (h *Hotspot) FocusLost() { h.set(&h.focused, false) }

// TypedRune implements [fyne.Focusable].
func (*Hotspot) TypedRune(rune) {}

// TypedKey implements [fyne.Focusable].
func (h *Hotspot) TypedKey(key *fyne.KeyEvent) { pressOrPassOn(h, key, h.OnTapped) }

func isEnter(key *fyne.KeyEvent) bool { return key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter }
