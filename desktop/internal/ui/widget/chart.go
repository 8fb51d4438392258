package widget

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

// Tile shows a count, and opens what it counts.
func Tile(tile view.Tile, open func()) *Hotspot {
	return NewHotspot(tile.Label, 58, func(p *Pen) {
		p.Card()
		colour := If(tile.Count == 0, Dim, ColorOf(tile.Tone))
		p.Write(evidence.Number(int64(tile.Count)), Font{Colour: colour, Size: 22, Bold: true}, 12, 21, p.Width-24)
		p.Write(tile.Label, Font{Size: 12}, 12, 44, p.Width-16)
	}, open)
}

// Bar shows a count as a labelled bar, against the largest in its chart.
func Bar(tile view.Tile, largest int, open func()) *Hotspot {
	return NewHotspot(tile.Label, 27, func(p *Pen) {
		length := (p.Width - 124) * float32(tile.Count) / float32(max(largest, 1))
		p.Write(tile.Label, Font{}, 6, p.Height/2, 76)
		p.Fill(fillColour(tile.Tone), 0.85, 84, 7, length, p.Height-14, 2)
		p.Write(shortCount(tile.Count), Font{Bold: true}, 90+length, p.Height/2, 34)
	}, open)
}

func fillColour(tone view.Tone) fyne.ThemeColorName {
	return If(tone == view.Neutral, Accent, ColorOf(tone))
}

// Largest returns the greatest of the tiles' counts.
func Largest(tiles []view.Tile) int {
	return slices.MaxFunc(tiles, func(a, b view.Tile) int { return a.Count - b.Count }).Count
}

// HeatMap shows rows of counts as cells whose colour deepens with the count. Each opens what it counts.
func HeatMap(tiles [][]view.Tile, rowLabels, columnLabels []string, open func(view.Query)) *Container {
	weights, largest := append([]float32{92}, Even(len(columnLabels))...), Largest(slices.Concat(tiles...))
	grid, footer := Column(), Across(weights, Stack())
	for i, row := range tiles {
		cells := Across(weights, Caption(rowLabels[i], Font{Size: 12}))
		for _, tile := range row {
			cells.Add(heatCell(tile, largest, func() { open(tile.Query) }))
		}
		grid.Add(cells)
	}
	for _, label := range columnLabels {
		footer.Add(Caption(label, Small.Centred()))
	}
	return Column(grid, footer)
}

func heatCell(tile view.Tile, largest int, open func()) *Hotspot {
	return NewHotspot(tile.Label, 29, func(p *Pen) {
		if tile.Count == 0 {
			p.Fill(Rule, 0.4, 1, 1, p.Width-2, p.Height-2, 3)
			return
		}
		opacity := 0.15 + 0.4*float32(tile.Count)/float32(largest)
		p.Fill(fillColour(tile.Tone), opacity, 1, 1, p.Width-2, p.Height-2, 3)
		p.Write(shortCount(tile.Count), Font{Bold: true, Size: 12}.Centred(), 0, p.Height/2, p.Width)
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
			p.Write(strconv.Itoa(score), Small.Right(), 0, y(score), left-4)
		}
		p.Write(day.Of(from).Long(), Small, left, p.Height-9, 100)
		p.Write(day.Of(to).Long(), Small.Right(), right-100, p.Height-9, 100)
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
				p.Write(point.Mark, Font{Colour: ColorOf(view.Warn), Size: 11}.Centred(), x(point.At)-10, 6, 20)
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
			left, height := float32(i)*width, (bottom-20)*float32(max(c.Value, 0)/largest)
			opacity := If[float32](c.Current, 1, 0.4)
			p.Fill(fillColour(c.Tone), opacity, left+width*0.18, bottom-height, width*0.64, height, 2)
			p.Write(c.Text, Font{Size: 11, Bold: c.Current}.Centred(), left, bottom-height-9, width)
			p.Write(c.Label, Small.Centred(), left, p.Height-9, width)
		}
	})
}

// Share shows how many of its possible points one input has given.
func Share(label string, points, possible float64) *Drawing {
	return NewDrawing(fyne.NewSize(0, 22), func(p *Pen) {
		track := p.Width - 230
		p.Write(label, Font{Bold: true}, 6, p.Height/2+2, 130)
		p.Fill(Rule, 1, 140, 10, track, 6, 3)
		p.Fill(Accent, 1, 140, 10, track*float32(min(points/max(possible, 0.01), 1)), 6, 3)
		p.Write(fmt.Sprintf("%.1f of %g", points, possible), Font{}.Right(), p.Width-86, p.Height/2+2, 80)
	})
}

// Badge is a word on a tint of its tone.
func Badge(cell view.Cell) *Drawing {
	width := fyne.MeasureText(cell.Text, 12, fyne.TextStyle{Bold: true}).Width + 20
	return NewDrawing(fyne.NewSize(width, 24), func(p *Pen) {
		p.Fill(ColorOf(cell.Tone), 0.13, 0, p.Height/2-11, width, 22, 11)
		p.Write(cell.Text, Font{Colour: ColorOf(cell.Tone), Size: 12, Bold: true}.Centred(), 0, p.Height/2, width)
	})
}

// shortCount writes a count in at most four characters.
func shortCount(n int) string {
	switch {
	case n < 1000:
		return strconv.Itoa(n)
	case n < 9950:
		return fmt.Sprintf("%.1fk", float64(n)/1000)
	}
	return fmt.Sprintf("%.0fk", float64(n)/1000)
}
