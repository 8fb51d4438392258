package checks

import (
	"cmp"
	"fmt"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A deadline is something that the firm had to do by a certain day.
type deadline struct {
	// cause is the sentence that says what started the clock, and act names what stops it.
	cause, act string
	// done is empty if the act is not recorded.
	due, done day.Date
	// keptFrom is the first day on which the act would have been recorded here.
	keptFrom day.Date
}

func (d deadline) judge(s subject, today day.Date) Result {
	switch {
	case d.done != "" && !known(d.done):
		return s.is(CannotTest, "%s The date of the %s cannot be read.", d.cause, d.act)
	case d.done != "":
		return s.is(failIf(d.done > d.due), "%s The %s was due by %s, and is dated %s.", d.cause, d.act, d.due.Long(), d.done.Long())
	case today <= d.due:
		return s.is(Pass, "%s The %s is not due until %s.", d.cause, d.act, d.due.Long())
	case d.due < d.keptFrom:
		return s.is(CannotTest, "%s No %s is recorded, but it was due by %s, and the records here begin on %s.", d.cause, d.act, d.due.Long(), d.keptFrom.Long())
	}
	return s.is(Exception, "%s The %s was due by %s, and none was recorded by %s.", d.cause, d.act, d.due.Long(), today.Long())
}

func leaving(ar *record.AR) bool {
	return ar.Status == record.Terminated || ar.TerminationDecidedOn != ""
}

func appointmentNotice(p *picture, t Thresholds) (results []Result) {
	for _, ar := range p.ars() {
		s, name := p.about(ar, "appointedOn", "fcaNotifiedOn"), p.name(ar)
		switch appointed, told := ar.AppointedOn, ar.FCANotifiedOn; {
		case !ar.EverAppointed(), known(appointed) && appointed < record.RegimeStart:
		case !known(appointed):
			results = append(results, s.is(CannotTest, "%s has no date of appointment.", name))
		case !known(told):
			results = append(results, s.is(CannotTest, "%s was appointed on %s, and there is no date for the notice to the FCA.", name, appointed.Long()))
		case told > appointed:
			results = append(results, s.is(Exception, "%s was appointed on %s, and the FCA was not told until %s.", name, appointed.Long(), told.Long()))
		default:
			notice := told.DaysUntil(appointed)
			results = append(results, s.is(failIf(notice < t[appointmentDays]), "%s was appointed on %s, %s after the FCA was told on %s. The least notice is %s.",
				name, appointed.Long(), days(notice), told.Long(), days(t[appointmentDays])))
		}
	}
	return results
}

func terminationNotice(p *picture, t Thresholds) (results []Result) {
	for _, ar := range p.ars() {
		if !leaving(ar) || !ar.EverAppointed() {
			continue
		}
		s, decided := p.about(ar, "terminationDecidedOn", "terminationNotifiedOn"), ar.TerminationDecidedOn
		if !known(decided) {
			results = append(results, p.undatedDecision(ar))
			continue
		}
		results = append(results, deadline{
			cause: fmt.Sprintf("The firm decided on %s to terminate %s.", decided.Long(), p.name(ar)), act: "notice to the FCA",
			due: decided.AddBusinessDays(t[terminationDays]), done: ar.TerminationNotifiedOn, keptFrom: p.keptFrom(ar),
		}.judge(s, p.today))
	}
	return results
}

func (p *picture) undatedDecision(ar *record.AR) Result {
	return p.about(ar, "terminatedOn").is(CannotTest, "%s was terminated on %s, and there is no date for the decision.", p.name(ar), long(ar.TerminatedOn))
}

func complaintResponse(p *picture, t Thresholds) (results []Result) {
	for _, e := range all[*record.ConductEvent](p.archive, uuid.Nil) {
		if e.Type == record.Complaint {
			results = append(results, p.complaint(e, t[complaintWeeks]))
		}
	}
	return results
}

func (p *picture) complaint(e *record.ConductEvent, weeks int) Result {
	s, received := p.about(e, "occurredAt", "finalResponseOn", "delayLetterOn"), e.OccurredAt.Date()
	if !known(received) {
		return s.is(CannotTest, "A complaint about %s has no date of receipt.", p.arName(e.ARID))
	}
	r := deadline{
		cause: fmt.Sprintf("A complaint about %s was received on %s.", p.arName(e.ARID), received.Long()), act: "final response or delay letter",
		due: received.AddDays(7 * weeks), done: e.RespondedOn(), keptFrom: p.keptFrom(e),
	}.judge(s, p.today)
	switch {
	case r.Outcome != Exception:
	case e.PausedReason != "":
		return s.is(CannotTest, "%s The firm says that the clock was paused, but not for how long.", r.Message)
	case e.Outcome == "withdrawn" && e.RespondedOn() == "":
		return s.is(CannotTest, "%s The complaint was withdrawn, but the record does not say when.", r.Message)
	}
	return r
}

func breachNotification(p *picture, t Thresholds) (results []Result) {
	windows := map[record.Severity]int{record.Material: t[materialDays], record.Significant: t[significantDays]}
	for _, b := range all[*record.Breach](p.archive, uuid.Nil) {
		s, aware := p.about(b, "awareAt", "notifiedFcaAt", "noNoticeDecidedAt"), b.AwareAt.Date()
		switch {
		case !b.Severity.Notifiable():
		case !known(aware):
			results = append(results, s.is(CannotTest, "%s is %s, and there is no date for when it became known.", p.name(b), b.Severity))
		default:
			window := windows[b.Severity]
			results = append(results, deadline{
				cause: fmt.Sprintf("%s is %s, and became known on %s. Firm policy is tested at %s.",
					p.name(b), b.Severity, aware.Long(), evidence.Count(window, "business day", "business days")),
				act: cmp.Or(answerTo(b), "notice to the FCA or decision against one"),
				due: aware.AddBusinessDays(window), done: b.Answered().Date(), keptFrom: p.keptFrom(b),
			}.judge(s, p.today))
		}
	}
	return results
}

func answerTo(b *record.Breach) string {
	switch answered := b.Answered(); {
	case answered.IsZero():
		return ""
	case answered == b.NotifiedFCAAt:
		return "notice to the FCA"
	}
	return "decision not to notify"
}

func dataBreachNotice(p *picture, t Thresholds) (results []Result) {
	for _, b := range all[*record.Breach](p.archive, uuid.Nil) {
		if b.Category == record.DataProtection {
			results = append(results, p.dataBreach(b, time.Duration(t[icoHours])*time.Hour))
		}
	}
	return results
}

func (p *picture) dataBreach(b *record.Breach, allowed time.Duration) Result {
	s, aware, told := p.about(b, "awareAt", "notifiedIcoAt"), b.AwareAt.Time(), b.NotifiedICOAt.Time()
	cause, due := fmt.Sprintf("%s became known on %s.", p.name(b), day.Clock(aware)), aware.Add(allowed)
	switch {
	case aware.IsZero():
		return s.is(CannotTest, "%s has no time for when it became known.", p.name(b))
	case !told.IsZero():
		return s.is(failIf(told.After(due)), "%s The notice to the ICO was due by %s, and is dated %s.", cause, day.Clock(due), day.Clock(told))
	case !p.now.After(due):
		return s.is(Pass, "%s Any notice to the ICO is not due until %s.", cause, day.Clock(due))
	}
	return s.is(CannotTest, "%s No notice to the ICO is recorded. Not every data breach needs one: ask how the firm decided.", cause)
}
