package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

var ratingTones = map[papers.Rating]document.Tone{papers.Medium: document.Warn, papers.High: document.Bad,
	papers.Critical: document.Bad}

func (r review) findingsSection() document.Section {
	s := section("Findings")
	for i, f := range r.papers.Findings {
		var cited []string
		for _, pin := range f.Pins {
			cited = append(cited, r.citePin(pin))
		}
		for _, citation := range f.Citations {
			cited = append(cited, citation.String())
		}
		standing := joined("Rating: "+record.Label(f.Rating), f.Status(day.Of(time.Now())))
		if f.Reportable {
			standing = joined(standing, "To be reported to the FCA")
		}
		s.Blocks = append(s.Blocks, document.Subheading(fmt.Sprintf("%d. %s", i+1, f.Title)),
			document.Callout{Tone: ratingTones[f.Rating], Text: standing},
			given(fact("The rule", f.Rule), fact("What was found", f.Detail), fact("Cause", f.Cause), fact("Harm", f.Harm),
				fact("Recommendation", f.Recommendation), fact("The firm's response", f.Response), fact("Owner", f.Owner),
				fact("Due", f.Due.Long()), fact("Retest", f.Retest), fact("Closed", f.Closed.Long()),
				fact("Evidence", cmp.Or(strings.Join(cited, "\n"), "No entry cited")),
				fact("Sign-off", r.papers.SignOffs(f.ID).String())))
	}
	if s.Blocks == nil {
		return section(s.Heading, document.Paragraph("The reviewer has recorded no findings."))
	}
	return s
}

// notes leaves out the ticks that a sample's table already shows.
func (r review) notes() document.Section {
	var rows [][]document.Cell
	for _, m := range r.papers.Marks {
		if slices.ContainsFunc(r.samples, func(s worked) bool { return s.done[m.Pin.ID].ID == m.ID }) {
			continue
		}
		about := "The review as a whole"
		if !m.Pin.IsZero() {
			about = lines(r.citePin(m.Pin), m.Citation.String())
		} else if !m.Citation.IsZero() {
			about = m.Citation.String()
		}
		made := document.Text(r.papers.Stamp(m.ID).String())
		rows = append(rows, []document.Cell{made, document.Text(record.Label(m.Type)), document.Text(m.Text),
			document.Text(about)})
	}
	if rows == nil {
		return section("Notes", document.Paragraph("The reviewer has made no notes."))
	}
	return section("Notes", table("", rows, column("Made", 1.7), column("Type", 0.6), column("Text", 4), column("About", 3.4)))
}

func (r review) requests() document.Section {
	var rows [][]document.Cell
	for i, q := range r.papers.Requests {
		rows = append(rows, []document.Cell{document.Int(i + 1), document.Text(lines(q.What, q.Of)), dateCell(q.Asked),
			document.Text(lines(q.Status(day.Of(time.Now())), q.Received.Long())), document.Text(lines(q.Reply, q.Delivery))})
	}
	return section("Requests", table("The reviewer has recorded no requests.", rows, figures("No.", 0.5),
		column("Request, and of whom", 4), column("Asked", 1.3), column("Status", 1.3), column("What came", 3)))
}

// outsideEvidence returns its section, if there is any.
func (r review) outsideEvidence() []document.Section {
	var blocks []document.Block
	for _, o := range r.papers.Outsides {
		blocks = append(blocks, given(fact("Document", o.File.Name), fact("Source", o.Source),
			fact("Added by", o.Added.String()), code("SHA-256", o.File.SHA256.String())))
	}
	if blocks == nil {
		return nil
	}
	return []document.Section{section("Outside evidence", blocks...)}
}

// addenda returns their section, if there are any.
func (r review) addenda() []document.Section {
	var blocks []document.Block
	for _, a := range r.papers.Addenda {
		blocks = append(blocks, given(fact("Added by", r.papers.Stamp(a.ID).String()), fact("Why", a.Reason),
			fact("Text", a.Text)))
	}
	if blocks == nil {
		return nil
	}
	return []document.Section{section("Added since the seal", blocks...)}
}
