package document

import (
	"fmt"
	"math"
)

// A docxChart is a chart that the word processor draws, so that it stays sharp at any size.
type docxChart struct {
	Name, Caption string
	Number        int
	// Width and Height are in the format's units of 1/36,000 mm.
	Width, Height int
	// Days count as a spreadsheet's do.
	Days, Values       []float64
	DayAxis, ValueAxis docxAxis
	Marked             bool
}

type docxAxis struct{ Low, High, Step float64 }

func (x *docx) chart(c LineChart) error {
	if c.Caption != "" {
		x.paragraph("Caption", runs("", c.Caption))
	}
	if len(c.Points) == 0 {
		x.paragraph("BodyText", runs("", c.table().Empty))
		return nil
	}
	const unit, unixEpochDay, daySeconds, dateSteps = 36_000, 25_569, 86_400, 5
	p, number := newPlot(c), len(x.Charts)+1
	chart := docxChart{
		Name: fmt.Sprint("chart", number), Caption: oneLine(c.Caption), Number: number,
		Width: int(x.page.width * unit), Height: chartHeight * unit,
		ValueAxis: docxAxis{p.low, p.high, p.step}, Marked: len(p.points) <= markedLimit,
	}
	for _, point := range p.points {
		_, offset := point.At.Zone()
		chart.Days = append(chart.Days, unixEpochDay+float64(point.At.Unix()+int64(offset))/daySeconds)
		chart.Values = append(chart.Values, point.Value)
	}
	first := math.Floor(chart.Days[0])
	step := max(math.Ceil((chart.Days[len(chart.Days)-1]-first)/dateSteps), 1)
	chart.DayAxis = docxAxis{first, first + dateSteps*step, step}
	x.Charts = append(x.Charts, chart)
	return docxParts.ExecuteTemplate(&x.Body, "drawing", chart)
}
