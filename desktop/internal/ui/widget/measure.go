package widget

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

type letter struct {
	rune rune
	size float32
	bold bool
}

// letterWidths has each letter that has been measured. Fyne shapes every text that it measures,
// which is too slow for all the cells and trial cuts of a list. Only the UI thread uses it.
var letterWidths = map[letter]float32{}

func (l letter) width() float32 {
	width, known := letterWidths[l]
	if !known {
		width = fyne.MeasureText(string(l.rune), l.size, fyne.TextStyle{Bold: l.bold}).Width
		letterWidths[l] = width
	}
	return width
}

// roughWidth is the width of body text without its kerning, which seldom does anything but narrow it.
func roughWidth(text string) (width float32) {
	size := theme.TextSize()
	for _, r := range text {
		width += letter{r, size, false}.width()
	}
	return width
}

// fit returns text as one line of at most the given width.
func fit(text string, width, size float32, style fyne.TextStyle) string {
	text = oneLine(text)
	fits := func(s string) bool { return fyne.MeasureText(s, size, style).Width <= width }
	if fits(text) {
		return text
	}
	runes, kept := []rune(text), 0
	for used := (letter{'…', size, style.Bold}).width(); kept < len(runes); kept++ {
		used += letter{runes[kept], size, style.Bold}.width()
		if used > width {
			break
		}
	}
	for ; ; kept-- {
		if cut := strings.TrimRight(string(runes[:kept]), " ") + "…"; kept == 0 || fits(cut) {
			return cut
		}
	}
}
