package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

var ratingTones = map[papers.Rating]document.Tone{papers.Medium: document.Warn, papers.High: document.Bad, papers.Critical: document.Bad}

func (r review) findingsSection() document.Section {
	s := section("Findings")
	for i, f := range r.findings {
		var cited []string
		for _, pin := range f.Pins {
			cited = append(cited, r.citePin(pin))
		}
		s.Blocks = append(s.Blocks, document.Subheading(fmt.Sprintf("%d. %s", i+1, f.Title)),
			document.Callout{Tone: ratingTones[f.Rating], Text: "Rating: " + record.Label(f.Rating)},
			given(fact("What was found", f.Detail), fact("Recommendation", f.Recommendation), fact("Evidence", cmp.Or(strings.Join(cited, "\n"), "No entry cited"))))
	}
	if s.Blocks == nil {
		return section(s.Heading, document.Paragraph("The reviewer has recorded no findings."))
	}
	return s
}

// notes leaves out the ticks that a sample's table already shows.
func (r review) notes() document.Section {
	var rows [][]document.Cell
	for _, m := range r.marks {
		if slices.ContainsFunc(r.samples, func(s worked) bool { return s.done[m.Pin.ID].ID == m.ID }) {
			continue
		}
		about := "The review as a whole"
		if !m.Pin.IsZero() {
			about = r.citePin(m.Pin)
		}
		var made document.Cell
		if !m.At.IsZero() {
			made = dateCell(day.Of(m.At))
		}
		rows = append(rows, []document.Cell{made, document.Text(record.Label(m.Type)), document.Text(m.Text), document.Text(about)})
	}
	if rows == nil {
		return section("Notes", document.Paragraph("The reviewer has made no notes."))
	}
	return section("Notes", table("", rows, column("Made", 1.2), column("Type", 0.6), column("Text", 4), column("About", 3.4)))
}
