package history

import (
	"fmt"
	"slices"
	"time"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// staff returns someone at the firm's office. Addresses and telephone numbers, here
// and for ARs, come from the ranges set aside for documentation and drama.
func (p *plan) staff(role record.Role, name, mailbox, jobTitle string) *person {
	return &person{
		user:    record.User{Role: role},
		profile: record.Profile{Name: name, Email: mailbox + "@" + p.Domain, JobTitle: jobTitle, Phone: p.phone()},
		client:  auth.NewClient(fmt.Sprint("192.0.2.", p.between(10, 60)), "Counterfoil desktop"),
		irn:     fmt.Sprintf("ZZZ%05d", p.between(1, 99999)),
	}
}

func (p *plan) phone() string { return fmt.Sprintf("01632 960%03d", p.between(0, 999)) }

func (p *plan) appointStaff() {
	p.admin = p.list(p.staff(record.Admin, "Example Admin", "admin", "Compliance director"))
	p.officers[0] = p.list(p.staff(record.Officer, "Example Officer", "officer1", "Senior compliance officer"))
	p.officers[1] = p.list(p.staff(record.Officer, "Sample Officer", "officer2", "Compliance officer"))
	p.auditor = p.list(p.staff(record.Auditor, "Example Auditor", "auditor", "Skilled person"))
	p.auditor.user.ExpiresOn, p.auditor.client.IP = p.today.AddMonths(24), "203.0.113.7"

	s := p.on(p.start, nil)
	for _, who := range []*person{p.admin, p.officers[0], p.officers[1]} {
		s.enrol(who)
	}
}

// runFirm plans what is not about any one AR.
func (p *plan) runFirm() {
	p.on(p.start, nil).set(p.admin, record.Update, p.firm, &record.Firm{
		CompanyNumber: "ZZ" + p.FRN, RegisteredAddress: "1 Example Square, Exampleton, ZZ1 1AA",
		RegulatedActivities: []string{"Advising on and arranging mortgages", "Insurance distribution", "Credit broking"},
		YearEnd:             day.New(p.year(0), time.March, 31), SizeTier: "medium", SMCRTier: "core",
	})
	p.changeRubrics()
	p.changeWeights()
	p.comingsAndGoings()
	p.admitAuditor()
}

// addedItem is what the second version of the mortgage rubric asks.
var addedItem = record.RubricItem{Item: "10",
	Question: "Where debts are consolidated, is the extra cost over the longer term set out?", Basis: "MCOB 4.7A"}

func (p *plan) changeRubrics() {
	p.revisedOn = p.date(2, time.February, 3)
	rubric := p.rubrics[mortgages.rubric]
	p.on(p.revisedOn, nil).set(p.admin, record.Update, rubric, &record.Rubric{
		Description: "Advised sales of regulated mortgage contracts. Item 10 follows last year's findings on debt " +
			"consolidation.",
		Items: append(slices.Clone(rubric.Items), addedItem),
	})

	pilot := &record.Rubric{Name: "Telephone sales (pilot)",
		Description: "A trial of call listening beside file reviews.", Items: []record.RubricItem{
			{Item: "1", Question: "Was the caller told that the call is recorded, and whom the firm acts for?", Basis: "ICOBS 4"},
			{Item: "2", Question: "Was the customer given time to decide, with no pressure to buy on the call?", Basis: "PRIN 2A"},
		}}
	s := p.on(p.date(1, time.April, 15), nil)
	s.create(p.admin, pilot)
	s.after(90).explain(p.admin, "retire", pilot, "The pilot did not go ahead: too few ARs record their calls.")
}

// reweighedOn is when the risk weights change. No annual review is signed off in the summer after it.
func (p *plan) reweighedOn() day.Date { return p.date(2, time.June, 10) }

func (p *plan) changeWeights() {
	s := p.on(p.reweighedOn(), nil)
	s.add((*stage).scoreAll) // So that the next scores differ by the weights alone.
	s.act(p.admin, record.SetWeights, p.firm,
		&record.Firm{Weights: record.Weights{Complaints: 1500, Breaches: 4500, FileReviews: 2500, Time: 500, MIAnomaly: 1000}},
		record.Facts{Reason: "The risk committee found that breaches foretold customer harm better than complaints or MI did."})
	s.rescore()
}

func (p *plan) comingsAndGoings() {
	leaver := p.staff(record.Officer, "Former Officer", "former.officer", "Compliance officer")
	s := p.on(p.start, nil)
	s.enrol(leaver)
	s.after(20).access(leaver, record.ActionAuditRead, record.Facts{})
	s.until(p.date(1, time.September, 30)).explain(p.admin, record.OffBoard, &leaver.user, "Left the firm.")
	p.seniorManagers(leaver)

	p.forgotten = p.staff(record.Officer, "Temporary Officer", "temporary.officer", "Contractor")
	s = p.on(p.date(1, time.May, 7), nil)
	s.enrol(p.forgotten)
	s.after(3).access(p.forgotten, record.ActionAuditRead, record.Facts{})
	s.after(120).explain(p.admin, record.OffBoard, &p.forgotten.user, "The contract ended.")

	away := p.staff(record.Officer, "Δείγμα Officer", "seconded.officer", "Risk analyst")
	away.user.Preset = record.ReadOnly
	s = p.on(p.date(2, time.January, 13), nil)
	s.enrol(away)
	s.until(p.ago(50)).explain(p.admin, record.Suspend, &away.user, "On secondment for six months.")

	joiner := p.staff(record.Officer, "Specimen Manager", "new.manager", "Breach manager")
	joiner.user.Preset = record.Manager
	p.on(p.ago(1), nil).invite(joiner)
}

func (p *plan) admitAuditor() {
	s := p.on(p.ago(8), nil)
	s.set(p.admin, record.Update, p.firm, &record.Firm{AuditorAccess: true})
	s.enrol(p.auditor)
	s.after(2).access(p.auditor, record.ActionRead, record.Facts{Path: record.ARs.Route})
	s.access(p.auditor, record.ActionRead, record.Facts{Path: record.Breaches.Route})
}
