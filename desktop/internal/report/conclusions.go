package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/record"
)

var answerTones = map[papers.Answer]document.Tone{papers.Yes: document.Good, papers.No: document.Bad}

func (r review) conclusions() document.Section {
	s := section("Conclusions")
	for i, q := range r.papers.Questions {
		s.Blocks = append(s.Blocks, questionHeading(i+1, q.Text)...)
		if !q.Concluded() {
			s.Blocks = append(s.Blocks, document.Callout{Tone: document.Warn, Text: "Not concluded."})
			continue
		}
		s.Blocks = append(s.Blocks,
			document.Callout{Tone: cmp.Or(answerTones[q.Answer], document.Warn),
				Text: record.Label(q.Answer) + ". " + q.Conclusion},
			given(fact("It rests on", r.work(q)), fact("Limits", q.Limits),
				fact("Sign-off", r.papers.SignOffs(q.ID).String())))
	}
	if s.Blocks == nil {
		return section(s.Heading, document.Paragraph("The reviewer has set no questions, and so draws no conclusions."))
	}
	return s
}

// questionHeading keeps a question that is too long for the table of contents under its heading.
func questionHeading(number int, text string) []document.Block {
	if len(text) > papers.MaxLine {
		return []document.Block{document.Subheading(fmt.Sprint("Question ", number)), document.Paragraph(text)}
	}
	return []document.Block{document.Subheading(fmt.Sprintf("Question %d: %s", number, text))}
}

// work names what a conclusion links to, with what each piece showed.
func (r review) work(q papers.Question) string {
	var work []string
	for _, id := range q.Work {
		work = append(work, r.namePaper(id))
	}
	for _, name := range q.Checks {
		work = append(work, fmt.Sprintf("The check “%s”: %s", checkTitle(name), r.results.OfChecks(name).Count()))
	}
	return lines(work...)
}

// namePaper refers to a paper as the report does elsewhere.
func (r review) namePaper(id uuid.UUID) string {
	item, exists := r.papers.Item(id)
	if !exists {
		return "A paper that has since been deleted"
	}
	if number := r.findingNumber(id); number > 0 {
		return fmt.Sprintf("Finding %d: %s", number, item.Title())
	}
	if i := slices.IndexFunc(r.samples, func(s worked) bool { return s.ID == id }); i >= 0 {
		return fmt.Sprintf("The sample “%s”: %s", item.Title(), r.samples[i].outcome())
	}
	return record.Label(item.Kind()) + ": " + item.Title()
}

// findingNumber counts from 1, and is 0 for any other paper.
func (r review) findingNumber(id uuid.UUID) int {
	return 1 + slices.IndexFunc(r.papers.Findings, func(f papers.Finding) bool { return f.ID == id })
}

func checkTitle(name string) string {
	if check, ok := checks.Named(name); ok {
		return check.Title
	}
	return name
}
