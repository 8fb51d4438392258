package record

import (
	"cmp"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// Complaint is the type of conduct event that starts a clock of ComplaintWeeks.
const (
	Complaint      = "complaint"
	ComplaintWeeks = 8
)

// settlementBusinessDays is how soon a complaint must be settled to need only a written summary (DISP 1.5).
const settlementBusinessDays = 3

// PauseGround is why a complaint's clock was paused.
type PauseGround string

// A standstill is the days on which the FCA stopped the clock for complaints received from a date.
type standstill struct{ receivedFrom, from, to day.Date }

// standstills are the motor finance pauses of DISP App 5. No other ground stops the clock.
var standstills = map[PauseGround]standstill{
	"motor-discretionary-commission": {"2023-11-17", "2024-01-11", "2026-05-31"},
	"motor-other-commission":         {"2024-10-26", "2024-10-26", "2026-05-31"},
	"motor-leasing":                  {"2024-10-26", "2024-10-26", "2025-12-04"},
}

// IsMotorFinance reports whether the ground is one that can stop the clock.
func (g PauseGround) IsMotorFinance() bool { return standstills[g] != standstill{} }

// ResponseDue returns the end of a complaint's eight weeks, or the empty date for any other event.
func (e *ConductEvent) ResponseDue() day.Date { return e.ResponseDueAfter(ComplaintWeeks) }

// ResponseDueAfter is [ConductEvent.ResponseDue] for any number of weeks. It leaves
// out the days of the firm's pause that the FCA's own standstill also covers.
func (e *ConductEvent) ResponseDueAfter(weeks int) day.Date {
	if e.Type != Complaint || e.OccurredAt.IsZero() {
		return ""
	}
	received := e.OccurredAt.Date()
	due := received.AddDays(7 * weeks)
	allowed, stopsClock := standstills[e.PauseGround]
	if !stopsClock || received < allowed.receivedFrom {
		return due
	}
	from, to := max(allowed.from, e.PausedFrom, received.AddDays(1)), min(allowed.to, cmp.Or(e.PausedTo, allowed.to))
	if from > due || from > to || to.Check() != nil {
		return due
	}
	return due.AddDays(from.DaysUntil(to) + 1)
}

// IsUpheld reports whether a complaint was upheld, wholly or in part.
func (e *ConductEvent) IsUpheld() bool { return e.Outcome == "upheld" || e.Outcome == "partly-upheld" }

// RespondedOn returns the earlier of the final response and the delay letter.
func (e *ConductEvent) RespondedOn() day.Date {
	if e.FinalResponseOn == "" || e.DelayLetterOn == "" {
		return max(e.FinalResponseOn, e.DelayLetterOn)
	}
	return min(e.FinalResponseOn, e.DelayLetterOn)
}

// SettledQuickly reports whether the customer accepted a settlement by the third
// business day after receipt, so that a written summary is all that is owed.
func (e *ConductEvent) SettledQuickly() bool {
	return e.SettledOn.Check() == nil && !e.OccurredAt.IsZero() &&
		e.SettledOn <= e.OccurredAt.Date().AddBusinessDays(settlementBusinessDays)
}

// EndedOn returns the day on which a complaint was closed, or the empty date if it is open.
func (e *ConductEvent) EndedOn() day.Date {
	if e.SettledQuickly() {
		return e.SettledOn
	}
	return cmp.Or(e.FinalResponseOn, e.ClosedOn)
}

func (e *ConductEvent) due(Books) Deadline {
	switch {
	case e.Type != Complaint || e.FinalResponseOn != "":
		return Deadline{}
	case e.SettledQuickly():
		return Deadline{"Written summary of the settlement", e.SettledOn}
	case e.Outcome == "withdrawn":
		return Deadline{}
	case e.DelayLetterOn.Check() == nil:
		return Deadline{"Final response after the delay letter",
			max(e.ResponseDue(), e.DelayLetterOn.AddDays(7*ComplaintWeeks))}
	}
	return Deadline{"Final response or delay letter", e.ResponseDue()}
}

// checkComplaint also fills in the two fields by which a program of the first
// edition knows that a complaint is closed or paused.
func (e *ConductEvent) checkComplaint() error {
	received := e.OccurredAt.Date()
	for _, step := range []struct {
		field string
		on    day.Date
	}{{"acknowledgedOn", e.AcknowledgedOn}, {"settledOn", e.SettledOn}, {"summarySentOn", e.SummarySentOn},
		{"closedOn", e.ClosedOn}, {"pausedTo", e.PausedTo}, {"referredOn", e.ReferredOn}} {
		if step.on != "" && step.on < received {
			return refusal.Field(step.field, "That date is before the complaint was received, on %s.", received.Long())
		}
	}
	switch responded := e.RespondedOn(); {
	case responded != "" && responded < received:
		return refusal.Field("finalResponseOn", "A response cannot be dated before the complaint.")
	case e.SummarySentOn != "" && (e.SettledOn == "" || e.SummarySentOn < e.SettledOn):
		return refusal.Field("summarySentOn", "A summary follows a settlement. Give the date of that, on or before this one.")
	case e.PauseGround == "" && e.PausedFrom+e.PausedTo != "":
		return refusal.Field("pauseGround", "A pause needs its ground.")
	case e.PausedTo != "" && e.PausedTo < e.PausedFrom:
		return refusal.Field("pausedTo", "The pause cannot end before it began, on %s.", e.PausedFrom.Long())
	}
	if e.PauseGround != "" {
		orElse(&e.PausedReason, Label(e.PauseGround))
	}
	if e.SettledQuickly() {
		orElse(&e.FinalResponseOn, e.SummarySentOn)
	}
	if !e.SettledQuickly() && e.PausedReason == "" && e.RespondedOn() > e.ResponseDue() {
		e.Warnings = []string{"There was no final response or delay letter within eight weeks (DISP 1.6)."}
	}
	return nil
}
