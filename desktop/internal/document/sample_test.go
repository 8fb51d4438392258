package document

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"
	"time"
)

var (
	fourthOfMarch = time.Date(2026, 3, 4, 9, 30, 5, 0, time.UTC)
	summerNight   = time.Date(2026, 7, 1, 0, 30, 0, 0, time.FixedZone("BST", 3600))

	// Each means "example", or is a run of a language's harder letters.
	europeanWords = []string{
		"Przykład Żółć", "Příklad Řůň", "Példa Őű", "Örnek İığş", "Exemplu Șțăî", "Dæmi Þð", "Eżempju Ħġċ",
		"Enghraifft Ŵŷẁ", "Piemērs Ģķļņ", "Ovdamearka Ŋŧđ", "Nümunə Ə", "Παράδειγμα", "Приклад Їєґ", "Пример Ђћџ",
		"მაგალითი", "Օրինակ",
	}
)

func hashOf(n int) string { return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, n))) }

func render(t *testing.T, f Format, d Document) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, f, d); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func holding(blocks ...Block) Document {
	return Document{Sections: []Section{{Heading: "List", Blocks: blocks}}}
}

// column returns a table of one text column.
func column(values ...string) Table {
	var rows [][]Cell
	for _, value := range values {
		rows = append(rows, []Cell{Text(value)})
	}
	return Table{Columns: []Column{{Heading: "Value"}}, Rows: Rows(rows)}
}

// typed returns a table with one cell of each kind.
func typed() Table {
	return Table{
		Columns: []Column{{Heading: "Code"}, {Heading: "Count"}, {Heading: "Sum", Right: true}, {Heading: "Day"}, {Heading: "At"}, {Heading: "Blank"}},
		Rows:    Rows([][]Cell{{Text("007"), Int(-4812), Pence(123450), Date(fourthOfMarch), Time(summerNight)}}),
	}
}

func auditLog(count int) Table {
	return Table{
		Columns: []Column{{Heading: "Entry", Right: true}, {Heading: "When"}, {Heading: "Who"}, {Heading: "Action"}, {Heading: "Hash", Mono: true}},
		Rows: func(yield func([]Cell, error) bool) {
			for i := range count {
				at := fourthOfMarch.Add(time.Duration(i) * 7 * time.Hour)
				if !yield([]Cell{Int(i + 1), Time(at), Text("Example Officer"), Text("breach.update"), Text(hashOf(i))}, nil) {
					return
				}
			}
		},
	}
}

// sample returns a report with every kind of block.
func sample() Document {
	const prose = "The firm supplied a signed copy of its records, and each entry was checked against the checkpoint at the foot of this page. "
	var firms [][]Cell
	for i, word := range europeanWords {
		band := []Cell{Toned("Low", Good), Toned("Elevated", Warn), Toned("High", Bad)}[i%3]
		firms = append(firms, []Cell{Text(word + " Ltd"), Text(fmt.Sprintf("%06d", i*731)), band, Date(fourthOfMarch.AddDate(0, 0, 19*i)), Pence(i * 1234567)})
	}
	var scores []Point
	for i, score := range []float64{22, 25, 24, 31, 45, 43, 58, 71, 66, 62, 64, 67} {
		scores = append(scores, Point{fourthOfMarch.AddDate(0, i-11, 0), score})
	}
	return Document{
		Title: "Oversight of appointed representatives", Subtitle: "Skilled person’s report on Example Principal Ltd",
		Footer: "Checkpoint example.com/log, 4,812 entries\n" + hashOf(0), Created: fourthOfMarch, Contents: true,
		Sections: []Section{
			{"Summary", []Block{
				Callout{Good, "All 4,812 entries match the firm’s signed checkpoint."},
				Paragraph(strings.Repeat(prose, 3)),
				Facts{{"Firm", "Example Principal Ltd", false}, {"Period", "1 Apr 2025 to 4 Mar 2026", false}, {"Root hash", hashOf(0), true}},
				Subheading("Findings"),
				Bullets{"Two reviews were completed late.", prose + prose, "A note held 😀 and 例."},
				Callout{Warn, "Three reviews fall due within a month."},
				Callout{Bad, "One breach was reported after its deadline. " + prose},
				Subheading("Risk over time"),
				LineChart{scores, 100, "Risk score by month"},
			}},
			{"Register", []Block{
				Table{Columns: []Column{{Heading: "Name", Weight: 3}, {Heading: "Reference", Mono: true}, {Heading: "Band"}, {Heading: "Next review"}, {Heading: "Annual revenue", Weight: 1.4, Right: true}}, Rows: Rows(firms)},
				Subheading("Terminations"),
				Table{Columns: []Column{{Heading: "Name"}}, Empty: "No appointment ended in the period."},
			}},
			{"Audit log", []Block{auditLog(30)}},
		},
	}
}
