package checks

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/record"
)

// testWhole runs each check that tests the log as a whole.
func (h *history) testWhole() (results []Result) {
	for _, c := range All {
		if c.NeedsFirmsLog && h.intake != nil {
			results = append(results, h.finish(c.mark(h.notForIntake()))...)
		} else if c.whole != nil {
			results = append(results, h.finish(h.withEachARsAddenda(c, c.mark(c.whole(h))))...)
		} else if c.needs != nil {
			results = append(results, c.mark(h.neverKept(c.needs))...)
		}
	}
	return results
}

// testRecords runs each check on each of the owner's records, and appends the results.
func (h *history) testRecords(results []Result) []Result {
	earlier := len(results)
	for _, part := range h.parts {
		if !part.NeedsFirmsLog || h.intake == nil {
			results = h.testEach(results, part)
		}
	}
	h.citeAddenda(results[earlier:])
	return results
}

// testEach appends the results of one test of records.
func (h *history) testEach(results []Result, c Check) []Result {
	for _, kind := range c.each.kinds {
		for _, t := range h.tracesOf(kind) {
			if kind == record.Breaches && c.Name != thinRecord && h.isMereCopy(t) {
				continue
			}
			found := c.testRecord(h, t)
			// An intake's entries are not the firm's acts. What changes between its deliveries has a check of its own.
			if !c.each.seesHistory && h.intake == nil {
				found = h.revisit(c, t, found)
			}
			results = append(results, h.finish(h.withOpenQueries(c.each.restsOn, h.withDoubts(t, c.each.restsOn, found)))...)
		}
	}
	return results
}

func (c Check) testRecord(h *history, t *trace) []Result {
	r := h.recordOf(t)
	if r == nil {
		return nil
	}
	return c.mark(c.each.test(h, r))
}

func (c Check) mark(results []Result) []Result {
	for i := range results {
		r := &results[i]
		r.Check, r.Lead = c.Name, r.Outcome == Exception && (r.Lead || c.Pattern)
	}
	return results
}

// withDoubts withdraws each pass that rests on a record with a version lost or unreadable.
// An exception stands, or losing a trifle would excuse it.
func (h *history) withDoubts(t *trace, restsOn []*record.Kind, results []Result) []Result {
	doubtful := t
	for _, kind := range restsOn {
		if i := slices.IndexFunc(h.tracesOf(kind), func(other *trace) bool { return other.doubt() != "" }); i >= 0 {
			doubtful = h.tracesOf(kind)[i]
		}
	}
	doubt := doubtful.doubt()
	if doubt == "" {
		return results
	}
	for i, r := range results {
		if r.Outcome == Pass {
			r.Outcome = CannotTest
		}
		results[i] = subject(r).citing(doubtful.newest).saying(fmt.Sprintf(
			"But a version of one %s that this rests on %s.", doubtful.kind.Noun(), doubt))
	}
	return results
}

// finish words the leads and the imported history as such.
// All of an intake is the firm's word, so none of it is set apart.
func (h *history) finish(results []Result) []Result {
	for i := range results {
		r := &results[i]
		r.Imported = r.Imported && h.intake == nil
		if r.Lead {
			r.Message = "Lead: " + r.Message
		}
		if r.Imported {
			r.Message += " This rests on imported history, which is the firm's word."
		}
	}
	return results
}
