package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A review is all that goes into the reviewer's report.
type review struct {
	*index
	engagement papers.Engagement
	results    []checks.Result
	findings   []papers.Finding
	marks      []papers.Mark
	samples    []worked
}

// Review runs the checks on the view, and returns the reviewer's report.
func Review(ctx context.Context, v *view.View, p *papers.Papers) (document.Document, error) {
	if v.State.Size() == 0 {
		return document.Document{}, errors.New("this replica has no verified entries to report on: sync it first")
	}
	r, err := gather(ctx, v, p)
	if err != nil {
		return document.Document{}, err
	}
	d := frame(v, cmp.Or(r.engagement.Title, "Review of appointed representative oversight"), r.engagement.Reference)
	d.Contents = true
	d.Sections = []document.Section{r.scope(), r.summary(), verification(v), r.findingsSection(), r.checksSection(), r.exceptions()}
	if imported, ok := r.importedExceptions(); ok {
		d.Sections = append(d.Sections, imported)
	}
	d.Sections = append(d.Sections, r.samplesSection(), r.notes())
	// The index comes last, when every other section has cited its entries.
	d.Sections = append(d.Sections, r.index.section())
	return d, cmp.Or(r.err, v.Err(), ctx.Err())
}

func gather(ctx context.Context, v *view.View, p *papers.Papers) (r review, err error) {
	r.index = newIndex(v)
	if r.engagement, err = p.Engagement(); err != nil {
		return r, err
	}
	if r.findings, err = p.Findings(); err != nil {
		return r, err
	}
	if r.marks, err = p.Marks(uuid.Nil); err != nil {
		return r, err
	}
	if r.samples, err = workedSamples(p); err != nil {
		return r, err
	}
	r.results, err = checks.Run(ctx, v, r.engagement.Thresholds)
	return r, err
}

func (r review) scope() document.Section {
	e, firm := r.engagement, r.view.Firm()
	return section("Scope",
		given(fact("Firm", firm.LegalName), fact("FRN", firm.FRN), fact("Reference", e.Reference), fact("Reviewer", e.Reviewer),
			fact("Prepared for", e.Client), fact("Period", period(e.From, e.To)), fact("Records as of", asOf(r.view))),
		document.Paragraph(cmp.Or(e.Scope, "The reviewer has not stated a scope.")))
}

func period(from, to day.Date) string {
	switch {
	case from != "" && to != "":
		return from.Long() + " to " + to.Long()
	case from != "":
		return "From " + from.Long()
	case to != "":
		return "Up to " + to.Long()
	}
	return ""
}

func (r review) summary() document.Section {
	var ratings []string
	for _, rating := range slices.Backward(papers.Ratings) {
		if n := countFunc(r.findings, func(f papers.Finding) bool { return f.Rating == rating }); n > 0 {
			ratings = append(ratings, fmt.Sprintf("%d %s", n, rating))
		}
	}
	var drawn, done int
	for _, s := range r.samples {
		drawn, done = drawn+len(s.Items), done+len(s.done)
	}
	samples := "None"
	if len(r.samples) > 0 {
		samples = fmt.Sprintf("%s, with %d of %s examined", count(len(r.samples), "sample", "samples"), done, count(drawn, "record", "records"))
	}
	leads := countFunc(r.results, func(c checks.Result) bool {
		check, _ := checks.Named(c.Check)
		return isOwnException(c) && check.Pattern
	})
	return section("Summary", document.Facts{
		fact("Evidence", joined(status(r.view), count(len(r.view.State.Warnings()), "warning", "warnings"))),
		fact("Findings", cmp.Or(strings.Join(ratings, ", "), "None")),
		fact("Checks", fmt.Sprintf("%s, %s to follow, and %s in imported history", count(countFunc(r.results, isOwnException)-leads, "exception", "exceptions"),
			count(leads, "lead", "leads"), count(countFunc(r.results, isImportedException), "more", "more"))),
		fact("Samples", samples),
	})
}

func countFunc[T any](all []T, counts func(T) bool) (n int) {
	for _, each := range all {
		if counts(each) {
			n++
		}
	}
	return n
}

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
