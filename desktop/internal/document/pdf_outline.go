package document

import (
	"fmt"
	"strings"
	"unicode/utf16"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/shaping"
)

// outline draws text of one font, script and direction, and returns its width.
func (r *report) outline(p pen, x, y float64, part shaping.Input) (width float64) {
	var path strings.Builder
	var reached float32
	scale := shapedEm / float32(part.Face.Upem())
	for _, g := range r.shaper.harfbuzz.Shape(part).Glyphs {
		r.shaper.outlines++
		if outline, ok := part.Face.GlyphData(g.GlyphID).(font.GlyphOutline); ok && r.shaper.outlines <= maxOutlines {
			trace(&path, outline, scale, reached+float32(g.XOffset.Round()), float32(g.YOffset.Round()))
		}
		reached += float32(g.XAdvance.Round())
	}
	_, height := r.pdf.GetPageSize()
	red, green, blue := p.colour.rgb()
	unit := p.size / shapedEm
	if path.Len() > 0 {
		r.pdf.RawWriteStr(fmt.Sprintf("q %.3f %.3f %.3f rg %.5f 0 0 %.5f %.2f %.2f cm\n%sf Q",
			float64(red)/255, float64(green)/255, float64(blue)/255, unit, unit,
			x/millimetresPerPoint, (height-y)/millimetresPerPoint, &path))
	}
	return float64(reached) * unit * millimetresPerPoint
}

// standIn lays invisible text of the right width over outlines, and says what it stands for.
func (r *report) standIn(p pen, x, y, width float64, text []rune) {
	var actual strings.Builder
	for _, unit := range utf16.Encode(text) {
		fmt.Fprintf(&actual, "%04X", unit)
	}
	r.use(p)
	r.pdf.RawWriteStr(fmt.Sprintf("q 3 Tr %.1f Tz /Span <</ActualText <FEFF%s>>> BDC", 100*width/p.advance('x'),
		&actual))
	r.pdf.Text(x, y, "x")
	r.pdf.RawWriteStr("EMC Q")
}

// trace writes a glyph's outline as a PDF path.
func trace(path *strings.Builder, outline font.GlyphOutline, scale, x, y float32) {
	write := func(operator string, points ...font.SegmentPoint) {
		for _, p := range points {
			fmt.Fprintf(path, "%.0f %.0f ", x+p.X*scale, y+p.Y*scale)
		}
		path.WriteString(operator + "\n")
	}
	// PDF has only cubic curves, whose controls lie two thirds of the way to a quadratic's one.
	towards := func(from, to font.SegmentPoint) font.SegmentPoint {
		return font.SegmentPoint{X: from.X + (to.X-from.X)*2/3, Y: from.Y + (to.Y-from.Y)*2/3}
	}
	var last font.SegmentPoint
	for _, segment := range outline.Segments {
		points := segment.ArgsSlice()
		switch segment.Op {
		case opentype.SegmentOpMoveTo:
			write("m", points...)
		case opentype.SegmentOpLineTo:
			write("l", points...)
		case opentype.SegmentOpQuadTo:
			write("c", towards(last, points[0]), towards(points[1], points[0]), points[1])
		case opentype.SegmentOpCubeTo:
			write("c", points...)
		}
		last = points[len(points)-1]
	}
}
