package cli

import (
	"cmp"
	"strconv"
	"strings"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
)

func (c *console) showSheet(v *view.View, w papers.Worksheet) error {
	c.emit(struct {
		papers.Sheet
		Items  []papers.SheetRow `json:"items"`
		Whole  papers.Tally      `json:"whole"`
		Strata []papers.Tally    `json:"strata,omitempty"`
	}{w.Sheet, w.Rows, w.Tally(), w.Strata()})
	c.say("%s. %s.", w.Saved.Name, w.Sheet.Method())
	for i, attribute := range w.Sheet.Attributes {
		c.say("  %d. %s", i+1, attribute)
	}
	var rows [][]string
	for _, row := range w.Rows {
		rows = append(rows, []string{strconv.Itoa(row.Number), shortID(row.Record), v.Name(w.Saved.Query.Kind, row.Record),
			row.Status(), strings.TrimSpace(row.Differences(w.Sheet) + "  " + row.Note)})
	}
	c.say("")
	if err := c.table(textTable("No., Id, Record, Result, Why", "The population was empty.", rows)); err != nil {
		return err
	}
	c.heading(w.Tally().Conclusion())
	if len(w.Saved.Shares) == 0 {
		return nil
	}
	c.say("")
	return c.table(report.StrataTable(v, w))
}

func (c *console) showSheetItem(v *view.View, w papers.Worksheet, row papers.SheetRow) error {
	c.emit(row)
	c.say("Item %d: %s (%s)", row.Number, v.Name(w.Saved.Query.Kind, row.Record), shortID(row.Record))
	var rows [][]string
	for _, r := range row.Answers {
		cells := []string{r.Ref, either(r.Critical, "Critical: ", "") + r.Question, cmp.Or(w.Sheet.Word(r.Outcome), "-")}
		if row.Compared {
			cells = append(cells, w.Sheet.Word(r.Firm))
		}
		rows = append(rows, append(cells, r.Evidence))
	}
	headings := "Ref, Question, " + either(row.Compared, "You, The firm", "Answer") + ", Evidence"
	if err := c.table(textTable(headings, review.NoQuestions, rows)); err != nil {
		return err
	}
	c.facts(fact("Result", row.Status()), fact("Why", row.Differences(w.Sheet)), fact("Note", row.Note),
		fact("The sheet", w.Tally().Conclusion()))
	return nil
}
