package checks

import (
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/evidence"
)

// This file is why no later act of the firm makes an exception vanish unseen. It knows
// nothing of any one check. It runs a test again on the histories that the firm's
// edits replaced, and raises a lead for each fault found there that is now gone.

// A fault is one exception or lead that some other history gives.
type fault struct {
	Result
	// edits are those that took it away or changed it, newest first.
	edits []edit
}

// revisit returns a record's present results, with what its history adds to them.
func (h *history) revisit(c Check, t *trace, results []Result) []Result {
	edits := h.editsBehind(t, c.each.restsOn)
	if edits == nil {
		return results
	}
	r := revisiting{history: h, check: c, subject: t, present: results}
	slices.Reverse(edits)
	// An amended value is put back alone, then with all that stood beside it, since
	// two edits together may clear what neither would.
	for _, e := range edits {
		if e.amended != nil {
			r.note(e, r.raised(h.putBack(e, e.amended)), true)
		}
	}
	for _, e := range edits {
		if e.amended != nil {
			r.note(e, r.raised(h.putBack(e, e.stated())), false)
		}
	}
	// No old value shows what a first date or a reversal cleared. Only the moment before it does.
	for _, e := range edits {
		r.note(e, r.clearedBy(e), false)
	}
	return r.report()
}

// A revisiting is one check of one subject, run over the histories that might have been.
type revisiting struct {
	*history
	check   Check
	subject *trace
	present []Result
	found   []fault
}

// raised returns the exceptions and leads that a history gives.
func (r *revisiting) raised(h *history) []Result {
	return slices.DeleteFunc(r.check.testRecord(h, r.subject),
		func(x Result) bool { return x.Outcome != Exception || x.graced })
}

// clearedBy returns those that stood just before an edit, and not just after it.
func (r *revisiting) clearedBy(e edit) []Result {
	justAfter := r.until(e.last+1, e.is.at)
	if skip := r.check.each.clearsNothing; skip != nil && skip(justAfter, r.subject, e) {
		return nil
	}
	before := r.raised(r.until(e.is.origin.seq, e.is.at))
	if len(before) == 0 {
		return nil
	}
	after := r.check.testRecord(justAfter, r.subject)
	return slices.DeleteFunc(before, func(x Result) bool { return stands(x, after) })
}

// stands reports whether each fault of x is among the results, and is no milder there.
func stands(x Result, results []Result) bool {
	for _, name := range x.faultNames() {
		i := indexOfFault(results, name)
		if i < 0 || results[i].Lead && !x.Lead {
			return false
		}
	}
	return true
}

func (r Result) faultNames() []string {
	if r.faults == nil {
		return []string{""}
	}
	return r.faults
}

func indexOfFault(results []Result, name string) int {
	return slices.IndexFunc(results, func(r Result) bool {
		return r.Outcome == Exception &&
			slices.Contains(r.faultNames(), name)
	})
}

// note blames an edit for each result that differs from the present ones. A fault
// that is already accounted for is blamed on this edit too only if the edit alone explains it.
func (r *revisiting) note(e edit, results []Result, alone bool) {
	for _, x := range results {
		if slices.ContainsFunc(r.present, func(now Result) bool {
			return now.Message == x.Message &&
				now.Outcome == Exception
		}) {
			continue
		}
		i := slices.IndexFunc(r.found, func(f fault) bool { return stands(x, []Result{f.Result}) })
		if i < 0 {
			r.found = append(r.found, fault{x, []edit{e}})
		} else if alone {
			r.found[i].edits = append(r.found[i].edits, e)
		}
	}
}

// report adds each fault to the result that now stands for it, or else as a lead of its own.
func (r *revisiting) report() []Result {
	results := r.present
	for _, f := range r.found {
		story, seqs := r.tell(f.edits)
		i := indexOfFault(results, f.faultNames()[0])
		stillRaised := !slices.ContainsFunc(f.faultNames(), func(name string) bool { return indexOfFault(results, name) < 0 })
		switch {
		case stillRaised && !strings.Contains(results[i].Message, story):
			results[i] = subject(results[i]).citing(seqs...).saying(story)
		case stillRaised:
		case f.edits[0].amended != nil:
			results = slices.DeleteFunc(results,
				func(now Result) bool { return now.Outcome == Pass && now.SubjectID == f.SubjectID })
			f.amendedAway = true
			results = append(results, subject(f.Result).citing(seqs...).lead("%s This was cleared by an amendment. %s",
				f.Message, story))
		default:
			results = append(r.flagPasses(results, f, seqs), r.clearedLater(f, story, seqs))
		}
	}
	return results
}

// flagPasses lets a pass on the firm's own dates stand, but not in silence.
func (r *revisiting) flagPasses(results []Result, f fault, seqs []int64) []Result {
	for i, now := range results {
		if now.Outcome == Pass && now.SubjectID == f.SubjectID {
			note := fmt.Sprintf("It did not pass until entry %s: see %s.", evidence.Number(f.edits[0].is.origin.seq),
				clearedLater)
			results[i] = subject(now).citing(seqs...).saying(note)
		}
	}
	return results
}

func (r *revisiting) clearedLater(f fault, story string, seqs []int64) Result {
	lead := subject(f.Result).citing(seqs...).lead(
		"%s showed this until a later entry cleared it: %s %s Ask for evidence from the time.",
		quoted(r.check.Title), f.Message, story)
	lead.Check, lead.faults = clearedLater, []string{clearedLater}
	return lead
}

// maxTold bounds the edits that one message describes. It cites them all.
const maxTold = 3

func (r *revisiting) tell(edits []edit) (story string, seqs []int64) {
	var told []string
	for i, e := range slices.Backward(edits) {
		seqs = append(seqs, e.is.origin.seq, e.is.seq)
		if e.was != nil {
			seqs = append(seqs, e.was.seq)
		}
		if i < maxTold {
			told = append(told, r.describe(e))
		}
	}
	if more := len(edits) - maxTold; more > 0 {
		told = append(told, fmt.Sprintf("There were %s before those.", evidence.Count(more, "other edit", "other edits")))
	}
	return strings.Join(told, " "), seqs
}
