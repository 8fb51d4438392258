package papers

import (
	"fmt"

	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/shared/evidence"
)

// A Tally counts the results of a whole sheet, or of one stratum.
type Tally struct {
	Stratum    string `json:"stratum,omitzero"`
	Population int    `json:"population"`
	Tested     int    `json:"tested"`
	Open       int    `json:"toDo"`
	Deviations int    `json:"deviations"`
	Replaced   int    `json:"replaced"`
	// Evaluation is nil until every item has a result: to stop early would bias it.
	Evaluation *sample.Evaluation `json:"evaluation,omitzero"`
}

// Conclusion says what the results show so far.
func (t Tally) Conclusion() string {
	found := evidence.Count(t.Deviations, "deviation", "deviations")
	switch {
	case t.Evaluation != nil:
		return t.Evaluation.Conclusion()
	case t.Open > 0:
		return fmt.Sprintf("%d of %d tested, with %s so far. There is no limit until all are tested.",
			t.Tested, t.Tested+t.Open, found)
	case t.Tested == 0:
		return "No item was tested, so there is no limit."
	}
	return fmt.Sprintf("%s in %s. The strata are not in proportion, so only each stratum has a limit.",
		found, evidence.Count(t.Tested, "item", "items"))
}

// Tally evaluates the sheet as a whole.
func (w Worksheet) Tally() Tally {
	t := w.tally(w.Saved.Population, func(SheetRow) bool { return true })
	for _, stratum := range w.Strata() {
		// A stratum's quota is a fraction over the population. One whole item either way is rounding.
		excess := stratum.Tested*t.Population - stratum.Population*t.Tested
		if max(excess, -excess) >= t.Population {
			t.Evaluation = nil
		}
	}
	return t
}

// Strata evaluates each stratum by itself.
func (w Worksheet) Strata() (strata []Tally) {
	for _, share := range w.Saved.Shares {
		t := w.tally(share.Population, func(row SheetRow) bool { return row.Item.Stratum == share.Stratum })
		t.Stratum = share.Stratum
		strata = append(strata, t)
	}
	return strata
}

func (w Worksheet) tally(population int, counts func(SheetRow) bool) Tally {
	t := Tally{Population: population}
	for _, row := range w.Rows {
		switch {
		case !counts(row):
		case row.Result == Replaced:
			t.Replaced++
		case row.Result.Open():
			t.Open++
		case row.Result.Deviates():
			t.Tested++
			t.Deviations++
		default:
			t.Tested++
		}
	}
	count := sample.Count{Size: t.Tested, Deviations: t.Deviations}
	if w.Sheet.Finite || t.Tested == population {
		count.Population = population
	}
	if evaluation, err := sample.Evaluate(count, w.Sheet.Criteria); err == nil && t.Open == 0 {
		t.Evaluation = &evaluation
	}
	return t
}

// untested returns a task for each sheet that has items still to test.
func (c *Contents) untested() (tasks []Task) {
	for _, saved := range c.Samples {
		if open := c.Worksheet(saved).Tally().Open; open > 0 {
			why := evidence.Count(open, "item", "items") + " to test"
			tasks = append(tasks, Task{Step: TestStep, ID: saved.ID, What: "Sample: " + saved.Name, Why: why})
		}
	}
	return tasks
}
