package checks

import (
	"fmt"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// complaintResponseAndPause is [complaintResponse], except that a pass is a lead if it rests on a pause
// that the firm added to a complaint whose clock was running. Such an edit amends nothing and clears
// nothing, so [history.revisit] sees only one that comes after the deadline.
func complaintResponseAndPause(h *history, e *record.ConductEvent) []Result {
	results := complaintResponse(h, e)
	if !e.PauseGround.IsMotorFinance() || len(results) != 1 || results[0].Outcome != Pass {
		return results
	}
	unpaused := *e
	unpaused.PauseGround, unpaused.PausedReason = "", ""
	added, due := h.origin(e, "pauseGround"), unpaused.ResponseDueAfter(h.threshold(complaintWeeks))
	if added == nil || !h.isAfterthought(e, added, due) || !anyException(complaintResponse(h, &unpaused)) {
		return results
	}
	story := fmt.Sprintf("The ground was added only in entry %s, on %s, by %s. Without it a response was due by %s.",
		evidence.Number(added.seq), added.day().Long(), h.author(added.origin), due.Long())
	return only(subject(results[0]).lead("%s %s Ask what shows that it is about motor finance.", results[0].Message, story))
}

// isAfterthought reports whether a version came after the day on which its record was entered, and by a deadline.
func (h *history) isAfterthought(r record.Record, v *version, deadline day.Date) bool {
	return h.intake == nil && h.traceOf(r).entered < v.day() && v.day() <= deadline
}
