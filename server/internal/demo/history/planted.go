package history

import (
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A planting scripts an AR that just fails one of the reviewer's checks or, if
// over is false, one that just passes it. Neither fails any other check.
type planting func(p *plan, a *representative, over bool)

// A Planted names the two ARs that were scripted for one of the reviewer's checks.
type Planted struct {
	// Check is the check's name, as in "appointment-notice".
	Check string `json:"check"`
	// Case just fails the check, and NearMiss just passes it. Each is a legal name.
	Case     string `json:"case"`
	NearMiss string `json:"nearMiss"`
}

// plantings cover every check that an honest server's log can fail, but for those about the firm
// itself, whose filings are in [plan.fileREP025], and impossible dates. No name may be one that [plan.freshName] could give.
var plantings = []struct {
	check          string
	trade          *trade
	plant          planting
	name, nearMiss string
}{
	{"appointment-notice", mortgages, shortNotice, "Fablewick Mortgage Centre Ltd", "Mockbridge Home Buyers Ltd"},
	{"termination-notice", insurance, lateTerminationNotice, "Sampleford Family Cover Ltd", "Mythwell Risk Advisers Ltd"},
	{"annual-review-gap", mortgages, lateSignOff, "Exampleton Mortgage Bureau Ltd", "Storyford Financial Ltd"},
	{"annual-review-content", credit, hollowAnnualReview, "Fictionbury Car Sales Ltd", "Figment Kitchens Ltd"},
	{"complaint-response", insurance, lateResponse, "Mockbridge Pet Insurance Ltd", "Fablewick Travel Cover Ltd"},
	{"breach-notification", mortgages, lateBreachNotice, "Mythwell Property Finance Ltd", "Sampleford Mortgage Shop Ltd"},
	{"data-breach-notice", credit, lateICONotice, "Storyford Caravans Ltd", "Exampleton Cycles Ltd"},
	{"outside-scope", introducing, outsideScope, "Figment Property Agents Ltd", "Fictionbury Wills Ltd"},
	{"supervision-gap", introducing, neglect, "Pretendale Surveyors Ltd", "Mythwell Veterinary Ltd"},
	{"challenge-unanswered", insurance, ignoredChallenge, "Exampleton Farm Insurance Ltd", "Pretendale Assurance Ltd"},
	{"backdated-entry", credit, backdatedMeeting, "Sampleford Furnishings Ltd", "Mockbridge Motorcycles Ltd"},
	{"cleared-later", insurance, lateEntry, "Figment Boat Cover Ltd", "Storyford Home Cover Ltd"},
	{"breach-downgraded", insurance, downgrade, "Storyford Marine Insurance Ltd", "Figment Landlord Cover Ltd"},
	{"weights-targeted", mortgages, liftedByWeights, "Fictionbury First Homes Ltd", "Pretendale Mortgage Desk Ltd"},
	{"adverse-before-exit", mortgages, adverseBeforeExit, "Mockbridge Money Advice Ltd", "Fablewick Financial Ltd"},
}

func (p *plan) plant() {
	for _, c := range plantings {
		for _, over := range []bool{true, false} {
			appointedOn := p.someDay(p.date(1, time.April, 2), p.date(1, time.June, 20))
			a := p.newAR(either(over, c.name, c.nearMiss), c.trade, appointedOn)
			c.plant(p, a, over)
			p.supervise(a)
		}
		p.planted = append(p.planted, Planted{Check: c.check, Case: c.name, NearMiss: c.nearMiss})
	}
}

func either[T any](over bool, exception, nearMiss T) T {
	if over {
		return exception
	}
	return nearMiss
}

// The FCA has 29 days' notice, or 30.
func shortNotice(_ *plan, a *representative, over bool) {
	a.FCANotifiedOn = a.AppointedOn.AddDays(-either(over, 29, 30))
}

// The FCA is told 11 business days after the decision, or 10.
func lateTerminationNotice(p *plan, a *representative, over bool) {
	a.exit = &exit{p.date(2, time.October, 6), either(over, 11, 10), exitReasons[0]}
}

// The second sign-off comes a month late, or on the last business day allowed.
func lateSignOff(p *plan, a *representative, over bool) {
	a.varyAnnual = func(c *cycle) {
		if c.CycleYear == p.year(2) {
			c.signedOn = either(over, workday(c.dueOn.AddMonths(1)), before(c.dueOn.AddDays(1), 1))
		}
	}
}

// One review is signed with a section empty, and the next repeats its text. Or the
// empty section is caught, and filled in before the sign-off.
func hollowAnnualReview(p *plan, a *representative, over bool) {
	var first record.AnnualReview
	a.varyAnnual = func(c *cycle) {
		c.sentBack = !over
		switch {
		case over && c.CycleYear == p.year(1):
			first, c.Solvency = *c.AnnualReview, ""
		case over && c.CycleYear == p.year(2):
			first.CycleYear, c.AnnualReview = c.CycleYear, &first
		}
	}
}

// The final response goes a day after the eight weeks, or on their last day.
func lateResponse(p *plan, a *representative, over bool) {
	answered := p.date(2, time.November, 12)
	received := answered.AddDays(-7*record.ComplaintWeeks - either(over, 1, 0))
	s := p.on(received, a)
	e := s.receive(received)
	s.until(answered).respond(e, "not-upheld")
}

// A material breach is notified on the sixth business day, or the fifth.
func lateBreachNotice(p *plan, a *representative, over bool) {
	s := p.on(p.date(2, time.September, 16), a)
	b := s.report(breachesOf(record.Material)[0])
	s.until(b.NoticeDue(p.firm)).after(either(over, 1, 0)).notify(b)
	s.putRight(b)
}

// The ICO is told after 73 hours, or 71.
func lateICONotice(p *plan, a *representative, over bool) {
	s := p.on(p.date(2, time.July, 8), a)
	b := s.report(misdirectedEmail)
	s.tellICO(b, either(over, 73*time.Hour, 71*time.Hour))
	s.putRight(b)
}

// An introducer is permitted to advise, and reports business from the quarter before
// its appointment. Or it gains only promotions, and that quarter's return is nil.
func outsideScope(p *plan, a *representative, over bool) {
	p.on(p.date(2, time.May, 13), a).gain(either[record.Activity](over, "advising-mortgages", "financial-promotions"))
	early := &record.MIReturn{Year: p.year(1), Quarter: 1, NilReason: "Not yet appointed."}
	if over {
		early.NewBusinessCount, early.NewBusinessPence, early.NilReason = 7, 1750_00, ""
	}
	p.on(a.AppointedOn, a).after(3).file(&filing{MIReturn: early})
}

// A return is never made, there is a year of nil business, and the last file
// review was 13 months ago. Or the return is just in time, the business resumes after three quarters, and
// the review was 11 months ago.
func neglect(p *plan, a *representative, over bool) {
	a.varyReturn = func(f *filing) {
		switch {
		case f.Period() == day.Quarter{Year: p.year(1), Number: 3}:
			f.on, f.stopAt = before(p.firm.ReturnDue(f.Period()), 1), either(over, unmade, "")
		case f.Year == p.year(2) && (over || f.Quarter < 4):
			f.NewBusinessCount, f.NewBusinessPence, f.Cancellations = 0, 0, 0
			f.NilReason = "The only introducer on the staff is on leave."
		}
	}
	last := p.today.AddMonths(-either(over, 13, 11))
	a.lastReviewBy = last.AddDays(-70)
	p.on(last, a).reviewAtOnce(0)
}

// A challenge has waited five weeks, or was taken up on the tenth business day.
func ignoredChallenge(p *plan, a *representative, over bool) {
	s := p.on(p.ago(28), a)
	if r := s.reviewAtOnce(25); over {
		s.challenge(r, 3)
	} else {
		s.dispute(r, 3, 10)
	}
}

// A meeting is written up after 32 days, or 29: either side of 30 by the clock as well as the calendar.
func backdatedMeeting(p *plan, a *representative, over bool) {
	s := p.on(p.date(2, time.August, 14), a)
	s.contact(meetings, s.day.AddDays(-either(over, 32, 29)))
}

// A final response is dated on the last day allowed, and is entered a week later, or that same day.
func lateEntry(p *plan, a *representative, over bool) {
	answered := p.date(2, time.June, 11)
	received := answered.AddDays(-7 * record.ComplaintWeeks)
	s := p.on(received, a)
	e := s.receive(received)
	s.until(answered).after(either(over, 5, 0))
	s.set(a.officer, record.Update, e, &record.ConductEvent{Outcome: "not-upheld", FinalResponseOn: answered})
}

// A material breach is lowered to minor with the FCA never told, or after it has been.
func downgrade(p *plan, a *representative, over bool) {
	s := p.on(p.date(2, time.April, 29), a)
	b := s.report(breachesOf(record.Material)[1])
	s.after(1)
	if !over {
		s.notify(b)
	}
	s.after(1).set(a.officer, record.Update, b.Breach, &record.Breach{Severity: record.Minor})
	s.rescore()
	s.putRight(b)
}

// The new weights lift the AR from elevated to high. It is terminated within 90
// days, or the decision is not even taken until after them.
func liftedByWeights(p *plan, a *representative, over bool) {
	a.steady, a.lapsedOn, a.failPercent = true, a.AppointedOn, 78
	p.on(p.date(2, time.February, 18), a).breach(alteredPayslips)
	p.on(p.date(2, time.April, 8), a).breach(unqualifiedAdviser)
	p.on(p.date(2, time.March, 4), a).review(a.failPercent)
	p.on(p.date(2, time.April, 22), a).review(a.failPercent)
	p.on(p.reweighedOn(), a).after(3).watchClosely()
	a.exit = &exit{workday(p.reweighedOn().AddDays(either(over, 28, 93))), 2, "Its risk score is outside the firm's appetite."}
}

// Two failed reviews and two breaches fall in the 30 days before the decision, or just before those.
func adverseBeforeExit(p *plan, a *representative, over bool) {
	a.exit = &exit{p.date(2, time.November, 18), 3, "Repeated failings in file quality and conduct."}
	s := p.on(a.exit.decidedOn.AddDays(-either(over, 21, 52)), a)
	for _, story := range breachesOf(record.Moderate)[:2] {
		s.reviewAtOnce(55)
		p.on(s.after(2).day, a).breach(story)
		s.after(4)
	}
}
