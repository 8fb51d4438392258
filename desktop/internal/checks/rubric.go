package checks

import (
	"slices"
	"strings"
	"time"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// retiredRubrics finds each one that took a critical question out of use: by the end of that day, no
// active rubric had it as critical.
func (h *history) retiredRubrics() (results []Result) {
	for _, t := range h.everyTraceOf(record.Rubrics) {
		i := slices.IndexFunc(t.versions, func(v version) bool { return v.record.Base().Status == record.Retired })
		if i < 0 {
			continue
		}
		retired := t.versions[i]
		kept := h.criticalQuestions(retired.day().End(), record.Active)
		dropped := questions(retired, func(item record.RubricItem) bool { return item.Critical && !kept[questionOf(item)] })
		if dropped != "" {
			results = append(results, t.subject().citing(retired.seq).lead(
				"On %s, %s retired the rubric “%s”, and no other then failed a file for %s. Ask what replaced it.",
				retired.day().Long(), h.author(retired.origin), retired.record.Title(), dropped))
		}
	}
	return results
}

// softerCopies finds each new rubric that asks, as an ordinary question, what an earlier one has as critical.
func (h *history) softerCopies() (results []Result) {
	for _, t := range h.everyTraceOf(record.Rubrics) {
		if t.versions == nil {
			continue
		}
		made := t.versions[0]
		critical := h.criticalQuestions(made.at, record.Active, record.Retired)
		softer := questions(made, func(item record.RubricItem) bool { return !item.Critical && critical[questionOf(item)] })
		if softer != "" {
			results = append(results, t.subject().citing(made.seq).lead(
				"On %s, %s made the rubric “%s”, in which a file can fail %s and still pass. In an earlier rubric it "+
					"cannot. Ask why.", made.day().Long(), h.author(made.origin), made.record.Title(), softer))
		}
	}
	return results
}

// criticalQuestions returns those of the rubrics that were in one of the states at a moment.
func (h *history) criticalQuestions(moment time.Time, states ...record.Status) map[string]bool {
	critical := map[string]bool{}
	for _, t := range h.everyTraceOf(record.Rubrics) {
		var then *record.Rubric
		for _, v := range t.versions {
			if !v.at.After(moment) {
				then = v.record.(*record.Rubric)
			}
		}
		if then == nil || !slices.Contains(states, then.Status) {
			continue
		}
		for _, item := range then.Items {
			if item.Critical {
				critical[questionOf(item)] = true
			}
		}
	}
	return critical
}

func questionOf(item record.RubricItem) string { return cell.Fold(item.Question) }

// questions quotes the chosen items of a version of a rubric, or returns "" if none is chosen.
func questions(v version, chosen func(record.RubricItem) bool) string {
	var quotes []string
	for _, item := range v.record.(*record.Rubric).Items {
		if chosen(item) {
			quotes = append(quotes, quoted(item.Question))
		}
	}
	return strings.Join(quotes, " or ")
}
