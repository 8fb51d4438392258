package history

import (
	"fmt"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// firstThing is the start of the script's day in the office.
func (s *script) firstThing() record.Time { return record.At(s.day.Start().Add(8 * time.Hour)) }

// naming fills in a subject once the record that it names has been made.
func (s *script) naming(subject *record.Subject, named record.Record) {
	s.add(func(*stage) error {
		*subject = record.SubjectOf(named)
		return nil
	})
}

// require makes an action that follows from a record, due in 20 business days.
func (s *script) require(cause record.Record, what string) *record.ActionItem {
	item := &record.ActionItem{Heading: what, DueOn: s.day.AddBusinessDays(20)}
	s.naming(&item.Subject, cause)
	s.create(s.ar.officer, item)
	return item
}

func (s *script) closeAction(item *record.ActionItem, evidence string) {
	s.set(s.ar.officer, "close", item, &record.ActionItem{Evidence: evidence})
}

// followUp has a failed file put right, on a script of its own.
func (s *script) followUp(r *fileReview) {
	own := s.on(s.day, s.ar)
	item := own.require(r.Review, "Put right the failings in case "+r.CaseRef)
	own.after(12).closeAction(item, "The corrected file was seen, and the customer has been written to.")
}

// watchClosely is the firm's answer to a high risk score.
func (s *script) watchClosely() {
	item := s.require(s.ar.AR, "Send every new case for checking before it is submitted")
	s.after(18).closeAction(item, "Every case in the month was checked first.")
}

// addTo adds to a record, and may keep that from the AR.
func (s *script) addTo(by *person, r record.Record, addendum *record.Addendum) {
	s.naming(&addendum.Subject, r)
	s.create(by, addendum)
}

// converse leaves an AR with an action to answer, and one that it has answered.
func (p *plan) converse(a *representative) {
	s := p.on(p.ago(12), a)
	answered := s.require(a.AR, "Send the year's training log")
	s.after(5).set(a.user, "answer", answered, &record.ActionItem{Answer: "It is in the shared folder, up to date."})
	s.addTo(a.user, answered, &record.Addendum{Text: "One course was left off the log. It has now been added."})
	s.require(a.AR, "Correct the status disclosure on the website")
}

// actionsInHand leaves an action overdue, and cancels another and a file review.
func (p *plan) actionsInHand(ars [3]*representative) {
	p.on(p.ago(32), ars[2]).require(ars[2].AR, "Replace the out-of-date fact-find form")

	s := p.on(p.ago(40), ars[1])
	item, r := s.require(ars[1].AR, "Attend the spring workshop"), s.schedule()
	s.after(4).explain(s.ar.officer, "cancel", item, "The workshop was called off.")
	s.explain(s.ar.officer, "cancel", r.Review, "The customer withdrew before any advice was given.")
}

// suspect records what the AR must not learn of.
func (s *script) suspect() {
	b := &record.Breach{
		Heading: "Two applications may rest on altered bank statements", Category: "financial-crime",
		Description: "A lender's fraud team rang. The money laundering reporting officer has been told.",
		Severity:    record.Moderate, CustomerImpact: "potential", AwareAt: s.firstThing(),
		Confidence: record.Confidence{Confidential: true},
	}
	s.create(s.admin, b)
	s.after(2).addTo(s.admin, b, &record.Addendum{Type: "comment", Text: "Say nothing to the AR until the lender replies."})
}

// keepFirmsDuties scripts the principal's own insurance, attestations, Consumer Duty reports and a promotion.
func (p *plan) keepFirmsDuties() {
	for year := range 5 {
		from := day.New(p.year(year), time.December, 1)
		p.on(from, nil).create(p.admin, &record.Agreement{
			Type: record.IndemnityInsurance, Party: "Specimen Underwriting Ltd", From: from,
			To: from.AddMonths(12).AddDays(-1), CoversARs: true,
		})
		end := day.New(p.year(year+1), time.March, 31)
		s := p.on(end, nil).after(30)
		s.create(p.admin, &record.Notice{Type: record.Attestation, YearEnd: end, SentAt: s.firstThing()})
		s.until(p.date(year+1, time.July, 24-5*year)).create(p.admin, &record.Approval{
			Type: record.ConsumerDutyReport, Heading: fmt.Sprint("Consumer Duty report ", p.year(year+1)),
			Approver: record.GoverningBody, ApprovedOn: s.day, Minute: "Item 3 of the board's July minutes.",
		})
	}
	s := p.on(p.date(2, time.February, 10), nil)
	leaflet := &record.Approval{Type: record.Promotion, Heading: "First-time buyers' leaflet", Version: "2",
		Approver: "senior-manager", ApprovedOn: s.day}
	s.create(p.admin, leaflet)
	s.after(5).set(p.admin, record.Update, leaflet, &record.Approval{FirstUsedOn: s.day})
}
