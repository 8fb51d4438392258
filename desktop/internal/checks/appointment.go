package checks

import (
	"fmt"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func appointmentNotice(h *history, ar *record.AR) []Result {
	appointed, told := ar.AppointedOn, ar.FCANotifiedOn
	if !h.wasAppointed(ar) || known(appointed) && appointed < record.RegimeStart {
		return nil
	}
	s, name := h.about(ar, "appointedOn", "activitiesFrom", "fcaNotifiedOn"), h.name(ar)
	switch {
	case !known(appointed):
		return only(s.is(CannotTest, "%s has no date of appointment.", name))
	case !known(told):
		return only(s.is(CannotTest, "%s was appointed on %s, and there is no date for the notice to the FCA.", name,
			appointed.Long()))
	case known(ar.ActivitiesFrom) && ar.ActivitiesFrom > appointed:
		notice, least := told.DaysUntil(ar.ActivitiesFrom), h.threshold(appointmentDays)
		return only(s.is(failIf(notice < least), "%s was appointed on %s, and began its activities on %s. The FCA was told "+
			"on %s. The least notice is %s.", name, appointed.Long(), ar.ActivitiesFrom.Long(), told.Long(), days(least)))
	case told > appointed:
		return only(s.is(Exception, "%s was appointed on %s, and the FCA was not told until %s.", name,
			appointed.Long(), told.Long()))
	}
	notice, least := told.DaysUntil(appointed), h.threshold(appointmentDays)
	return only(s.is(failIf(notice < least), "%s was appointed on %s, %s after the FCA was told on %s. The least notice is %s.",
		name, appointed.Long(), days(notice), told.Long(), days(least)))
}

// leaving reports whether an appointed AR has been terminated, or is to be.
func (h *history) leaving(ar *record.AR) bool {
	return (ar.Status == record.Terminated || ar.TerminationDecidedOn != "") && h.wasAppointed(ar)
}

// decision returns the day on which the firm decided to terminate an AR. That can be
// no later than the termination itself, which stands in for it if it is not dated.
func decision(ar *record.AR) (on day.Date, stated bool) {
	ended := ar.Status == record.Terminated && known(ar.TerminatedOn)
	if ended && (!known(ar.TerminationDecidedOn) || ar.TerminatedOn < ar.TerminationDecidedOn) {
		return ar.TerminatedOn, false
	}
	return ar.TerminationDecidedOn, true
}

func (h *history) undatedExit(ar *record.AR) []Result {
	return only(h.about(ar, "terminatedOn").is(CannotTest,
		"%s has no date for its termination, or for the decision on that.", h.name(ar)))
}

func terminationNotice(h *history, ar *record.AR) []Result {
	if !h.leaving(ar) {
		return nil
	}
	decided, stated := decision(ar)
	if !known(decided) {
		return h.undatedExit(ar)
	}
	s := h.about(ar, "terminationDecidedOn", "terminationLearntOn", "terminationNotifiedOn")
	d := deadline{
		cause: fmt.Sprintf("The firm decided on %s to terminate %s.", decided.Long(), h.name(ar)), act: "notice to the FCA",
		due: decided.AddBusinessDays(h.threshold(terminationDays)), done: ar.TerminationNotifiedOn,
		of: ar, field: "terminationNotifiedOn",
	}
	if !stated {
		s = h.about(ar, "terminatedOn", "terminationLearntOn", "terminationNotifiedOn")
		d.cause = fmt.Sprintf("%s was terminated on %s, with no earlier date for the decision, so time is "+
			"counted from then.", h.name(ar), decided.Long())
	}
	// Learning of it late starts no new count of days, so how prompt the firm then was is a matter of judgement.
	if learnt := ar.TerminationLearntOn; known(learnt) && learnt > d.due {
		d.cause += fmt.Sprintf(" The firm says that it learnt of it only on %s.", learnt.Long())
		d.due, s.Lead = learnt, true
	}
	return only(h.judge(s, d))
}
