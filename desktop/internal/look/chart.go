package look

import (
	"fmt"
	"strconv"
	"time"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

// Tile shows a count, and opens what it counts.
func Tile(tile view.Tile, open func()) *Hotspot {
	return NewHotspot(tile.Label, fyne.NewSize(0, 58), func(p *Pen) {
		p.Card()
		colour := ColorOf(tile.Tone)
		if tile.Count == 0 {
			colour = Dim
		}
		p.Write(evidence.Number(int64(tile.Count)), Type{Colour: colour, Size: 22, Bold: true}, 12, 21, p.Width-24)
		p.Write(tile.Label, Type{Size: 12}, 12, 44, p.Width-16)
	}, open)
}

// Bar shows a count as a labelled bar, against the largest of its fellows.
func Bar(tile view.Tile, largest int, open func()) *Hotspot {
	return NewHotspot(tile.Label, fyne.NewSize(0, 27), func(p *Pen) {
		length := (p.Width - 124) * float32(tile.Count) / float32(max(largest, 1))
		p.Write(tile.Label, Type{}, 6, p.Height/2, 76)
		p.Fill(barColour(tile.Tone), 0.85, 84, 7, length, p.Height-14, 2)
		p.Write(brief(tile.Count), Type{Bold: true}, 90+length, p.Height/2, 34)
	}, open)
}

func barColour(tone view.Tone) fyne.ThemeColorName {
	if tone == view.Neutral {
		return Accent
	}
	return ColorOf(tone)
}

// Heat shows a count as a cell whose colour deepens with it.
func Heat(tile view.Tile, largest int, open func()) *Hotspot {
	return NewHotspot(tile.Label, fyne.NewSize(0, 29), func(p *Pen) {
		if tile.Count == 0 {
			p.Fill(Rule, 0.4, 1, 1, p.Width-2, p.Height-2, 3)
			return
		}
		p.Fill(barColour(tile.Tone), 0.15+0.4*float32(tile.Count)/float32(largest), 1, 1, p.Width-2, p.Height-2, 3)
		p.Write(brief(tile.Count), Type{Bold: true, Size: 12, Align: fyne.TextAlignCenter}, 0, p.Height/2, p.Width)
	}, open)
}

// A Point is a value from a moment on. A Mark labels the moment on the chart.
type Point struct {
	At    time.Time
	Value int
	Mark  string
}

// RiskChart draws scores as steps, over the five bands, between two moments.
func RiskChart(points []Point, from, to time.Time) *Drawing {
	return NewDrawing(fyne.NewSize(0, 140), func(p *Pen) {
		const left, top = 28, 16
		right, bottom := p.Width-8, p.Height-20
		x := func(t time.Time) float32 {
			return left + (right-left)*float32(min(max(t.Sub(from).Hours()/max(to.Sub(from).Hours(), 1), 0), 1))
		}
		y := func(score int) float32 { return bottom - (bottom-top)*float32(min(max(score, 0), 100))/100 }
		p.Fill(ColorOf(view.Bad), 0.07, left, top, right-left, y(60)-top, 0)
		p.Fill(ColorOf(view.Warn), 0.07, left, y(60), right-left, y(40)-y(60), 0)
		for score := 0; score <= 100; score += 20 {
			p.Fill(Rule, 1, left, y(score), right-left, 1, 0)
			p.Write(strconv.Itoa(score), Caption(fyne.TextAlignTrailing), 0, y(score), left-4)
		}
		p.Write(day.Of(from).Long(), Caption(fyne.TextAlignLeading), left, p.Height-9, 100)
		p.Write(day.Of(to).Long(), Caption(fyne.TextAlignTrailing), right-100, p.Height-9, 100)
		for i, point := range points {
			next := Point{At: to, Value: point.Value}
			if i+1 < len(points) {
				next = points[i+1]
			}
			if next.At.Before(from) {
				continue
			}
			p.Line(Accent, 1.8, x(point.At), y(point.Value), x(next.At), y(point.Value))
			p.Line(Accent, 1.8, x(next.At), y(point.Value), x(next.At), y(next.Value))
			if point.Mark != "" && !point.At.Before(from) {
				p.Fill(ColorOf(view.Warn), 1, x(point.At), top-2, 1, bottom-top+2, 0)
				p.Write(point.Mark, Type{Colour: ColorOf(view.Warn), Size: 11, Align: fyne.TextAlignCenter}, x(point.At)-10, 6, 20)
			}
		}
		// The last score has a dot, since one made today has no line yet.
		if len(points) > 0 {
			p.Fill(Accent, 1, right-3, y(points[len(points)-1].Value)-3, 6, 6, 3)
		}
	})
}

// A ChartColumn is a value, how it reads, and what it is of.
type ChartColumn struct {
	Label, Text string
	Value       float64
	Tone        view.Tone
	// Current picks the column out from the rest.
	Current bool
}

// ColumnChart draws values as columns.
func ColumnChart(columns []ChartColumn) *Drawing {
	return NewDrawing(fyne.NewSize(0, 128), func(p *Pen) {
		largest, bottom, width := 1.0, p.Height-20, p.Width/float32(len(columns))
		for _, c := range columns {
			largest = max(largest, c.Value)
		}
		p.Fill(Rule, 1, 0, bottom, p.Width, 1, 0)
		for i, c := range columns {
			left, height, opacity := float32(i)*width, (bottom-20)*float32(max(c.Value, 0)/largest), float32(0.4)
			if c.Current {
				opacity = 1
			}
			p.Fill(barColour(c.Tone), opacity, left+width*0.18, bottom-height, width*0.64, height, 2)
			p.Write(c.Text, Type{Size: 11, Bold: c.Current, Align: fyne.TextAlignCenter}, left, bottom-height-9, width)
			p.Write(c.Label, Caption(fyne.TextAlignCenter), left, p.Height-9, width)
		}
	})
}

// Share shows how many of its possible points one input has given.
func Share(label string, points, possible float64) *Drawing {
	return NewDrawing(fyne.NewSize(0, 22), func(p *Pen) {
		track := p.Width - 230
		p.Write(label, Type{Bold: true}, 6, p.Height/2+2, 130)
		p.Fill(Rule, 1, 140, 10, track, 6, 3)
		p.Fill(Accent, 1, 140, 10, track*float32(min(points/max(possible, 0.01), 1)), 6, 3)
		p.Write(fmt.Sprintf("%.1f of %g", points, possible), Type{Align: fyne.TextAlignTrailing}, p.Width-86, p.Height/2+2, 80)
	})
}

// Badge is a word on a wash of its tone.
func Badge(cell view.Cell) *Drawing {
	width := fyne.MeasureText(cell.Text, 12, fyne.TextStyle{Bold: true}).Width + 20
	return NewDrawing(fyne.NewSize(width, 24), func(p *Pen) {
		p.Fill(ColorOf(cell.Tone), 0.13, 0, p.Height/2-11, width, 22, 11)
		p.Write(cell.Text, Type{Colour: ColorOf(cell.Tone), Size: 12, Bold: true, Align: fyne.TextAlignCenter}, 0, p.Height/2, width)
	})
}

// brief writes a count in at most four characters.
func brief(n int) string {
	switch {
	case n < 1000:
		return strconv.Itoa(n)
	case n < 9950:
		return fmt.Sprintf("%.1fk", float64(n)/1000)
	}
	return fmt.Sprintf("%.0fk", float64(n)/1000)
}
