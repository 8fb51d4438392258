package history

import (
	"time"

	"example.com/counterfoil/shared/record"
)

// rarerCases are lawful paths that most complaints and breaches never take.
func (p *plan) rarerCases() {
	a := p.newAR("Fablewick Motor Company Ltd", credit, p.someDay(p.date(1, time.April, 2), p.date(1, time.June, 20)))
	p.supervise(a)

	s := p.on(p.date(2, time.March, 11), a)
	settled := s.receive(s.day)
	s.after(2)
	s.set(a.officer, record.Update, settled, &record.ConductEvent{SettledOn: s.day, SummarySentOn: s.day})

	s = p.on(p.date(2, time.May, 6), a)
	withdrawn := s.receive(s.day)
	s.after(9)
	s.set(a.officer, record.Update, withdrawn, &record.ConductEvent{Outcome: "withdrawn", ClosedOn: s.day})

	s = p.on(p.date(2, time.June, 17), a)
	b := s.report(misdirectedEmail)
	s.set(a.officer, "decide-no-ico", b.Breach,
		&record.Breach{NoICOReason: "The attachment was encrypted, and the recipient deleted it unread."})
	s.putRight(b)

	s = p.on(p.date(2, time.September, 9), nil)
	own := &record.Breach{Heading: "The register of ARs was not attested in time", Category: "other",
		Severity: record.Moderate, CustomerImpact: "none", AwareAt: s.someTime(before(s.day, 1))}
	s.create(p.admin, own)
	s.after(2).set(p.admin, "remediate", own, &record.Breach{
		RootCauses: []string{"The duty had no owner"}, Remediation: "It is now in the calendar, with a deputy."})
	s.after(5).do(p.admin, "resolve", own)
}
