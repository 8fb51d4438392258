package widget

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"example.com/counterfoil/shared/words"
)

func (g *Grid) drawMarks(p *Pen, row int) {
	if g.Marks == nil {
		return
	}
	lefts, widths := weightsOf(g.columns).spans(p.Width - gutter)
	for column := range g.columns {
		highlight(p, g.Marks(row, column), lefts[column], widths[column])
	}
}

// highlight tints the ground under the matched pieces of a cell's text, as far as they are in sight.
func highlight(p *Pen, pieces []words.Piece, left, width float32) {
	measure := func(text string) float32 {
		return min(fyne.MeasureText(Plain(text), theme.TextSize(), fyne.TextStyle{}).Width, width-10)
	}
	before := ""
	for _, piece := range pieces {
		if piece.Matched {
			if from, to := measure(before), measure(before+piece.Text); from < to {
				p.Fill(theme.ColorNameWarning, 0.28, left+5+from, 4, to-from+2, p.Height-8, 3)
			}
		}
		before += piece.Text
	}
}
