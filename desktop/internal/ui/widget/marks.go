package widget

import (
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
	var text string
	var matches [][2]int
	for _, piece := range pieces {
		start := len(text)
		text += oneLine(piece.Text)
		if piece.Matched {
			matches = append(matches, [2]int{start, len(text)})
		}
	}
	for _, l := range linesOf(p, text, width) {
		x := func(offset int) float32 {
			return min(textWidth(l.text[:min(max(offset-l.start, 0), len(l.text))]), width-cellMargins)
		}
		for _, match := range matches {
			if from, to := x(match[0]), x(match[1]); from < to {
				p.Fill(theme.ColorNameWarning, 0.28, left+5+from, l.y-lineHeight/2, to-from+2, lineHeight, 3)
			}
		}
	}
}
