package report

import (
	"cmp"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func isOwnException(r checks.Result) bool { return r.Outcome == checks.Exception && !r.Imported }

func isImportedException(r checks.Result) bool { return r.Outcome == checks.Exception && r.Imported }

func (r review) checksSection() document.Section {
	var tallies, thresholds [][]document.Cell
	var caveats document.Bullets
	for _, t := range checks.Summarise(r.results) {
		tallies = append(tallies, []document.Cell{document.Text(t.Check.Title), document.Text(t.Check.Basis), document.Text(t.Check.Tests),
			document.Int(t.Pass), document.Int(t.Exception), document.Int(t.Lead), document.Int(t.CannotTest)})
		if t.Check.Caveat != "" {
			caveats = append(caveats, t.Check.Title+": "+t.Check.Caveat)
		}
	}
	for _, s := range checks.Settings(r.view.Firm()) {
		used, changed := s.Default, document.Cell{}
		if chosen, ok := r.engagement.Thresholds[s.Name]; ok && chosen != s.Default {
			used, changed = chosen, document.Toned("Changed by the reviewer", document.Warn)
		}
		thresholds = append(thresholds, []document.Cell{document.Text(s.Label), document.Int(used), document.Int(s.Default), changed})
	}
	return section("Checks",
		paragraph("Each check was run on everything recorded by %s, whatever the period under review. “Cannot test” means that the records lack "+
			"what the check needs; “Not tested” lists those cases. The counts include imported history. "+
			"The checks are aids to judgement, and are not legal advice.", asOf(r.view)),
		table("", tallies, column("Check", 2), column("Basis", 1.3), column("What it raises, at the default thresholds", 4.2),
			figures("Pass", 0.7), figures("Exception", 1.1), figures("Lead", 0.7), figures("Cannot test", 0.8)),
		caveats,
		document.Subheading("Thresholds"),
		table("", thresholds, column("Threshold", 5), figures("Used", 0.8), figures("Default", 0.9), column("Note", 2.4)))
}

// exceptions returns their section and, if it has any, one for imported history.
func (r review) exceptions() []document.Section {
	own := section("Exceptions", document.Paragraph("These come from the checks, and are not the reviewer's findings. "+
		"A lead needs judgement, and breaks no rule by itself."), r.exceptionTable(isOwnException))
	if !slices.ContainsFunc(r.results, isImportedException) {
		return []document.Section{own}
	}
	return []document.Section{own, section("Exceptions in imported history", document.Paragraph("These rest on records that the firm brought in from elsewhere. "+
		"The log shows when they were imported; their dates before that are the firm's word."), r.exceptionTable(isImportedException))}
}

// untested lists what the checks could not test. Imported history is only counted: each
// imported record is one such case, and they would bury the rest.
func (r review) untested() document.Section {
	isUntested := func(result checks.Result) bool { return result.Outcome == checks.CannotTest }
	imported := countFunc(r.results, func(result checks.Result) bool { return isUntested(result) && result.Imported })
	return section("Not tested",
		paragraph("None of these is a pass. Beside them are %s in imported history, which “counterfoil checks --untested” lists.",
			evidence.Count(imported, "case", "cases")),
		r.exceptionTable(func(result checks.Result) bool { return isUntested(result) && !result.Imported }))
}

// exceptionTable lists the wanted results by check, and then by AR.
func (r review) exceptionTable(wanted func(checks.Result) bool) document.Table {
	var rows [][]document.Cell
	for _, check := range checks.All {
		first := len(rows)
		for _, result := range r.results {
			if result.Check == check.Name && wanted(result) {
				title := document.Toned(check.Title+"\n"+check.Basis, document.Bad)
				if result.Lead || result.Outcome == checks.CannotTest {
					title = document.Toned(check.Title+"\n"+check.Basis, document.Warn)
				}
				ar := cmp.Or(r.view.Name(record.ARs.Name, result.ARID), "The firm")
				rows = append(rows, []document.Cell{title, document.Text(ar), document.Text(result.Message), document.Text(r.cite(result.Seqs...))})
			}
		}
		slices.SortStableFunc(rows[first:], func(a, b []document.Cell) int { return strings.Compare(a[1].String(), b[1].String()) })
	}
	return table("The checks found none.", rows, column("Check", 2.1), column("AR", 2), column("What the records show", 4.6), column("Entries", 1.5))
}
