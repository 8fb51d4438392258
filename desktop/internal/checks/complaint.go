package checks

import (
	"fmt"

	"example.com/counterfoil/shared/record"
)

func complaintResponse(h *history, e *record.ConductEvent) []Result {
	if h.lacks(e, "type") && e.Type == "" {
		return only(h.about(e).is(CannotTest, "A conduct event at %s has no type, and may be a complaint.", h.arName(e.ARID)))
	}
	if e.Type != record.Complaint {
		return nil
	}
	s := h.about(e, "occurredAt", "finalResponseOn", "delayLetterOn", "settledOn", "summarySentOn", "closedOn",
		"pauseGround", "pausedReason")
	received := e.OccurredAt.Date()
	if !known(received) {
		return only(s.is(CannotTest, "A complaint about %s has no date of receipt.", h.arName(e.ARID)))
	}
	d := deadline{
		cause: fmt.Sprintf("A complaint about %s was received on %s.", h.arName(e.ARID), received.Long()),
		act:   "final response or delay letter",
		due:   e.ResponseDueAfter(h.threshold(complaintWeeks)), done: e.RespondedOn(), of: e, field: "finalResponseOn",
	}
	switch {
	case e.SettledQuickly():
		return only(h.settlement(s, e, d))
	case d.done == "" && e.Outcome == "withdrawn":
		return only(h.withdrawal(s, e, d))
	case known(e.DelayLetterOn) && e.DelayLetterOn <= d.due && (e.FinalResponseOn == "" || e.FinalResponseOn > d.due):
		return only(h.afterDelayLetter(s, e, d))
	}
	return only(h.response(s, e, d))
}

// response judges the eight weeks. Lateness under a pause needs judgement, whatever its ground.
func (h *history) response(s subject, e *record.ConductEvent, d deadline) Result {
	stopped := e.OccurredAt.Date().AddDays(7 * h.threshold(complaintWeeks)).DaysUntil(d.due)
	switch {
	case stopped > 0:
		d.cause += fmt.Sprintf(" The clock stood still for %s, on the ground %s.", days(stopped),
			quoted(record.Label(e.PauseGround)))
	case e.PauseGround.IsMotorFinance():
		d.cause += " The firm gives a motor finance ground for a pause, but the FCA's pause does not reach these dates."
	case e.PausedReason != "":
		d.cause += fmt.Sprintf(" The firm says that the clock was paused (%s), but only a motor finance "+
			"ground stops it.", quoted(e.PausedReason))
	}
	s.Lead = e.PausedReason != "" || e.PauseGround != ""
	return h.judge(s, d)
}

// settlement judges a complaint that the customer accepted as resolved by the third business day.
func (h *history) settlement(s subject, e *record.ConductEvent, d deadline) Result {
	d.cause += fmt.Sprintf(" It was settled on %s, so a prompt written summary is all that is owed.", e.SettledOn.Long())
	d.field = "summarySentOn"
	d.act, d.due, d.done = "summary", e.SettledOn.AddBusinessDays(h.threshold(summaryDays)), e.SummarySentOn
	if d.done == "" {
		d.done = e.FinalResponseOn
	}
	s.Lead = true
	return h.judge(s, d)
}

func (h *history) withdrawal(s subject, e *record.ConductEvent, d deadline) Result {
	if known(e.ClosedOn) && e.ClosedOn <= d.due {
		return s.is(Pass, "%s It was withdrawn on %s, before any response was due.", d.cause, e.ClosedOn.Long())
	}
	r := h.response(s, e, d)
	if r.Outcome != Exception || e.ClosedOn != "" {
		return r
	}
	if noted := h.origin(e, "outcome"); noted != nil && noted.day() <= d.due {
		return s.citing(noted.seq).is(Pass, "%s It was recorded as withdrawn on %s, before any response was due.",
			d.cause, noted.day().Long())
	}
	return s.is(CannotTest, "%s The complaint was withdrawn, but the record does not say when.", r.Message)
}

// afterDelayLetter judges what followed a letter that met the rule, since that does not excuse the complaint for ever.
func (h *history) afterDelayLetter(s subject, e *record.ConductEvent, d deadline) Result {
	weeks := h.threshold(afterLetterWeeks)
	d.cause += fmt.Sprintf(" A delay letter went in time, on %s. This review allows %d weeks more, which is no rule.",
		e.DelayLetterOn.Long(), weeks)
	d.act, d.due, d.done = "final response", max(d.due, e.DelayLetterOn.AddDays(7*weeks)), e.FinalResponseOn
	// Only the customer can end a complaint with no final response.
	if d.done == "" && e.Outcome == "withdrawn" && e.ClosedOn != "" {
		d.act, d.done = "final response or withdrawal", e.ClosedOn
	}
	s.Lead = true
	return h.judge(s, d)
}
