package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/evidence"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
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

// Review returns the reviewer's report, from the results of the checks on the view.
func Review(v *view.View, p *papers.Papers, results []checks.Result) (document.Document, error) {
	if v.State.Size() == 0 {
		return document.Document{}, errors.New("this replica has no verified entries to report on: sync it first")
	}
	r, err := gather(v, p)
	if err != nil {
		return document.Document{}, err
	}
	r.results = results
	d := frame(v, cmp.Or(r.engagement.Title, "Review of appointed representative oversight"), r.engagement.Reference)
	d.Contents = true
	d.Sections = slices.Concat([]document.Section{r.scope(), r.summary(), verification(v), r.findingsSection(), r.checksSection()},
		r.exceptions(), []document.Section{r.untested(), r.samplesSection(), r.notes()})
	// The index comes last, when every other section has cited its entries.
	d.Sections = append(d.Sections, r.indexSection())
	return d, cmp.Or(r.err, v.Err())
}

func gather(v *view.View, p *papers.Papers) (r review, err error) {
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
	r.samples, err = workedSamples(p)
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
		samples = fmt.Sprintf("%s, with %d of %s examined", evidence.Count(len(r.samples), "sample", "samples"), done, evidence.Count(drawn, "record", "records"))
	}
	raised := checks.Count(r.results).String()
	if imported := countFunc(r.results, isImportedException); imported > 0 {
		raised += ". Of the exceptions and leads, " + evidence.Count(imported, "rests", "rest") + " on imported history"
	}
	return section("Summary", append(answers(r.view),
		fact("Findings", cmp.Or(strings.Join(ratings, ", "), "None")), fact("Checks", raised), fact("Samples", samples)))
}

func countFunc[T any](all []T, counts func(T) bool) (n int) {
	for _, each := range all {
		if counts(each) {
			n++
		}
	}
	return n
}
