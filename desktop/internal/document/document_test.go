package document

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"time"
)

func TestFormatComesFromTheExtension(t *testing.T) {
	for path, want := range map[string]Format{"a.b/list.CSV": CSV, "x.xlsx": XLSX, "x.tar.pdf": PDF, "x.md": Markdown, "x.xls": "", "pdf": ""} {
		if got, err := FormatOf(path); got != want || (err == nil) != (want != "") {
			t.Errorf("FormatOf(%q) = %q, %v; want %q", path, got, err, want)
		}
	}
	if err := Write(io.Discard, "doc", Document{}); err == nil {
		t.Error("wrote an unknown format")
	}
}

func TestCellsReadAsInTheUK(t *testing.T) {
	for want, cell := range map[string]Cell{
		"":                            Date(time.Time{}),
		"999":                         Int(999),
		"-1,000,000":                  Int(-1000000),
		"£1,234.50":                   Pence(123450),
		"-£0.05":                      Pence(-5),
		"-£92,233,720,368,547,758.08": Pence(int64(math.MinInt64)),
		"1 Jul 2026":                  Date(summerNight),
		"1 Jul 2026 00:30:00 BST":     Time(summerNight),
		"4 Mar 2026 15:00:05 +05:30":  Time(fourthOfMarch.In(time.FixedZone(`"`, 19800))),
	} {
		if got := cell.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestDisturbingCharactersAreShown(t *testing.T) {
	got := clean("a\x00\x1b[2J\u202E\u2066\u0085\uFFFF\xff\r\nb\rc\td")
	if want := "a[U+0000][U+001B][2J[U+202E][U+2066][U+0085][U+FFFF]\uFFFD\nb\nc\td"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMalformedBlocksAreRefusedInEveryFormat(t *testing.T) {
	one := []Column{{Heading: "A"}}
	for want, block := range map[string]Block{
		"at least one column":  Table{},
		"has weight -1":        Table{Columns: []Column{{Weight: -1}}},
		"row 2 has 2 cells":    Table{Columns: one, Rows: Rows([][]Cell{{}, {{}, {}}})},
		"read row 1: io: read": Table{Columns: one, Rows: func(yield func([]Cell, error) bool) { yield(nil, io.ErrClosedPipe) }},
		"not a number":         LineChart{Points: []Point{{fourthOfMarch, math.NaN()}}},
		"*document.Table":      &Table{},
		"<nil>":                nil,
	} {
		for format := range writers {
			if err := Write(io.Discard, format, holding(block)); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", format, err, want)
			}
		}
	}
}

func TestAFailedWriteIsReported(t *testing.T) {
	reader, closed := io.Pipe()
	reader.Close()
	for format := range writers {
		if err := Write(closed, format, holding(auditLog(3))); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v", format, err)
		}
	}
}

func TestTextFormatsWriteBeforeTheLastRowIsRead(t *testing.T) {
	for _, format := range []Format{CSV, Markdown} {
		var out bytes.Buffer
		table := column()
		table.Rows = func(yield func([]Cell, error) bool) {
			for i := range 1000 {
				yield([]Cell{Text(hashOf(i))}, nil)
			}
			if out.Len() == 0 {
				t.Errorf("%s held every row back", format)
			}
		}
		if err := Write(&out, format, holding(table)); err != nil {
			t.Error(err)
		}
	}
}

func TestTheSameReportGivesTheSameBytes(t *testing.T) {
	for _, format := range []Format{PDF, DOCX, Markdown} {
		first, second := render(t, format, sample()), render(t, format, sample())
		if !bytes.Equal(first, second) {
			t.Errorf("%s differs from one writing to the next", format)
		}
	}
}
