package papers

import (
	"testing"

	"example.com/counterfoil/desktop/internal/sample"
)

func TestTheWholeHasALimitOnlyIfItsStrataAreInProportion(t *testing.T) {
	for drawn, want := range map[[2]int]bool{{9, 1}: true, {10, 1}: true, {8, 2}: false, {5, 5}: false} {
		w := Worksheet{Sheet: Sheet{Criteria: sample.Usual}}
		w.Saved.Population = 100
		w.Saved.Shares = []sample.Share{{Stratum: "large", Population: 90}, {Stratum: "small", Population: 10}}
		for i, share := range w.Saved.Shares {
			for range drawn[i] {
				w.Rows = append(w.Rows, SheetRow{Item: sample.Item{Stratum: share.Stratum}, Result: Conforms})
			}
		}
		if got := w.Tally().Evaluation != nil; got != want || w.Strata()[1].Evaluation == nil {
			t.Errorf("%v drawn: %s", drawn, w.Tally().Conclusion())
		}
	}
}
