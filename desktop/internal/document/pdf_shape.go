package document

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/bidi"
)

// maxOutlines bounds the characters that one PDF draws as outlines, each of which takes about 1 KB.
const maxOutlines = 200_000

// shapedEm is the size at which text is shaped, and so the unit of its positions.
const shapedEm = 1000

// A shaper sets the scripts that need joining, reordering or another font.
type shaper struct {
	fallback
	segmenter shaping.Segmenter
	harfbuzz  shaping.HarfbuzzShaper
	outlines  int // drawn so far
}

func rightToLeft(r rune) bool {
	direction, _ := bidi.LookupRune(r)
	return direction.Class() == bidi.R || direction.Class() == bidi.AL
}

// cutShaped splits a line at its first run of characters that must be shaped together.
// A right-to-left name takes in the spaces and figures between its words.
func (p pen) cutShaped(s string) (before, run, after string) {
	start := strings.IndexFunc(s, func(r rune) bool { return p.face.glyph(r).shaped })
	if start < 0 {
		return s, "", ""
	}
	backwards := rightToLeft([]rune(s[start:])[0])
	end := start
	for i, r := range s[start:] {
		at, joins := start+i, unicode.In(r, unicode.M, unicode.Cf)
		if at == start || joins && at == end || !joins && p.face.glyph(r).shaped && rightToLeft(r) == backwards {
			end = at + len(string(r))
		} else if !backwards || unicode.IsLetter(r) {
			break
		}
	}
	return s[:start], s[start:end], s[end:]
}

// shaped draws a run as outlines, on the baseline y, and returns its width. The run
// is also given as text, so that it can be searched for and copied.
func (r *report) shaped(p pen, x, y float64, run string) (width float64) {
	text := []rune(run)
	input := shaping.Input{Text: text, RunEnd: len(text), Size: fixed.I(shapedEm), Direction: di.DirectionLTR}
	if rightToLeft(text[0]) {
		input.Direction = di.DirectionRTL
	}
	parts := r.shaper.segmenter.Split(input, &r.shaper.fallback)
	if rightToLeft(text[0]) {
		slices.Reverse(parts)
	}
	for _, part := range parts {
		reached := r.outline(p, x+width, y, part)
		letters := text[part.RunStart:part.RunEnd]
		if part.Direction.Progression() == di.FromTopLeft {
			r.standIn(p, x+width, y, reached, letters)
		} else {
			// A viewer works out the order of right-to-left letters from where each one is.
			each := reached / float64(len(letters))
			for i := range slices.Backward(letters) {
				r.standIn(p, x+width+reached-float64(i+1)*each, y, each, letters[i:i+1])
			}
		}
		width += reached
	}
	return width
}

// missingWarning says that some characters have no font, or is empty.
func (s *shaper) missingWarning() string {
	if len(s.missing) == 0 {
		return ""
	}
	return fmt.Sprintf("This computer has no font for some characters, starting with %U, so the PDF shows their "+
		"code points "+
		"in square brackets. Install a font for them, or save it as XLSX, CSV or Markdown.", s.missing[0])
}
