package document

import (
	"bytes"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// pagesOf returns the text of each page, in the order that it was drawn.
func pagesOf(t *testing.T, d Document) []string {
	t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("needs pdftotext, from poppler-utils")
	}
	var complaints bytes.Buffer
	command := exec.Command("pdftotext", "-raw", "-", "-")
	command.Stdin, command.Stderr = bytes.NewReader(render(t, PDF, d)), &complaints
	text, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("pdftotext: %v: %s", err, &complaints)
	}
	return strings.Split(strings.TrimSuffix(string(text), "\f"), "\f")
}

func numbered(count int) string {
	var lines strings.Builder
	for i := range count {
		fmt.Fprintf(&lines, "line%d.\n", i)
	}
	return lines.String()
}

func TestPDFPrintsEuropeanScriptsInEveryFace(t *testing.T) {
	var rows [][]Cell
	for _, word := range europeanWords {
		rows = append(rows, []Cell{Text(word), Toned(word, Bad), Text(word)})
	}
	page := pagesOf(t, holding(Table{Columns: []Column{{}, {}, {Mono: true}}, Rows: Rows(rows)}))[0]
	for _, word := range europeanWords {
		if n := strings.Count(page, word); n != 3 {
			t.Errorf("%q is printed %d times of 3", word, n)
		}
	}
}

func TestPDFShowsWhatItCannotPrint(t *testing.T) {
	withNoFontsInstalled(t)
	for text, want := range map[string]string{
		"🦊例": "[U+1F98A][U+4F8B]", "a\u202Eb\x00": "a[U+202E]b[U+0000]", "\U000F0000": "[U+F0000]",
		"e\u0301": "é", `){nb}\(`: `){nb}\(`,
	} {
		if page := pagesOf(t, everywhere(text))[1]; strings.Count(page, want) != 12 {
			t.Errorf("%q is not shown as %q throughout:\n%s", text, want, page)
		}
	}
}

func TestPDFRepeatsHeaderAndFooterAndLosesNoRow(t *testing.T) {
	d := holding(auditLog(100))
	d.Footer = "Checkpoint 100"
	pages := pagesOf(t, d)
	if len(pages) < 3 {
		t.Fatalf("got only %d pages", len(pages))
	}
	for i, page := range pages {
		for _, want := range []string{"Entry When Who Action Hash", d.Footer, fmt.Sprintf("Page %d of %d", i+1, len(pages))} {
			if !strings.Contains(page, want) {
				t.Errorf("page %d lacks %q", i+1, want)
			}
		}
	}
	unwrapped := strings.ReplaceAll(strings.Join(pages, "\f"), "\n", "")
	for i := range 100 {
		if !strings.Contains(unwrapped, hashOf(i)) {
			t.Errorf("row %d is not whole on one page", i+1)
		}
	}
}

func TestPDFSplitsWhatIsTallerThanAPage(t *testing.T) {
	text := numbered(150)
	for _, block := range []Block{column(text), Paragraph(text), Bullets{text}, Callout{Warn, text}, Facts{{"A", text, true}}} {
		d := holding(block)
		d.Landscape = true
		pages := pagesOf(t, d)
		got := regexp.MustCompile(`line\d+\.`).FindAllString(strings.Join(pages, ""), -1)
		if len(pages) < 3 || !slices.Equal(got, strings.Fields(text)) {
			t.Errorf("%T: got %d lines on %d pages", block, len(got), len(pages))
		}
	}
}

func TestPDFSurvivesHeadingsLongerThanAPage(t *testing.T) {
	d := Document{Title: strings.Repeat("title ", 400), Contents: true, Landscape: true}
	d.Sections = []Section{{strings.Repeat("word ", 1500), []Block{column("cell")}}}
	if n := strings.Count(strings.Join(pagesOf(t, d), ""), "word"); n != 3000 {
		t.Errorf("got %d words of 3,000", n)
	}
}

func TestPDFNeverEndsAPageOnAHeading(t *testing.T) {
	chart := LineChart{Points: []Point{{fourthOfMarch, 1}}}
	for _, block := range []Block{column("Mar 2026"), Paragraph("Mar 2026"), chart} {
		var d Document
		for lines := range 60 {
			d.Sections = append(d.Sections, Section{"Heading", []Block{Subheading("Subheading"), block, Paragraph(numbered(lines % 23))}})
		}
		for i, page := range pagesOf(t, d) {
			followers := strings.Count(page, "Mar 2026")
			if strings.Count(page, "Heading") != followers || strings.Count(page, "Subheading") != followers {
				t.Errorf("%T: page %d parts a heading from what follows it", block, i+1)
			}
		}
	}
}

func TestPDFContentsGiveTheRightPages(t *testing.T) {
	const sections = 30 // enough for two pages of contents
	d := Document{Title: "Report", Contents: true}
	for i := range sections {
		d.Sections = append(d.Sections, Section{fmt.Sprintf("Part%d;", i), []Block{Subheading(fmt.Sprintf("Topic%d;", i)), Paragraph(numbered(i))}})
	}
	pages := pagesOf(t, d)
	var listed, numbers []string
	for _, page := range pages[:2] {
		listed = append(listed, regexp.MustCompile(`\w+;`).FindAllString(page, -1)...)
		for _, match := range regexp.MustCompile(`\. ?(\d+)\n`).FindAllStringSubmatch(page, -1) {
			numbers = append(numbers, match[1])
		}
	}
	if len(listed) != 2*sections || len(numbers) != len(listed) {
		t.Fatalf("got %d entries and %d numbers", len(listed), len(numbers))
	}
	for i, heading := range listed {
		want := 3 + slices.IndexFunc(pages[2:], func(page string) bool { return strings.Contains(page, heading) })
		if numbers[i] != fmt.Sprint(want) {
			t.Errorf("%s is listed at page %s, but is on page %d", heading, numbers[i], want)
		}
	}
	if n := bytes.Count(render(t, PDF, d), []byte("<</Title ")); n != len(listed) {
		t.Errorf("got %d bookmarks", n)
	}
}

func TestPDFChartScaleCoversEveryPoint(t *testing.T) {
	for _, c := range []struct{ max, value, low, high float64 }{{100, 67, 0, 100}, {100, 130, 0, 150}, {0, 0, 0, 1}, {10, -3, -5, 10}} {
		if p := newPlot(LineChart{Max: c.max, Points: []Point{{fourthOfMarch, c.value}}}); p.low != c.low || p.high != c.high {
			t.Errorf("%+v: the scale runs from %v to %v", c, p.low, p.high)
		}
	}
}

func TestPDFRefusesWhatExceedsItsLimits(t *testing.T) {
	longHeading := column("a")
	longHeading.Columns[0].Heading = numbered(40)
	for want, d := range map[string]Document{
		"50,000 rows":     holding(column("a"), column(make([]string, MaxPDFRows)...)),
		"24 columns":      holding(Table{Columns: make([]Column, MaxPDFColumns+1)}),
		"footer":          {Footer: numbered(MaxPDFFooterLines + 1)},
		"column headings": holding(longHeading),
	} {
		var out bytes.Buffer
		if err := Write(&out, PDF, d); !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("%s: got %v after %d bytes", want, err, out.Len())
		}
	}
}
