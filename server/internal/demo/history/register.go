package history

import (
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// freshName returns a name for an AR in the trade that no other has.
func (p *plan) freshName(t *trade) string {
	for {
		if name := pick(p, inventedWords) + " " + pick(p, t.nouns) + " Ltd"; !p.names[name] {
			return name
		}
	}
}

// established returns a day in the months before the story starts: late enough that
// the first annual review in the log comes within a year of it.
func (p *plan) established() day.Date {
	return p.someDay(p.date(0, time.April, 15), p.date(0, time.November, 10))
}

// featuredARs are the two whose users can sign in. Each has records of every kind, and something to do.
func (p *plan) featuredARs() {
	first := p.newAR("Example Mortgages Ltd", mortgages, p.established())
	first.TradingName = "Example Home Loans"
	first.user.profile.Name, first.user.profile.Email = "Example Adviser", "ar1@"+p.Domain
	first.varyReturn = func(f *filing) {
		if f.Period() == p.today.Quarter().Add(-1) {
			f.stopAt = unmade
		}
	}
	second := p.newAR("Specimen Cover Ltd", insurance, p.established())
	second.user.profile.Name, second.user.profile.Email = "Specimen Broker", "ar2@"+p.Domain
	second.varyReturn = func(f *filing) { f.mistyped = f.Period() == day.Quarter{Year: p.year(2), Number: 2} }

	for _, a := range []*representative{first, second} {
		a.ContactName = a.user.profile.Name
		p.list(a.user)
		p.oldIncidents(a)
		p.on(p.date(1, time.June, 4), a).breach(pick(p, breachesOf(record.Moderate)))
		p.on(p.date(2, time.October, 7), a).complaint("not-upheld")
		p.on(p.ago(70), a).breach(pick(p, breachesOf(record.Material)))
		p.on(p.ago(55), a).complaint("upheld")
		p.on(p.ago(9), a).meeting()

		s := p.on(p.date(2, time.March, 11), a)
		s.dispute(s.review(30), 3, 2)

		s = p.on(p.ago(6), a)
		r := s.schedule()
		s.after(3).do(a.officer, "start", r.Review)
		s.mark(r, 20)
		s.attach(a.officer, r.Review, "file-checklist.csv", fileChecklist)
		s.after(1).complete(r)
		p.supervise(a)
		p.converse(a)
	}
}

// oldIncidents imports a breach and a complaint from before the story starts.
func (p *plan) oldIncidents(a *representative) {
	then := before(p.start, 8)
	b := pick(p, breachesOf(record.Minor)).record(p.someTime(then))
	b.Status, b.ReportedAt = record.Closed, b.AwareAt
	s := p.on(p.start, a).after(1)
	s.bringIn(b)
	s.bringIn(&record.ConductEvent{
		Type: record.Complaint, OccurredAt: p.someTime(then), Detail: pick(p, complaints), Outcome: "withdrawn",
		FinalResponseOn: then.AddBusinessDays(4),
	})
}

// ordinaryARs fills the register with ARs that are supervised as they should be.
func (p *plan) ordinaryARs() {
	withLapse := func(l lapse, a *representative) {
		a.lapse = either(p.Planted, l, noLapse)
		p.ordinary(a)
	}
	withLapse(unreviewedAgreement, p.newAR("Przykładowe Kredyty Ltd", mortgages, p.established()))
	withLapse(unapprovedDirector, p.newAR("Παράδειγμα Insurance Ltd", insurance, p.date(1, time.May, 20)))
	withLapse(lateDueDiligence, p.newAR("Пример Финанс Ltd", credit, p.date(2, time.April, 8)))
	for i := range p.Ordinary {
		t := pick(p, []*trade{mortgages, mortgages, insurance, insurance, credit, introducing, introducing})
		a := p.newAR(p.freshName(t), t, p.appointmentOf(i, t))
		if earliest := max(a.AppointedOn, p.start).AddMonths(8); i%7 == 0 && earliest < p.ago(30) {
			a.exit = &exit{p.someDay(earliest, p.ago(30)), p.between(1, 8), pick(p, exitReasons)}
		}
		p.ordinary(a)
	}
	for range 3 {
		a := p.newAR(p.freshName(introducing), introducing, p.start.AddMonths(-p.between(40, 90)))
		decided := before(p.start, p.between(60, 500))
		a.TerminationDecidedOn, a.TerminationNotifiedOn, a.TerminatedOn = decided, decided.AddBusinessDays(3),
			decided.AddBusinessDays(15)
		a.Reason = pick(p, exitReasons)
		p.on(p.start, a).bringIn(a.AR)
	}
}

// appointmentOf makes the firm one that began with introducers and a few advisers, and then grew.
func (p *plan) appointmentOf(nth int, t *trade) day.Date {
	switch {
	case nth%2 == 1:
		return p.someDay(p.start.AddDays(65), p.ago(10))
	case t == introducing || nth%10 == 0:
		return p.start.AddDays(-p.between(400, 3300))
	}
	return p.established()
}

// ordinary gives the AR its share of mishaps, each properly handled.
func (p *plan) ordinary(a *representative) {
	first, last := p.span(a)
	for d := first; d.AddMonths(3) < last; d = d.AddMonths(3) {
		s := p.on(p.someDay(d, d.AddMonths(3)), a)
		switch roll := p.between(1, 100); {
		case roll <= 12:
			s.breach(pick(p, breachesOf(pick(p,
				[]record.Severity{record.Minor, record.Minor, record.Moderate, record.Moderate, record.Material}))))
		case roll <= 34:
			s.complaint(pick(p, []string{"upheld", "partly-upheld", "not-upheld", "not-upheld", "not-upheld", "withdrawn"}))
		case roll <= 38:
			s.set(a.officer, record.Update, a.AR, &record.AR{Address: p.address(), Notes: "Moved office in " +
				s.day.Start().Format("January 2006") + "."})
		}
	}
	if first.AddMonths(9) < last && a.Type == record.FullAR {
		p.on(p.someDay(first, last.AddMonths(-8)), a).interlude()
	}
	p.supervise(a)
}

// interlude may interrupt the AR's business, or widen it for a time.
func (s *script) interlude() {
	switch s.between(1, 10) {
	case 1:
		s.move("suspend", "Its professional indemnity cover lapsed at renewal. No new business until it is back in force.")
		s.after(s.between(5, 20)).move("reinstate", "The new certificate has been seen, and covers the gap.")
	case 2:
		s.move("investigate", "A provider raised concerns about documents on two applications.")
		s.after(s.between(15, 40)).move("reinstate",
			"Twenty files were re-checked, and the documents confirmed at source. No misconduct was found.")
	case 3:
		s.gain("financial-promotions")
		s.after(s.between(60, 140)).permit("revoke", "financial-promotions", "The AR no longer advertises.")
	}
}
