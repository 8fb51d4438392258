package widget

import (
	"fmt"

	"fyne.io/fyne/v2"
)

// A Progress shows how much of some work is done. Fyne's own bar looks full when it is empty.
type Progress struct {
	Drawing
	done, total int64
}

// NewProgress returns a bar for work whose size is not yet known.
func NewProgress() *Progress {
	bar := new(Progress)
	bar.minSize, bar.draw = fyne.NewSize(0, 22), func(p *Pen) {
		text := "Working…"
		if bar.total > 0 {
			text = fmt.Sprintf("%d%%", 100*min(bar.done, bar.total)/bar.total)
		}
		p.Meter(bar.done, bar.total, text, 72)
	}
	bar.ExtendBaseWidget(bar)
	return bar
}

// Set says how much is done. A total of 0 means that it is not known.
func (bar *Progress) Set(done, total int64) {
	bar.done, bar.total = done, total
	bar.Refresh()
}

// Meter draws a track across the size, filled in proportion, with text of the given width after it.
func (p *Pen) Meter(done, total int64, text string, textWidth float32) {
	const left, thickness = 6, 8
	length, top := p.Width-textWidth-3*left, (p.Height-thickness)/2
	p.Fill(Rule, 1, left, top, length, thickness, thickness/2)
	if done > 0 && total > 0 {
		p.Fill(Accent, 1, left, top, length*float32(min(done, total))/float32(total), thickness, thickness/2)
	}
	p.Write(text, Font{Bold: true}, p.Width-textWidth, p.Height/2, textWidth)
}
