package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func (r review) summary() document.Section {
	e, firm := r.papers.Engagement, r.view.Firm()
	s := section("Summary")
	if len(r.left) > 0 {
		s.Blocks = append(s.Blocks, document.Callout{Tone: document.Warn,
			Text: "Some work is unfinished: " + r.leftInBrief() + ". The appendix “Still open” lists it."})
	}
	raised := r.results.Count().String()
	if imported := r.importedExceptions(); imported > 0 {
		raised += ". Of the exceptions and leads, " + evidence.Count(imported, "rests", "rest") + " on imported history"
	}
	s.Blocks = append(s.Blocks,
		given(fact("Firm", firm.LegalName), fact("FRN", firm.FRN), fact("Reference", e.Reference),
			fact("Reviewer", e.Reviewer), fact("Prepared for", e.Client), fact("Period", period(e.From, e.To)),
			fact("Records as of", asOf(r.view))),
		document.Subheading("What the review found"),
		given(fact("Questions", r.answersInBrief()), fact("Findings", r.findingsInBrief()), fact("Checks", raised),
			fact("Exceptions and leads", r.mattersInBrief()), fact("Samples", r.samplesInBrief())),
		document.Subheading("How far the records can be trusted"), answers(r.view))
	return s
}

// counted says how many of all have each label, in the order of the labels' first use.
func counted[T any](all []T, label func(T) string) string {
	var order []string
	counts := map[string]int{}
	for _, each := range all {
		name := label(each)
		if counts[name] == 0 {
			order = append(order, name)
		}
		counts[name]++
	}
	for i, name := range order {
		order[i] = evidence.Number(int64(counts[name])) + " " + name
	}
	return strings.Join(order, ", ")
}

func (r review) answersInBrief() string {
	return counted(r.papers.Questions, func(q papers.Question) string {
		if !q.Concluded() {
			return "not concluded"
		}
		return "answered “" + strings.ToLower(record.Label(q.Answer)) + "”"
	})
}

func (r review) findingsInBrief() string {
	brief := []string{counted(r.papers.Findings, func(f papers.Finding) string { return string(f.Rating) })}
	for i, f := range r.papers.Findings {
		brief = append(brief, fmt.Sprintf("%d. %s (%s)", i+1, f.Title, f.Rating))
	}
	return cmp.Or(lines(brief...), "None")
}

func (r review) mattersInBrief() string {
	return counted(r.matters, func(m papers.Matter) string { return strings.ToLower(m.Status()) })
}

func (r review) samplesInBrief() string {
	var brief []string
	for _, s := range r.samples {
		brief = append(brief, s.Name+": "+s.outcome())
	}
	return cmp.Or(lines(brief...), "None")
}

var stepWords = map[papers.Step]string{
	papers.ScopeStep: "missing from the scope", papers.RequestStep: "requested and not received",
	papers.DispositionStep: "undisposed", papers.TestStep: "not fully tested",
	papers.FindingStep: "awaiting the firm's response", papers.ConclusionStep: "not concluded",
	papers.SignOffStep: "unsigned", papers.ConflictStep: "in conflict",
}

func (r review) leftInBrief() string {
	return counted(r.left, func(t papers.Task) string { return cmp.Or(stepWords[t.Step], string(t.Step)) })
}

// stillOpen lists all that is undisposed, unsigned or otherwise unfinished.
func (r review) stillOpen() document.Section {
	var rows [][]document.Cell
	about := map[uuid.UUID]string{}
	for _, m := range r.matters {
		about[m.ID] = joined(checkTitle(m.Check), r.arOf(m.Result))
	}
	for _, task := range r.left {
		what := lines(about[task.ID], task.What)
		rows = append(rows, []document.Cell{
			document.Text(record.Label(task.Step)), document.Text(what), document.Toned(task.Why, document.Warn)})
	}
	return section("Still open", table("Nothing is undisposed, unsigned or otherwise unfinished.", rows,
		column("Step", 1.2), column("What", 6), column("State", 2)))
}
