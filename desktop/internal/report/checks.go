package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/evidence"
)

func (r review) importedExceptions() int {
	return r.results.Imported(true).Count().Of(checks.Exception)
}

func (r review) checksSection() document.Section {
	var tallies [][]document.Cell
	for _, t := range r.results.Tallies() {
		tallies = append(tallies, []document.Cell{document.Text(t.Check.Title), document.Text(t.Check.Basis),
			document.Int(t.Pass), document.Int(t.Exception), document.Int(t.Lead), document.Int(t.CannotTest)})
	}
	return section("Checks",
		paragraph("Each check was run on everything recorded by %s. Where there is a period under review, results on "+
			"events dated outside it are left out, unless they concern an edit or a control. “Cannot test” means that "+
			"the records lack what the check needs; “Not tested” lists those cases. The counts include imported "+
			"history. The checks are aids to judgement, and are not legal advice.", asOf(r.view)),
		table("", tallies, column("Check", 3.6), column("Basis", 2.6),
			figures("Pass", 0.8), figures("Exception", 1.1), figures("Lead", 0.7), figures("Cannot test", 1.2)))
}

// checkDetails says what each check raises, and under which thresholds.
func (r review) checkDetails() document.Section {
	var tests, thresholds [][]document.Cell
	for _, t := range r.results.Tallies() {
		tests = append(tests, []document.Cell{document.Text(t.Check.Title),
			document.Text(lines(t.Check.Tests, t.Check.Caveat))})
	}
	for _, s := range checks.Settings(r.view.Firm()) {
		used, changed := s.Default, document.Cell{}
		if chosen, ok := r.papers.Engagement.Thresholds[s.Name]; ok && chosen != s.Default {
			used, changed = chosen, document.Toned("Changed by the reviewer", document.Warn)
		}
		thresholds = append(thresholds, []document.Cell{document.Text(s.Label), document.Int(used),
			document.Int(s.Default), changed})
	}
	return section("The checks and their thresholds",
		table("", tests, column("Check", 1), column("What it raises, at the default thresholds", 3)),
		table("", thresholds, column("Threshold", 5), figures("Used", 0.8), figures("Default", 0.9), column("Note", 2.4)))
}

// exceptions returns their section and, if it has any, one for imported history.
func (r review) exceptions() []document.Section {
	own := section("Exceptions", document.Paragraph("These come from the checks, and are not the reviewer's findings. "+
		"A lead needs judgement, and breaks no rule by itself."), r.matterTable(false))
	if r.importedExceptions() == 0 {
		return []document.Section{own}
	}
	return []document.Section{own, section("Exceptions in imported history",
		document.Paragraph("These rest on records that the firm brought in from elsewhere. "+
			"The log shows when they were imported; their dates before that are the firm's word."), r.matterTable(true))}
}

// untested lists what the checks could not test. Imported history is only counted: each
// imported record is one such case, and they would bury the rest.
func (r review) untested() document.Section {
	var own []papers.Matter
	for result := range r.results.Imported(false).With(checks.CannotTest) {
		own = append(own, papers.Matter{Result: result})
	}
	var rows [][]document.Cell
	for _, m := range r.inOrder(own) {
		rows = append(rows, r.resultCells(m.Result))
	}
	return section("Not tested",
		paragraph("None of these is a pass. Beside them are %s in imported history, which “counterfoil checks "+
			"--untested” lists.",
			evidence.Count(r.results.Imported(true).Count().CannotTest, "case", "cases")),
		table("The checks found none.", rows, resultColumns...))
}

var resultColumns = []document.Column{
	column("Check", 2.1), column("AR", 1.8), column("What the records show", 4.2), column("Entries", 1.1)}

func (r review) matterTable(imported bool) document.Table {
	var rows [][]document.Cell
	for _, m := range r.inOrder(r.matters) {
		if m.Imported == imported {
			rows = append(rows, append(r.resultCells(m.Result), r.disposition(*m)))
		}
	}
	return table("The checks found none.", rows, append(slices.Clone(resultColumns), column("Disposition", 2.2))...)
}

// inOrder sorts by check, and then by AR.
func (r review) inOrder(matters []papers.Matter) []*papers.Matter {
	place := map[string]int{}
	for i, check := range checks.All {
		place[check.Name] = i
	}
	sorted := make([]*papers.Matter, len(matters))
	for i := range matters {
		sorted[i] = &matters[i]
	}
	slices.SortStableFunc(sorted, func(a, b *papers.Matter) int {
		if a.Check != b.Check {
			return place[a.Check] - place[b.Check]
		}
		return strings.Compare(r.arOf(a.Result), r.arOf(b.Result))
	})
	return sorted
}

func (r review) arOf(result checks.Result) string {
	return cmp.Or(r.view.ARName(result.ARID), "The firm")
}

func (r review) resultCells(result checks.Result) []document.Cell {
	check, _ := checks.Named(result.Check)
	tone := document.Bad
	if result.Lead || result.Outcome == checks.CannotTest {
		tone = document.Warn
	}
	return []document.Cell{document.Toned(lines(check.Title, check.Basis), tone), document.Text(r.arOf(result)),
		document.Text(result.Message), document.Text(r.cite(result.Seqs...))}
}

func (r review) disposition(m papers.Matter) document.Cell {
	if m.Open() {
		return document.Toned(m.Status(), document.Warn)
	}
	decision := m.Status()
	if number := r.findingNumber(m.Disposition.Finding); number > 0 {
		decision = fmt.Sprint("In finding ", number)
	}
	return document.Text(lines(decision+": "+m.Disposition.Reason, r.papers.Stamp(m.ID).String()))
}
