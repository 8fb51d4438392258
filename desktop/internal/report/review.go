package report

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

// A review is all that goes into the reviewer's report.
type review struct {
	*index
	papers  *papers.Contents
	results checks.Results
	matters []papers.Matter
	left    []papers.Task
	samples []worked
}

// Review returns the reviewer's final report, from the results of the checks on the view.
func Review(v *view.View, p *papers.Papers, results checks.Results) (document.Document, error) {
	if v.State.Size() == 0 {
		return document.Document{}, errors.New("this replica has no verified entries to report on: sync it first")
	}
	r, err := gather(v, p, results)
	if err != nil {
		return document.Document{}, err
	}
	e := r.papers.Engagement
	d := frame(v, cmp.Or(e.Title, "Review of appointed representative oversight"), e.Reference)
	d.Contents = true
	d.Sections = []document.Section{r.summary(), r.conclusions(), r.findingsSection(), r.method(), r.limits()}
	d.Sections = append(d.Sections, r.appendices()...)
	return d, cmp.Or(r.err, v.Err())
}

// Draft is [Review], marked on every page as a draft. Its number follows those of the drafts already saved.
func Draft(v *view.View, p *papers.Papers, results checks.Results) (document.Document, error) {
	d, err := Review(v, p, results)
	if err != nil {
		return d, err
	}
	exports, err := p.Exports()
	earlier := countFunc(exports, func(e papers.Export) bool { return draftTitle.MatchString(e.What) })
	mark := fmt.Sprint("DRAFT ", earlier+1)
	d.Title, d.Footer = d.Title+" ("+mark+")", joined(mark, d.Footer)
	notice := document.Callout{Tone: document.Warn,
		Text: "This is a draft. Its findings and conclusions may change, and nobody should rely on it."}
	d.Sections[0].Blocks = slices.Insert(d.Sections[0].Blocks, 0, document.Block(notice))
	return d, err
}

var draftTitle = regexp.MustCompile(` \(DRAFT \d+\)$`)

func gather(v *view.View, p *papers.Papers, results checks.Results) (r review, err error) {
	r.index, r.results = newIndex(v), results
	if r.papers, err = p.Read(); err != nil {
		return r, err
	}
	if r.matters, err = r.papers.Matters(v.Log, results); err != nil {
		return r, err
	}
	r.left = r.papers.ToDo(r.matters)
	r.samples, err = workedSamples(p, r.papers)
	return r, err
}

func (r review) method() document.Section {
	scope := section("Scope", document.Paragraph(cmp.Or(r.papers.Engagement.Scope, "The reviewer has not stated a scope.")))
	s := chapter("Method", scope, r.checksSection())
	for _, w := range r.samples {
		s.Blocks = append(s.Blocks, document.Subheading("Sample: "+w.Name))
		if w.sheet.HasSheet() {
			s.Blocks = append(s.Blocks, r.evaluation(w.sheet)...)
			continue
		}
		s.Blocks = append(s.Blocks, given(fact("Population", r.population(w.Saved)), fact("Progress", w.progress()),
			fact("The limit", "None: this sample has no test sheet"), fact("Sign-off", r.papers.SignOffs(w.ID).String())))
	}
	return s
}

func (r review) limits() document.Section {
	var limits document.Bullets
	for i, q := range r.papers.Questions {
		if q.Limits != "" {
			limits = append(limits, fmt.Sprintf("Question %d: %s", i+1, q.Limits))
		}
	}
	for i, request := range r.papers.Requests {
		if request.Received == "" {
			limits = append(limits, fmt.Sprintf("Request %d, of %s, has not been met: %s", i+1, request.Asked.Long(),
				request.What))
		}
	}
	if n := r.results.Count().CannotTest; n > 0 {
		limits = append(limits, "The checks could not test "+evidence.Count(n, "case", "cases")+
			", and none of those is a pass. See the appendix “Not tested”.")
	}
	if len(r.papers.Outsides) > 0 {
		limits = append(limits, "The documents in the appendix “Outside evidence” are not in the log that was verified.")
	}
	if len(r.samples) > 0 {
		limits = append(limits, "A sample speaks only for the population that it was drawn from, and not for records "+
			"that the firm never made.")
	}
	s := chapter("The limits of the evidence", verification(r.view))
	s.Blocks = slices.Insert(s.Blocks, 0, document.Block(limits))
	return s
}

func (r review) appendices() []document.Section {
	all := slices.Concat([]document.Section{r.stillOpen()}, r.exceptions(),
		[]document.Section{r.untested(), r.checkDetails(), r.samplesSection(), r.requests(), r.notes()},
		r.outsideEvidence(), r.addenda())
	// The index comes last, when every other section has cited its entries.
	all = append(all, r.indexSection())
	for i := range all {
		all[i].Heading = fmt.Sprintf("Appendix %c: %s", 'A'+i, all[i].Heading)
	}
	return all
}

// chapter puts sections under one heading, each as a subheading.
func chapter(heading string, parts ...document.Section) document.Section {
	s := section(heading)
	for _, part := range parts {
		s.Blocks = append(append(s.Blocks, document.Subheading(part.Heading)), part.Blocks...)
	}
	return s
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

func countFunc[T any](all []T, counts func(T) bool) (n int) {
	for _, each := range all {
		if counts(each) {
			n++
		}
	}
	return n
}
