package report

import (
	"fmt"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/desktop/internal/view"
)

// StrataTable evaluates each stratum of a sheet.
func StrataTable(v *view.View, w papers.Worksheet) document.Table {
	var rows [][]document.Cell
	for _, t := range w.Strata() {
		rate, limit, verdict := "", "", document.Text("None drawn")
		switch e := t.Evaluation; {
		case e != nil:
			rate, limit, verdict = e.Rate.String(), e.UpperLimit.String(), verdictOf(*e)
		case t.Open > 0:
			verdict = document.Text(fmt.Sprint(t.Open, " to test"))
		}
		rows = append(rows, []document.Cell{document.Text(StratumName(v, w.Saved, t.Stratum)), document.Int(t.Population),
			document.Int(t.Tested), document.Int(t.Deviations), document.Text(rate), document.Text(limit), verdict})
	}
	return table("", rows, column(strataLabel(w.Saved), 3), figures("Population", 1.2), figures("Tested", 1),
		figures("Deviations", 1.2), figures("Rate", 1), figures("Upper limit", 1.2),
		column("Within "+w.Sheet.Tolerable.String()+"?", 1.4))
}

// verdictOf says whether the rate is within the tolerable one. Only a whole population can show that it is not.
func verdictOf(e sample.Evaluation) document.Cell {
	switch {
	case e.Within:
		return document.Toned("Yes", document.Good)
	case e.Size == e.Population:
		return document.Toned("No", document.Bad)
	}
	return document.Toned("Unproven", document.Warn)
}

// evaluation gives how a sample was tested, and what that shows.
func (r review) evaluation(w papers.Worksheet) []document.Block {
	var attributes []string
	for i, text := range w.Sheet.Attributes {
		attributes = append(attributes, fmt.Sprintf("%d. %s", i+1, text))
	}
	deviation := "“No” to any attribute, or an item that cannot be tested"
	if w.Sheet.Reperform {
		deviation = "A question or a file that the reviewer failed and the firm did not, or a file that cannot be tested"
	}
	t, tone, limit, replaced := w.Tally(), document.Warn, "", ""
	if t.Evaluation != nil {
		limit = "Exact, one-sided and " + t.Evaluation.Method
		if len(w.Saved.Shares) > 0 {
			limit += ". The limit for the whole treats the strata as one sample, since they are in proportion"
		}
		if t.Evaluation.Within {
			tone = document.Good
		}
	}
	if t.Replaced > 0 {
		replaced = fmt.Sprintf("%d, for the reasons given in the appendix", t.Replaced)
	}
	blocks := []document.Block{document.Callout{Tone: tone, Text: t.Conclusion()},
		given(fact("Population", r.population(w.Saved)), fact("Test", w.Sheet.Method()),
			fact("Attributes", strings.Join(attributes, "\n")), fact("A deviation is", deviation),
			fact("Items replaced", replaced), fact("The limit", limit),
			fact("Sign-off", r.papers.SignOffs(w.Saved.ID).String()))}
	if len(w.Saved.Shares) > 0 {
		blocks = append(blocks, StrataTable(r.view, w))
	}
	return blocks
}

func (r review) sheetItems(w papers.Worksheet) document.Table {
	var rows [][]document.Cell
	for _, row := range w.Rows {
		title, entry := r.sampled(row.Item)
		status := row.Status()
		if drift := r.drift(row.Pin); drift != papers.Same {
			status += " (" + drift.String() + ")"
		}
		result := document.Text(status)
		if row.Result.Deviates() {
			result = document.Toned(status, document.Bad)
		}
		why := []string{row.Differences(w.Sheet), row.Note}
		for _, answer := range row.Answers {
			if answer.Evidence != "" {
				why = append(why, "Evidence for "+answer.Ref+": "+answer.Evidence)
			}
		}
		rows = append(rows, []document.Cell{document.Int(row.Number), document.Text(title),
			document.Text(row.Record.String()), document.Text(entry), result, document.Text(lines(why...))})
	}
	return table("The population was empty.", rows, figures("No.", 0.5), column("Record", 2.6),
		document.Column{Heading: "Id", Weight: 2, Mono: true}, figures("Entry", 0.8), column("Result", 1.4), column("Why", 3))
}
