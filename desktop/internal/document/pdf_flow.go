package document

import "slices"

// A strip is text in boxes side by side: a paragraph, a heading or a table's
// row. It is the unit that flows down the pages. Lengths are in millimetres.
type strip struct {
	boxes   []box
	before  float64 // space above, dropped at the top of a page
	padding float64 // above and below the text, inside the fill

	fill, bar, rule colour // behind, down the left edge, and underneath

	// flows lets the strip break at the foot of a page. Otherwise it breaks
	// only if it would not fit on a page of its own.
	flows bool

	// drawn, if set, is told where the strip's top edge landed.
	drawn func(y float64)
}

type box struct {
	x, width float64
	pen      pen
	right    bool
	lines    []string
}

func newBox(p pen, x, width float64, text string) box {
	return box{x: x, width: width, pen: p, lines: p.wrap(text, width)}
}

// extent returns the number of lines in the strip, and the height of each.
func (s strip) extent() (lines int, leading float64) {
	for _, b := range s.boxes {
		lines, leading = max(lines, len(b.lines)), max(leading, b.pen.leading())
	}
	return lines, leading
}

func (s strip) height() float64 {
	lines, leading := s.extent()
	return float64(lines)*leading + 2*s.padding
}

func (s strip) split(lines int) (head, rest strip) {
	head, rest = s, s
	head.boxes, rest.boxes = slices.Clone(s.boxes), slices.Clone(s.boxes)
	for i, b := range s.boxes {
		at := min(lines, len(b.lines))
		head.boxes[i].lines, rest.boxes[i].lines = b.lines[:at], b.lines[at:]
	}
	head.rule, rest.drawn = noFill, nil
	return head, rest
}

// hold keeps a heading back until what follows it is placed, so that it is
// never the last thing on a page.
func (r *report) hold(s strip) {
	r.held = append(r.held, s)
	if r.heldHeight() > r.pageHeight()/2 {
		r.release()
	}
}

// release places held headings without waiting for what follows them.
func (r *report) release() {
	held := r.held
	r.held = nil
	for _, s := range held {
		r.place(s)
	}
}

func (r *report) heldHeight() float64 {
	height := 0.0
	for _, s := range r.held {
		height += s.before + s.height()
	}
	return height
}

func (r *report) pageHeight() float64 { return r.bottom - topMargin }

// room is the height left on this page once the held headings are drawn.
func (r *report) room() float64 { return r.bottom - r.y - r.heldHeight() }

// place draws s below the held headings, on as many pages as it takes.
func (r *report) place(s strip) {
	const fewestLines = 2 // on either side of a break
	for fresh := r.y == topMargin; s.before+s.height() > r.room(); fresh = true {
		lines, leading := s.extent()
		fit := min(int((r.room()-s.before-2*s.padding)/leading), lines-fewestLines)
		tall := s.height() > r.pageHeight()-r.heldHeight()
		if fit >= fewestLines && (s.flows || tall || fresh) {
			var head strip
			head, s = s.split(fit)
			r.drawHeld()
			r.draw(head)
		}
		r.newPage()
		if r.header != nil && len(r.held) == 0 {
			r.held = []strip{*r.header}
		}
	}
	r.drawHeld()
	r.draw(s)
}

// reserve returns the top of an unbroken space below the held headings.
func (r *report) reserve(height float64) float64 {
	if height > r.room() {
		r.newPage()
	}
	r.drawHeld()
	r.y += height
	return r.y - height
}

func (r *report) newPage() {
	r.pdf.AddPage()
	r.y = topMargin
}

func (r *report) drawHeld() {
	for _, s := range r.held {
		r.draw(s)
	}
	r.held = nil
}

func (r *report) draw(s strip) {
	if r.y > topMargin {
		r.y += s.before
	}
	if s.drawn != nil {
		s.drawn(r.y)
	}
	r.paint(s, r.y)
	r.y += s.height()
}

// paint draws s with its top edge at y, outside the flow.
func (r *report) paint(s strip, y float64) {
	height := s.height()
	r.rectangle(s.fill, sideMargin, y, r.width, height)
	r.rectangle(s.bar, sideMargin, y, 1.1, height)
	r.line(s.rule, 0.2, sideMargin, y+height, sideMargin+r.width, y+height)
	_, leading := s.extent()
	for _, b := range s.boxes {
		for i, line := range b.lines {
			x := b.x
			if b.right {
				x += b.width - b.pen.width(line)
			}
			const baseline = 0.73 // of the way down a line
			r.text(b.pen, x, y+s.padding+(float64(i)+baseline)*leading, line)
		}
	}
}

// text draws printable text that starts at x, on the baseline y.
func (r *report) text(p pen, x, y float64, s string) {
	for s != "" {
		plain, run, rest := p.cutShaped(s)
		if plain != "" {
			r.use(p)
			r.pdf.Text(x, y, plain)
		}
		if run != "" {
			x += p.width(plain)
			x += r.shaped(p, x, y, run)
		}
		s = rest
	}
}

func (r *report) use(p pen) {
	if p != r.pen {
		r.pdf.SetFont(p.face.name, "", p.size)
		r.pdf.SetTextColor(p.colour.rgb())
		r.pen = p
	}
}

func (r *report) rectangle(c colour, x, y, width, height float64) {
	if c != noFill {
		r.pdf.SetFillColor(c.rgb())
		r.pdf.Rect(x, y, width, height, "F")
	}
}

func (r *report) line(c colour, thickness, x1, y1, x2, y2 float64) {
	if c != noFill {
		r.pdf.SetDrawColor(c.rgb())
		r.pdf.SetLineWidth(thickness)
		r.pdf.Line(x1, y1, x2, y2)
	}
}

// turnTo goes back to add to a page, whose font and fill are not the ones that
// fpdf remembers.
func (r *report) turnTo(page int) {
	r.pdf.SetPage(page)
	r.pdf.SetFillColor(white.rgb())
	r.pen = pen{}
}
