package document

import (
	"fmt"
	"io"
	"strings"

	"codeberg.org/go-pdf/fpdf"
)

// A PDF is laid out in memory, and is meant to be read. Beyond these limits
// [Write] returns [ErrTooLarge], having written nothing.
const (
	MaxPDFRows        = 50_000 // in all of a document's tables together
	MaxPDFColumns     = 24
	MaxPDFFooterLines = 10
)

const producer = "Counterfoil"

// Lengths are in millimetres, and type sizes in points.
const (
	sideMargin = 18.0
	topMargin  = 24.0
	blockGap   = 3.2
	bodySize   = 9.5
)

// A report is a PDF being laid out.
type report struct {
	pdf *fpdf.Fpdf
	faces
	shaper *shaper
	pen    pen // the last one used

	width, bottom float64 // of the area that text flows through
	y             float64

	held     []strip // headings waiting for what follows them
	header   *strip  // repeated on each page of the current table
	rows     int     // in the tables so far
	contents []*entry
	headings int // how many of contents the body has reached
}

func writePDF(w io.Writer, d Document) (warning string, err error) {
	r, err := newReport(d)
	if err != nil {
		return "", err
	}
	footer, err := r.makeRoomForFooter(d.Footer)
	if err != nil {
		return "", err
	}
	r.newPage()
	r.title(d)
	if d.Contents {
		r.listContents(d.Sections)
	}
	for _, section := range d.Sections {
		r.heading(section.Heading, sectionLevel)
		if err := section.eachBlock(r.block); err != nil {
			return "", err
		}
	}
	r.release()
	if len(r.shaper.missing) > 0 {
		r.paragraph("The computer that made this file has no font for some characters, "+
			"so each is shown by its Unicode code point, in square brackets.", muted)
	}
	r.numberContents()
	r.fillMargins(d, footer)
	if r.shaper.outlines > maxOutlines {
		return "", fmt.Errorf("%w: a PDF holds at most %s characters of scripts such as Chinese and Arabic",
			ErrTooLarge, Int(maxOutlines))
	}
	return r.shaper.missingWarning(), r.pdf.Output(w)
}

func newReport(d Document) (*report, error) {
	orientation := fpdf.OrientationPortrait
	if d.Landscape {
		orientation = fpdf.OrientationLandscape
	}
	pdf := fpdf.New(orientation, fpdf.UnitMillimeter, fpdf.PageSizeA4, "")
	pdf.SetAutoPageBreak(false, 0)
	pdf.SetCatalogSort(true)
	pdf.SetCreationDate(d.Created.UTC())
	pdf.SetModificationDate(d.Created.UTC())
	pdf.SetProducer(producer, false)
	pdf.SetLang("en-GB")
	pdf.SetTitle(metadata(d.Title), true)

	set, err := embedFaces(pdf)
	if err != nil {
		return nil, err
	}
	s := new(shaper)
	set.regular.fallback, set.bold.fallback = &s.fallback, &s.fallback
	width, _ := pdf.GetPageSize()
	return &report{pdf: pdf, faces: set, shaper: s, width: width - 2*sideMargin}, nil
}

// metadata prepares text that the viewer shows in its own fonts. fpdf garbles
// characters beyond 16 bits there too.
func metadata(s string) string {
	return reveal(oneLine(s), func(r rune) bool { return r > 0xFFFF })
}

func (r *report) block(block Block) error {
	switch block := block.(type) {
	case Paragraph:
		r.paragraph(string(block), ink)
	case Subheading:
		r.heading(string(block), subheadingLevel)
	case Bullets:
		r.bullets(block)
	case Callout:
		r.callout(block)
	case Facts:
		r.facts(block)
	case Table:
		return r.table(block)
	case LineChart:
		r.chart(block)
	}
	return nil
}

// across returns text set over the full width of the page.
func (r *report) across(p pen, before float64, text string) strip {
	return strip{boxes: []box{newBox(p, sideMargin, r.width, text)}, before: before}
}

func (r *report) paragraph(text string, c colour) {
	if strings.TrimSpace(text) == "" {
		return
	}
	s := r.across(pen{r.regular, bodySize, c}, blockGap, text)
	s.flows = true
	r.place(s)
}

func (r *report) bullets(items Bullets) {
	const indent = 6
	before := blockGap
	for _, item := range items {
		r.place(strip{before: before, flows: true, boxes: []box{
			newBox(pen{r.bold, bodySize, accent}, sideMargin+1.5, indent, "•"),
			newBox(pen{r.regular, bodySize, ink}, sideMargin+indent, r.width-indent, item),
		}})
		before = 1.2
	}
}

func (r *report) callout(c Callout) {
	const inset = 5
	shade, tint := c.Tone.colours()
	text := newBox(pen{r.regular, bodySize + 0.5, ink}, sideMargin+inset, r.width-2*inset, c.Text)
	r.place(strip{boxes: []box{text}, before: blockGap + 1, padding: 3, fill: tint, bar: shade})
	r.y++
}

func (r *report) facts(facts Facts) {
	const gutter, narrowest, widest = 5, 36, 58
	label := pen{r.regular, 9, muted}
	labelWidth := float64(narrowest)
	for _, fact := range facts {
		labelWidth = min(max(labelWidth, label.width(label.printable(fact.Label))), widest)
	}
	before := blockGap - 1
	for _, fact := range facts {
		value := pen{r.regular, 9, ink}
		if fact.Mono {
			value = r.monospaced(value, fact.Value)
		}
		r.place(strip{before: before, padding: 1.3, rule: hairline, boxes: []box{
			newBox(label, sideMargin, labelWidth, fact.Label),
			newBox(value, sideMargin+labelWidth+gutter, r.width-labelWidth-gutter, fact.Value),
		}})
		before = 0
	}
}

// monospaced returns the fixed-width match for p, unless that face, which has
// fewer letters, would print text less well.
func (r *report) monospaced(p pen, text string) pen {
	mono := pen{r.mono, p.size * 0.9, p.colour}
	if len(mono.printable(text)) > len(p.printable(text)) {
		return p
	}
	return mono
}
