package history

import (
	"fmt"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A cycle is one annual review, and how it goes.
type cycle struct {
	*record.AnnualReview
	// dueOn is 12 months from the last sign-off, or from the appointment.
	dueOn, signedOn day.Date
	// sentBack means that it first goes up with no Consumer Duty section, and is rejected.
	sentBack bool
	// stopAt is the state in which it is left, if not signed off.
	stopAt record.Status
}

// annualReviews signs off each calendar year early in the next, always a few days inside the 12 months.
func (p *plan) annualReviews(a *representative) {
	dueOn := day.New(max(a.AppointedOn, p.start).Year()+1, time.March, p.between(1, 31))
	if a.AppointedOn >= p.start {
		dueOn = min(dueOn, a.AppointedOn.AddMonths(12))
	}
	for {
		c := &cycle{AnnualReview: p.assess(a, dueOn.AddMonths(-6).Year()), dueOn: dueOn,
			signedOn: before(dueOn, p.between(1, 4)), sentBack: p.chance(6)}
		a.varyAnnual(c)
		begun := before(c.signedOn, 14)
		if begun > p.today || a.exit != nil && c.signedOn > a.exit.endsOn() {
			return
		}
		p.on(begun, a).annualReview(c)
		if c.stopAt != "" {
			return
		}
		dueOn = c.signedOn.AddMonths(12)
	}
}

func (s *script) annualReview(c *cycle) {
	officer, review := s.ar.officer, c.AnnualReview
	missing := &record.AnnualReview{ConsumerDuty: review.ConsumerDuty}
	c.sentBack = c.sentBack && c.stopAt == "" || c.stopAt == record.Rejected
	if c.sentBack {
		review = new(*review)
		review.ConsumerDuty = ""
	}
	s.create(officer, review)
	if c.stopAt == record.Draft {
		return
	}
	s.within(4).do(officer, "submit", review)
	if c.stopAt == record.InReview {
		return
	}
	if c.sentBack {
		s.within(3).set(s.admin, "reject", review, &record.AnnualReview{RejectionReason: "I cannot sign this with " +
			"nothing on Consumer Duty. Add what the outcomes testing showed."})
		if c.stopAt == record.Rejected {
			return
		}
		s.within(3).do(officer, "redraft", review)
		s.set(officer, record.Update, review, missing)
		s.do(officer, "submit", review)
	}
	s.until(c.signedOn).set(s.admin, "sign-off", review, &record.AnnualReview{SignOffNotes: pick(s.plan, signOffNotes)})
}

// assess writes a review's five sections. Each names the AR and the year, so no two are alike.
func (p *plan) assess(a *representative, year int) *record.AnnualReview {
	write := func(choices []string, figure int) string {
		return fmt.Sprintf(pick(p, choices), a.LegalName, year, figure)
	}
	return &record.AnnualReview{
		CycleYear: year, Conclusion: record.Continue,
		Solvency:     write(solvencySections, p.between(18, 240)),
		Fitness:      write(fitnessSections, p.between(2, 9)),
		Competence:   write(competenceSections, p.between(16, 48)),
		Controls:     write(controlsSections, p.between(4, 15)),
		ConsumerDuty: write(dutySections, p.between(8, 30)),
	}
}
