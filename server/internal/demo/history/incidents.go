package history

import (
	"fmt"
	"slices"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A breachStory is what went wrong, why, and what was done about it.
type breachStory struct {
	severity                          record.Severity
	impact                            record.Impact
	category                          record.Category
	title, description, cause, remedy string
}

func breachesOf(severity record.Severity) []breachStory {
	return slices.DeleteFunc(slices.Clone(breachStories), func(b breachStory) bool { return b.severity != severity })
}

func (b breachStory) record(aware record.Time) *record.Breach {
	return &record.Breach{Heading: b.title, Description: b.description, Category: b.category, Severity: b.severity,
		CustomerImpact: b.impact, AwareAt: aware}
}

// A reported breach is on the record, with the rest of its story to come.
type reported struct {
	*record.Breach
	story breachStory
}

// breach takes a breach from its report to its closure, with every notice in time.
func (s *script) breach(story breachStory) {
	b := s.report(story)
	switch {
	case story.severity == record.Significant:
		s.notify(b)
	case story.severity == record.Material && story.impact == "potential":
		s.within(3).set(s.ar.officer, "decide-no-notice", b.Breach, &record.Breach{
			NoNoticeReason: "Weighed against SUP 15.3: it was an isolated failing, was stopped at once, and cost no " +
				"customer anything."})
	case story.severity == record.Material:
		s.within(3).sendNotice(b)
	}
	if story.category == record.DataProtection {
		s.tellICO(b, time.Duration(s.between(22, 26))*time.Hour)
	}
	s.putRight(b)
}

// report records a breach that came to light on the business day before. ARs own up to some minor ones.
func (s *script) report(story breachStory) reported {
	b, by := reported{story.record(s.someTime(before(s.day, 1))), story}, s.ar.officer
	if story.severity == record.Minor && s.chance(60) {
		by = s.ar.user
		s.ar.tally(s.day).BreachesSelfReported++
	}
	s.create(by, b.Breach)
	if story.severity != record.Minor {
		s.rescore()
	}
	return b
}

func (s *script) notify(b reported) {
	s.explain(s.admin, "notify-fca", b.Breach,
		fmt.Sprintf("Notified under SUP 15.3; our reference is N-%d-%03d.", s.day.Year(), s.between(1, 999)))
}

// sendNotice records a notice to the FCA that went first thing that morning.
func (s *script) sendNotice(b reported) {
	notice := &record.Notice{Regulator: record.FCA, SentAt: s.firstThing(),
		Receipt: fmt.Sprintf("N-%d-%03d", s.day.Year(), s.between(1, 999))}
	s.add(func(*stage) error {
		notice.BreachID = b.ID
		return nil
	})
	s.create(s.admin, notice)
	// The server has dated the breach from the notice, so it has a new version.
	s.add(func(st *stage) error {
		dated, err := record.Get[*record.Breach](st.tx, b.ID)
		if err == nil {
			b.Meta = dated.Meta
		}
		return err
	})
}

// tellICO records, on the day after, that the ICO was told some time after the firm knew.
func (s *script) tellICO(b reported, delay time.Duration) {
	told := record.At(b.AwareAt.Time().Add(delay))
	s.until(max(s.day, told.Date().AddDays(1))).set(s.ar.officer, record.Update, b.Breach, &record.Breach{NotifiedICOAt: told})
}

func (s *script) remediate(b reported) {
	s.set(s.ar.officer, "remediate", b.Breach, &record.Breach{RootCauses: []string{b.story.cause}, Remediation: b.story.remedy})
}

func (s *script) putRight(b reported) {
	s.within(6).remediate(b)
	if b.Severity.Notifiable() {
		s.attach(s.ar.officer, b.Breach, "remediation-plan.txt",
			fmt.Sprintf(remediationPlan, s.ar.LegalName, b.Heading, b.story.cause, b.story.remedy))
		s.after(20)
	}
	s.within(25).do(s.ar.officer, "resolve", b.Breach)
	s.within(15).explain(s.ar.officer, "close", b.Breach, "A follow-up sample found no repeat.")
}

// complaint is one that is received today, and answered or given a delay letter inside eight weeks.
func (s *script) complaint(outcome string) {
	e := s.receive(s.day)
	if outcome == "upheld" || outcome == "partly-upheld" {
		s.ar.tally(s.day).ComplaintsUpheld++
	}
	s.after(s.between(8, 33))
	if outcome != "upheld" && s.chance(15) {
		s.set(s.ar.officer, record.Update, e, &record.ConductEvent{DelayLetterOn: s.day})
		s.after(s.between(10, 20))
	}
	s.respond(e, outcome)
}

// receive records a complaint that arrived with the given day's post.
func (s *script) receive(on day.Date) *record.ConductEvent {
	e := &record.ConductEvent{Type: record.Complaint, OccurredAt: record.At(on.Start().Add(8 * time.Hour)),
		Detail: pick(s.plan, complaints), AcknowledgedOn: s.day}
	s.ar.tally(on).ComplaintsReceived++
	s.create(s.ar.officer, e)
	return e
}

func (s *script) respond(e *record.ConductEvent, outcome string) {
	s.set(s.ar.officer, record.Update, e, &record.ConductEvent{Outcome: outcome, FinalResponseOn: s.day})
}

// routineContact is a meeting, some training or an attestation, about twice a year.
func (p *plan) routineContact(a *representative) {
	first, last := p.span(a)
	for d := first.AddDays(p.between(0, 90)); d <= last; d = d.AddDays(p.between(130, 230)) {
		s := p.on(d, a)
		s.contact(pick(p, contacts), before(s.day, p.between(1, 4)))
	}
}

// A contact is a type of conduct event other than a complaint, and what might be said of one.
type contact struct {
	eventType string
	details   []string
}

func (s *script) contact(c contact, on day.Date) *record.ConductEvent {
	e := &record.ConductEvent{Type: c.eventType, OccurredAt: s.someTime(on), Detail: pick(s.plan, c.details)}
	if c.eventType == "other" && !s.ar.steady {
		s.ar.tally(on).ConductEvents++
	}
	s.create(s.ar.officer, e)
	return e
}

// meeting is a supervision meeting with its minutes.
func (s *script) meeting() {
	on := before(s.day, 1)
	e := s.contact(meetings, on)
	s.attach(s.ar.officer, e, "minutes.txt", fmt.Sprintf(minutes, s.ar.LegalName, on.Long(), e.Detail))
}
