package document

import (
	"math"
	"strconv"
)

const (
	chartHeight = 58.0
	markedLimit = 60 // with more points than this, dots would hide the line
)

// A plot maps readings on to a rectangle of the page.
type plot struct {
	left, right, top, bottom float64
	low, high, step          float64
	points                   []Point
}

func (r *report) chart(c LineChart) {
	if c.Caption != "" {
		r.hold(r.across(pen{r.bold, tableSize, muted}, blockGap+1, c.Caption))
	}
	if len(c.Points) == 0 {
		r.paragraph(c.table().Empty, muted)
		return
	}
	top := r.reserve(chartHeight)
	p := newPlot(c)
	label := pen{r.regular, marginSize, muted}
	p.left = sideMargin + max(label.width(axisLabel(p.low)), label.width(axisLabel(p.high)), label.width(axisLabel(p.step))) + 4
	p.right, p.top, p.bottom = sideMargin+r.width-2, top+6, top+chartHeight-8
	r.valueAxis(p, label)
	r.dateAxis(p, label)
	r.series(p)
}

// newPlot chooses a scale that includes zero and runs in round steps.
func newPlot(c LineChart) plot {
	p := plot{points: c.inOrder(), high: max(c.Max, 0)}
	for _, point := range p.points {
		p.low, p.high = min(p.low, point.Value), max(p.high, point.Value)
	}
	if p.high-p.low < 1e-9 {
		p.high = 1
	}
	const mostSteps = 5
	rough := (p.high - p.low) / mostSteps
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, multiple := range []float64{1, 2, 5, 10} {
		p.step = multiple * power
		if p.step >= rough {
			break
		}
	}
	p.low, p.high = math.Floor(p.low/p.step)*p.step, math.Ceil(p.high/p.step)*p.step
	return p
}

func (p plot) x(point Point) float64 {
	first, last := p.points[0].At.Unix(), p.points[len(p.points)-1].At.Unix()
	if first == last {
		return (p.left + p.right) / 2
	}
	return p.left + (p.right-p.left)*float64(point.At.Unix()-first)/float64(last-first)
}

func (p plot) y(value float64) float64 {
	return p.bottom - (p.bottom-p.top)*(value-p.low)/(p.high-p.low)
}

// axisLabel hides the noise that adding up steps leaves in the last digits.
func axisLabel(value float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 10, 64), 64)
	return decimal(rounded).String()
}

func (r *report) valueAxis(p plot, label pen) {
	for n := int(math.Round(p.low / p.step)); n <= int(math.Round(p.high/p.step)); n++ {
		value, rule := float64(n)*p.step, hairline
		if n == 0 {
			rule = muted
		}
		text, y := axisLabel(value), p.y(value)
		r.line(rule, 0.2, p.left, y, p.right, y)
		r.text(label, p.left-3-label.width(text), y+0.9, text)
	}
}

// dateAxis labels the first and last readings, and any between that have room.
func (r *report) dateAxis(p plot, label pen) {
	const gap = 6
	place := func(point Point) (text string, left, right float64) {
		text = Date(point.At).String()
		width := label.width(text)
		left = min(max(p.x(point)-width/2, sideMargin), sideMargin+r.width-width)
		return text, left, left + width
	}
	last := len(p.points) - 1
	_, limit, _ := place(p.points[last])
	free := 0.0
	for i, point := range p.points {
		if text, left, right := place(point); i == last || left >= free && right+gap <= limit {
			r.line(muted, 0.2, p.x(point), p.bottom, p.x(point), p.bottom+1.2)
			r.text(label, left, p.bottom+4.6, text)
			free = right + gap
		}
	}
}

// series draws the line, and writes the latest value above its end.
func (r *report) series(p plot) {
	r.pdf.SetFillColor(accent.rgb())
	r.pdf.SetLineCapStyle("round")
	previous := p.points[0]
	for _, point := range p.points {
		r.line(accent, 0.5, p.x(previous), p.y(previous.Value), p.x(point), p.y(point.Value))
		if len(p.points) <= markedLimit {
			r.pdf.Circle(p.x(point), p.y(point.Value), 0.8, "F")
		}
		previous = point
	}
	r.pdf.SetLineCapStyle("butt")

	latest, text := pen{r.bold, tableSize, accent}, axisLabel(previous.Value)
	x := min(p.x(previous)-latest.width(text)/2, sideMargin+r.width-latest.width(text))
	r.text(latest, x, p.y(previous.Value)-2.2, text)
}
