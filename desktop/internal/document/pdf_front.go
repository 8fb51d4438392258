package document

import (
	"fmt"
	"strconv"
	"strings"
)

const (
	sectionLevel = iota
	subheadingLevel
)

// A spot is a height on a page.
type spot struct {
	page int
	y    float64
}

// An entry is a line in the table of contents. Its page number is added once
// the body has been laid out.
type entry struct {
	line           strip
	level          int
	listed, target spot
}

func (r *report) title(d Document) {
	size := 19.0
	if d.Contents {
		size, r.y = 26, r.y+r.pageHeight()/12
	}
	if d.Title != "" {
		r.rectangle(accent, sideMargin, r.y-4, 22, 1.4)
		r.place(r.across(pen{r.bold, size, ink}, 0, d.Title))
	}
	if d.Subtitle != "" {
		r.place(r.across(pen{r.regular, size/4 + 6.5, accent}, 1, d.Subtitle))
	}
	if !d.Created.IsZero() {
		r.place(r.across(pen{r.regular, 9, muted}, 1.5, "Created "+Time(d.Created).String()))
	}
}

func (r *report) headingStrip(text string, level int) strip {
	if level == subheadingLevel {
		return r.across(pen{r.bold, 10.5, ink}, 6, text)
	}
	s := r.across(pen{r.bold, 13.5, accent}, 9, text)
	s.padding, s.rule = 1, accent
	return s
}

func (r *report) heading(text string, level int) {
	text = oneLine(text)
	if text == "" {
		return
	}
	s := r.headingStrip(text, level)
	if r.headings < len(r.contents) {
		e := r.contents[r.headings]
		r.headings++
		s.drawn = func(y float64) {
			e.target = spot{r.pdf.PageNo(), y}
			r.pdf.Bookmark(metadata(text), e.level, y)
		}
	}
	r.hold(s)
}

// listContents lists the headings in the order that the body will meet them,
// and ends the page.
func (r *report) listContents(sections []Section) {
	for _, section := range sections {
		level := sectionLevel
		if r.addEntry(section.Heading, level) {
			level = subheadingLevel
		}
		for _, block := range section.Blocks {
			if subheading, ok := block.(Subheading); ok {
				r.addEntry(string(subheading), level)
			}
		}
	}
	if len(r.contents) == 0 {
		return
	}
	r.y += 8
	r.hold(r.headingStrip("Contents", sectionLevel))
	for _, e := range r.contents {
		r.place(e.line)
	}
	r.newPage()
}

func (r *report) addEntry(text string, level int) bool {
	text = oneLine(text)
	if text == "" {
		return false
	}
	const numberWidth = 16
	p, indent, before := pen{r.bold, 10, ink}, 0.0, 3.0
	if level == subheadingLevel {
		p, indent, before = pen{r.regular, bodySize, ink}, 5, 1
	}
	e := &entry{level: level}
	e.line = strip{
		boxes:  []box{newBox(p, sideMargin+indent, r.width-indent-numberWidth, text)},
		before: before,
		drawn:  func(y float64) { e.listed = spot{r.pdf.PageNo(), y} },
	}
	r.contents = append(r.contents, e)
	return true
}

// numberContents gives each entry its leader dots, page number and link.
func (r *report) numberContents() {
	last := r.pdf.PageCount()
	for _, e := range r.contents {
		r.turnTo(e.listed.page)
		text := e.line.boxes[0]
		dots := pen{r.regular, bodySize, muted}
		gap := sideMargin + r.width - 10 - text.x - text.pen.width(text.lines[0])
		r.paint(strip{boxes: []box{
			r.flushRight(dots, 8, strings.Repeat(" .", max(int(gap/dots.width(" .")), 0))),
			r.flushRight(text.pen, 0, strconv.Itoa(e.target.page)),
		}}, e.listed.y)

		link := r.pdf.AddLink()
		r.pdf.SetLink(link, e.target.y, e.target.page)
		r.pdf.Link(sideMargin, e.listed.y, r.width, e.line.height(), link)
	}
	r.turnTo(last)
}

// flushRight returns one printable line that ends inset from the right margin.
func (r *report) flushRight(p pen, inset float64, line string) box {
	return box{x: sideMargin, width: r.width - inset, pen: p, right: true, lines: []string{line}}
}

const (
	marginSize  = 7.5  // points
	marginNote  = 28.0 // the width kept for the date or the page number
	footerSpace = 6.0  // between the body and the footer
)

// makeRoomForFooter sets the footer, and ends the body above it.
func (r *report) makeRoomForFooter(text string) (box, error) {
	footer := newBox(pen{r.regular, marginSize, muted}, sideMargin, r.width-marginNote, text)
	if len(footer.lines) > MaxPDFFooterLines {
		return box{}, fmt.Errorf("%w: the footer takes %d lines, and a page has room for %d",
			ErrTooLarge, len(footer.lines), MaxPDFFooterLines)
	}
	_, height := r.pdf.GetPageSize()
	r.bottom = height - 11 - strip{boxes: []box{footer}}.height() - footerSpace
	return footer, nil
}

// fillMargins adds the footer to every page, and the title to all but the first.
func (r *report) fillMargins(d Document, footer box) {
	title := newBox(footer.pen, sideMargin, footer.width, oneLine(d.Title))
	if len(title.lines) > 1 {
		title.lines = []string{title.lines[0] + "…"}
	}
	date := r.flushRight(footer.pen, 0, Date(d.Created).String())
	pages, y := r.pdf.PageCount(), r.bottom+footerSpace
	for page := 1; page <= pages; page++ {
		r.turnTo(page)
		if page > 1 {
			r.paint(strip{boxes: []box{title, date}}, 12)
		}
		r.line(hairline, 0.2, sideMargin, y-1.5, sideMargin+r.width, y-1.5)
		number := r.flushRight(footer.pen, 0, fmt.Sprintf("Page %d of %d", page, pages))
		r.paint(strip{boxes: []box{footer, number}}, y)
	}
}
