package board

import (
	"cmp"
	"maps"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// compared sets the entries that two ends give under each label side by side. It leaves out a label that has none.
func compared(labels []string, now, before map[string][]int64) (figures []Figure) {
	for _, label := range labels {
		if len(now[label])+len(before[label]) > 0 {
			figures = append(figures, Figure{label, now[label], before[label]})
		}
	}
	return figures
}

func bands(end, before *view.View) Topic {
	byBand := func(v *view.View) map[string][]int64 {
		scores := map[string][]int64{}
		for _, ar := range view.All[*record.AR](v, uuid.Nil) {
			if score := v.Risk(ar); score != nil {
				label := cmp.Or(record.Label(v.Band(ar)), view.NotYetKnown)
				scores[label] = append(scores[label], v.Seq(score))
			}
		}
		return scores
	}
	var labels []string
	for _, band := range slices.Backward(record.Bands) {
		labels = append(labels, record.Label(band))
	}
	return Topic{Heading: RiskBands, Figures: compared(append(labels, view.NotYetKnown), byBand(end), byBand(before))}
}

// A Move is an AR whose band of risk is not what it was at the end of the period before.
type Move struct {
	AR       string
	From, To *record.RiskScore
	// Seq is the entry of the later score.
	Seq int64
}

// moves returns the largest rise first.
func moves(before, end *view.View) (found []Move) {
	for _, ar := range view.All[*record.AR](end, uuid.Nil) {
		then := view.One[*record.AR](before, ar.ID)
		if then == nil {
			continue
		}
		if from, to := before.Risk(then), end.Risk(ar); from != nil && to != nil && from.Band != to.Band {
			found = append(found, Move{end.Title(ar), from, to, end.Seq(to)})
		}
	}
	slices.SortStableFunc(found, func(a, b Move) int { return (b.To.Score - b.From.Score) - (a.To.Score - a.From.Score) })
	return found
}

func overdue(end, before *view.View) Topic {
	labels := map[string]bool{}
	late := func(v *view.View) map[string][]int64 {
		byWhat := map[string][]int64{}
		for _, task := range v.Tasks(view.DueQuery{By: v.Today().AddDays(-1)}) {
			if r, found := v.Outline(task.Kind, task.ID); found {
				byWhat[task.What], labels[task.What] = append(byWhat[task.What], r.Seq()), true
			}
		}
		return byWhat
	}
	now, then := late(end), late(before)
	return Topic{Heading: Overdue, Figures: compared(slices.Sorted(maps.Keys(labels)), now, then)}
}

// raised counts each check's exceptions and leads, by the last entry that each cites.
func raised(end, before checks.Results) Topic {
	byCheck := func(results checks.Results) map[string][]int64 {
		seqs := map[string][]int64{}
		for r := range results.With(checks.Exception) {
			check, _ := checks.Named(r.Check)
			label := check.Title + ": " + r.Label()
			seqs[label] = append(seqs[label], slices.Max(append([]int64{0}, r.Seqs...)))
		}
		return seqs
	}
	var labels []string
	for _, sort := range []checks.Result{{Outcome: checks.Exception}, {Outcome: checks.Exception, Lead: true}} {
		for _, check := range checks.All {
			labels = append(labels, check.Title+": "+sort.Label())
		}
	}
	return Topic{Heading: Checks, Figures: compared(labels, byCheck(end), byCheck(before))}
}
