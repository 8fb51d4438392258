package history

import (
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A lapse is one duty that the firm leaves undone at an ordinary AR.
type lapse int

const (
	noLapse lapse = iota
	lateDueDiligence
	unreviewedAgreement
	unapprovedDirector
)

// assessBeforehand records due diligence on the day that the FCA is told, or ten days after the appointment.
func (p *plan) assessBeforehand(a *representative) {
	s := p.on(a.FCANotifiedOn, a)
	if a.lapse == lateDueDiligence {
		s.until(a.AppointedOn).after(10)
	}
	s.create(p.admin, &record.Approval{
		Type: record.DueDiligence, Heading: "Due diligence",
		Solvency:    "Two years' accounts and a credit search were seen. Net assets cover six months' costs.",
		Suitability: "References were taken up, and the directors interviewed. Nothing adverse was found.",
		CloseLinks:  "It has no parent or subsidiary, and no other principal.",
		Controls:    "The supervision team has room for it within its present staffing.",
		Decision:    "appoint", Approver: "committee", ApprovedOn: s.day,
	})
}

// agree records the written agreement, which is then reviewed each year until the next version replaces it.
func (p *plan) agree(a *representative) {
	terms := &record.Agreement{
		SignedOn: before(a.AppointedOn, 3), From: a.AppointedOn, ClientTypes: []string{"retail"},
		Limits: "No client money, and no business outside the United Kingdom.",
	}
	for _, activity := range a.trade.activities {
		terms.Activities = append(terms.Activities, string(activity))
	}
	if a.AppointedOn < p.start {
		terms.LastReviewedOn = before(p.start, 5)
		terms.SignedOn = min(terms.SignedOn, terms.LastReviewedOn)
		p.on(p.start, a).bringIn(terms)
	} else {
		p.on(terms.SignedOn, a).create(a.officer, terms)
	}
	if a.widening != nil {
		next := terms.NextVersion()
		next.Activities = append(slices.Clone(next.Activities), string(a.widening.activity))
		p.reviewYearly(a, terms, a.widening.on)
		p.widen(a, next)
		terms = next
	}
	if a.lapse != unreviewedAgreement {
		p.reviewYearly(a, terms, p.end(a))
	}
}

// end returns the last day on which the firm does anything routine about the AR.
func (p *plan) end(a *representative) day.Date {
	if a.exit != nil {
		return a.exit.endsOn()
	}
	return p.today
}

func (p *plan) reviewYearly(a *representative, terms *record.Agreement, until day.Date) {
	for on := before(terms.ReviewDue(12), 4); on <= until; on = before(on.AddMonths(12), 4) {
		p.on(on, a).set(a.officer, record.Update, terms, &record.Agreement{LastReviewedOn: on})
	}
}

// A widening is an activity that an AR gains after its appointment.
type widening struct {
	on       day.Date
	activity record.Activity
}

// gain grants a further activity today. [plan.supervise] adds the notice, the agreement and the review that go with it.
func (s *script) gain(activity record.Activity) {
	s.ar.widening = &widening{s.day, activity}
	s.permit("grant", activity, "")
}

func (p *plan) widen(a *representative, next *record.Agreement) {
	on, what := a.widening.on, strings.ToLower(record.Label(a.widening.activity))
	s := p.on(before(on, 10), a)
	s.create(p.admin, &record.Notice{Type: record.NewActivities, Change: "It is to add " + what + ".", EffectiveOn: on,
		SentAt: s.firstThing()})
	next.SignedOn, next.From = s.day, on
	s.create(a.officer, next)
	if a.Type == record.FullAR {
		s.until(on).after(15).reviewOnTrigger("wider-scope", on, "Its scope was widened to "+what+".")
	}
}

func (s *script) reviewOnTrigger(trigger string, on day.Date, why string) {
	s.create(s.admin, &record.Approval{
		Type: record.TriggeredReview, Heading: "Extra review", Trigger: trigger, TriggeredOn: on,
		Assessment: why + " Its people, controls and resources were looked at again.",
		Conclusion: record.Continue, Approver: "senior-manager", ApprovedOn: s.day,
	})
}

// staffUp records a full AR's director, who is assessed each year.
func (p *plan) staffUp(a *representative) {
	if a.Type != record.FullAR {
		return
	}
	director := &record.Person{
		Name: fmt.Sprint(strings.Fields(a.LegalName)[0], " Director ", a.FRN[3:]), Function: "CF1 Director",
		IRN: "ZZZ" + a.FRN[1:], ApprovedOn: before(a.AppointedOn, 2), StartedOn: a.AppointedOn,
		Fitness: "fit-and-proper", Competence: "competent",
	}
	if a.lapse == unapprovedDirector {
		director.ApprovedOn = ""
	}
	first := max(a.AppointedOn, p.start)
	if director.AssessedOn = first; a.AppointedOn < p.start {
		p.on(first, a).bringIn(director)
	} else {
		p.on(first, a).create(a.officer, director)
	}
	for on := before(first.AddMonths(12), 6); on <= p.end(a); on = before(on.AddMonths(12), 6) {
		p.on(on, a).set(a.officer, record.Update, director, &record.Person{AssessedOn: on})
	}
	if a.exit != nil {
		s := p.on(a.exit.endsOn(), a).after(2)
		s.set(a.officer, record.Update, director, &record.Person{CeasedOn: a.exit.endsOn(), FCAToldOn: s.day})
	}
}

// windDown tells the AR in writing, and hands its customers on before it goes.
func (s *script) windDown() {
	s.set(s.admin, "record-exit-letter", s.ar.AR, &record.AR{TerminationToldOn: s.day})
	step := &record.ActionItem{
		Heading: "Hand over open cases, and write to customers", Type: record.ExitStep, OwedBy: record.TheFirm,
		DueOn: s.ar.exit.endsOn(),
	}
	s.create(s.ar.officer, step)
	s.after(12).closeAction(step, "Every open case has a new adviser, and the letters have gone.")
}
