package document

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusanscondensed"
	"codeberg.org/go-fonts/dejavu/dejavusanscondensedbold"
	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

const millimetresPerPoint = 25.4 / 72

// A face is an embedded font, with the measurements taken from it so far.
type face struct {
	name   string
	font   *sfnt.Font
	buffer sfnt.Buffer
	glyphs map[rune]glyph
	// fallback is nil for the fixed-width face, which gives way to another instead.
	fallback *fallback
}

type glyph struct {
	printable bool
	shaped    bool    // it is drawn as an outline, since fpdf cannot set it
	advance   float64 // in ems
}

type faces struct{ regular, bold, mono *face }

func embedFaces(pdf *fpdf.Fpdf) (faces, error) {
	var set faces
	for _, file := range []struct {
		face **face
		name string
		ttf  []byte
	}{
		{&set.regular, "dejavusans", dejavusanscondensed.TTF},
		{&set.bold, "dejavusansbold", dejavusanscondensedbold.TTF},
		{&set.mono, "dejavusansmono", dejavusansmono.TTF},
	} {
		parsed, err := sfnt.Parse(file.ttf)
		if err != nil {
			return faces{}, fmt.Errorf("read font %s: %w", file.name, err)
		}
		// fpdf writes into the bytes that it is given as it subsets them.
		pdf.AddUTF8FontFromBytes(file.name, "", bytes.Clone(file.ttf))
		*file.face = &face{name: file.name, font: parsed, glyphs: map[rune]glyph{}}
	}
	return set, pdf.Error()
}

func (f *face) glyph(r rune) glyph {
	g, ok := f.glyphs[r]
	if !ok {
		g = f.measure(r)
		if !g.printable {
			g = f.borrow(r)
		}
		f.glyphs[r] = g
	}
	return g
}

// measure counts as unprintable what fpdf would get wrong: it addresses only
// 16 bits of Unicode, and would spell a right-to-left name backwards.
func (f *face) measure(r rune) glyph {
	if r > 0xFFFF || rightToLeft(r) {
		return glyph{}
	}
	index, err := f.font.GlyphIndex(&f.buffer, r)
	if err != nil || index == 0 {
		return glyph{}
	}
	const em = 1000
	advance, err := f.font.GlyphAdvance(&f.buffer, index, fixed.I(em), font.HintingNone)
	return glyph{printable: err == nil, advance: float64(advance.Round()) / em}
}

// borrow measures a character in a fallback font, as it is when it stands alone.
func (f *face) borrow(r rune) glyph {
	if f.fallback == nil {
		return glyph{}
	}
	other := f.fallback.faceFor(r)
	if other == nil {
		return glyph{}
	}
	id, _ := other.NominalGlyph(r)
	return glyph{printable: true, shaped: true, advance: float64(other.HorizontalAdvance(id)) / float64(other.Upem())}
}

// A pen is how a piece of text is set. Its size is in points.
type pen struct {
	face   *face
	size   float64
	colour colour
}

// leading is the distance between lines, in millimetres. Large type needs
// proportionally less.
func (p pen) leading() float64 { return (p.size*1.1 + 2.8) * millimetresPerPoint }

func (p pen) advance(r rune) float64 { return p.face.glyph(r).advance * p.size * millimetresPerPoint }

func (p pen) width(s string) float64 {
	width := 0.0
	for _, r := range s {
		width += p.advance(r)
	}
	return width
}

var tabsAndSoftHyphens = strings.NewReplacer("\t", " ", "\u00AD", "")

// printable returns s in characters that the pen has. Accents are composed,
// since nothing would position a separate one over its letter.
func (p pen) printable(s string) string {
	s = norm.NFC.String(tabsAndSoftHyphens.Replace(strings.TrimSpace(clean(s))))
	return reveal(s, func(r rune) bool { return r != '\n' && !p.face.glyph(r).printable })
}

// wrap makes s printable and breaks it into lines, of which there is at least one.
func (p pen) wrap(s string, width float64) []string {
	var lines []string
	for rest := range strings.SplitSeq(p.printable(s), "\n") {
		for {
			end := p.lineEnd(rest, width)
			lines = append(lines, strings.TrimRight(rest[:end], " "))
			rest = strings.TrimLeft(rest[end:], " ")
			if rest == "" {
				break
			}
		}
	}
	return lines
}

// lineEnd returns how many bytes of s go on a line: up to the last natural
// break that fits or, in a hash, as many as fit. No hyphen is added, because a
// reader could not tell it from the data.
func (p pen) lineEnd(s string, width float64) int {
	const rounding = 1e-6
	lastBreak, previous := 0, rune(0)
	for i, r := range s {
		if r == ' ' || previous == '-' && i > 1 && unicode.IsLetter(r) || previous == ']' && r == '[' {
			lastBreak = i
		}
		width -= p.advance(r)
		if width < -rounding && i > 0 && p.advance(r) > 0 {
			if lastBreak > 0 {
				return lastBreak
			}
			return i
		}
		previous = r
	}
	return len(s)
}
