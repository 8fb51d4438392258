package checks

import (
	"slices"

	"example.com/counterfoil/shared/record"
)

// firmVersions returns those of the firm's own record that are in sight.
func (h *history) firmVersions() []version {
	if t := h.trace(record.Firms, h.tenant); t != nil {
		return h.versionsOf(t)
	}
	return nil
}

func looseSettings(h *history) []Result {
	t := h.trace(record.Firms, h.tenant)
	if t == nil || t.versions == nil {
		return only(h.aboutLog().is(CannotTest, "The firm's own record, which holds its settings, cannot be read."))
	}
	results := slices.Concat(h.longerAllowances(t), h.movedYearEnds(t),
		h.softenedRubrics(), h.retiredRubrics(), h.softerCopies())
	if results == nil {
		results = only(h.about(h.recordOf(t)).is(Pass, "The firm has never given itself longer than the default, "+
			"moved its accounting reference date, or made a rubric's item no longer critical."))
	}
	return h.withDoubts(t, []*record.Kind{record.Rubrics}, results)
}

// longerAllowances finds each change that left a number of days above its default, even if it was later put back.
func (h *history) longerAllowances(t *trace) (results []Result) {
	defaults := record.NewFirm("", "")
	for _, f := range testedFields[record.Firms] {
		if f.Claim != record.InForce || f.Type != record.Number {
			continue
		}
		usual, _ := f.Of(defaults).Int()
		was := usual
		for _, v := range t.versions {
			is, _ := f.Of(v.record).Int()
			if is > usual && is != was {
				results = append(results, t.subject().citing(v.seq).lead(
					"On %s, %s set “%s” to %d, where the default is %d. Ask why.",
					v.day().Long(), h.author(v.origin), f.Label, is, usual))
			}
			was = is
		}
	}
	return results
}

// movedYearEnds matter because a date that is moved before it arrives makes no REP025 fall due.
func (h *history) movedYearEnds(t *trace) (results []Result) {
	const anyYear = 2001
	for _, e := range t.allEdits() {
		was, is := e.was.record.(*record.Firm).YearEndIn(anyYear), e.is.record.(*record.Firm).YearEndIn(anyYear)
		if was != "" && was != is {
			results = append(results, t.subject().citing(e.was.seq, e.is.seq).lead(
				"The accounting reference date was moved, and with it the date for REP025. %s Ask whether the "+
					"FCA was told.", h.describe(e)))
		}
	}
	return results
}

// softenedRubrics finds each version that has fewer critical items than the one before, or unmarks one.
func (h *history) softenedRubrics() (results []Result) {
	for _, t := range h.everyTraceOf(record.Rubrics) {
		for i := 1; i < len(t.versions); i++ {
			was, is := t.versions[i-1], t.versions[i]
			for _, item := range was.record.(*record.Rubric).Items {
				stays := slices.ContainsFunc(is.record.(*record.Rubric).Items, func(other record.RubricItem) bool {
					return other.Critical && (other.Item == item.Item || other.Question == item.Question)
				})
				if item.Critical && !stays {
					results = append(results, t.subject().citing(was.seq, is.seq).lead(
						"On %s, %s changed the rubric “%s” so that failing %s no longer fails a file. Ask why.",
						is.day().Long(), h.author(is.origin), is.record.Title(), quoted(item.Question)))
				}
			}
		}
	}
	return results
}
