package history

import (
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A trouble is a bad year that ends today.
type trouble struct {
	breaches                   []breachStory
	failPercent, upheld, cases int
	// surge makes its latest return an anomaly.
	surge bool
	// verb and reason are what the firm has done about it, if anything.
	verb, reason string
}

// troubles put an AR in each band above low, from critical down, under the firm's later weights.
var troubles = []trouble{
	{breaches: []breachStory{alteredPayslips, divertedPremiums}, failPercent: 78, upheld: 6, cases: 18, surge: true,
		verb: "suspend", reason: "Two significant breaches and a run of failed files. No new business until the past " +
			"business review reports."},
	{breaches: []breachStory{alteredPayslips, unqualifiedAdviser}, failPercent: 66, upheld: 1, cases: 70,
		verb: "investigate", reason: "The breaches may share a cause. Every case is checked before it is submitted."},
	{breaches: []breachStory{divertedPremiums}, failPercent: 45, upheld: 1, cases: 70},
	{breaches: breachesOf(record.Material)[:1], failPercent: 45, upheld: 1, cases: 70},
}

// troubledARs gives each trouble to one AR, and the milder ones to more in a large firm.
func (p *plan) troubledARs() {
	for rank, t := range troubles {
		for range 1 + min(rank, 2)*p.Ordinary/60 {
			trade := pick(p, []*trade{mortgages, insurance})
			p.troubled(p.newAR(p.freshName(trade), trade, p.established()), t)
		}
	}
}

func (p *plan) troubled(a *representative, t trouble) {
	a.cases, a.steady, a.lapsedOn, a.failPercent = t.cases, true, p.today.AddMonths(-14), t.failPercent
	a.neglected = p.Planted && t.verb == "" && len(t.breaches) == 1 && t.breaches[0].severity == record.Material
	for i, story := range t.breaches {
		p.on(p.ago(p.between(25, 60)+70*i), a).breach(story)
	}
	for range t.upheld {
		p.on(p.ago(p.between(45, 170)), a).complaint("upheld")
	}
	p.on(p.ago(p.between(90, 120)), a).review(t.failPercent)
	p.on(p.ago(p.between(30, 50)), a).review(t.failPercent)
	if t.verb != "" {
		p.on(p.ago(p.between(5, 20)), a).move(t.verb, t.reason)
	}
	if t.surge {
		a.varyReturn = p.atLatestReturn(func(f *filing) {
			f.NewBusinessCount, f.NewBusinessPence, f.Cancellations = 3*f.NewBusinessCount, 3*f.NewBusinessPence, 14
			f.stopAt = record.Queried
		})
	}
	p.supervise(a)
	if t.surge {
		p.on(p.ago(9), a).suspect()
	}
}

// atLatestReturn varies the return for the last quarter that has had time to be
// dealt with, and sees that none follows it.
func (p *plan) atLatestReturn(vary func(*filing)) func(*filing) {
	latest := p.today.AddDays(-20).Quarter().Add(-1)
	return func(f *filing) {
		if f.Period() == latest {
			f.on, f.mistyped = latest.Last().AddDays(5), false
			vary(f)
		} else if f.Period().First() > latest.Last() {
			f.stopAt = unmade
		}
	}
}

// workInHand leaves a record in every unfinished state, some due and some overdue,
// whatever the time of year. It falls on three ARs that are nearing their first annual review.
func (p *plan) workInHand() {
	var ars [3]*representative
	for i, t := range []*trade{mortgages, insurance, credit} {
		a := p.newAR(p.freshName(t), t, p.today.AddDays(-345+12*i))
		a.varyReturn = p.atLatestReturn(func(f *filing) {
			f.stopAt = []record.Status{record.Draft, record.Submitted,
				record.Queried}[i]
		})
		a.varyAnnual = func(c *cycle) {
			c.signedOn, c.stopAt = p.ago(1), []record.Status{record.Draft, record.InReview, record.Rejected}[i]
		}
		ars[i] = a
	}
	p.reviewsInHand(ars)
	p.incidentsInHand(ars)
	p.actionsInHand(ars)
	for _, a := range ars {
		p.supervise(a)
	}
	for _, notified := range []day.Date{p.ago(4), p.ago(14)} {
		a := p.newAR(p.freshName(mortgages), mortgages, notified.AddDays(40))
		a.FCANotifiedOn = notified
		p.appoint(a)
	}
}

func (p *plan) reviewsInHand(ars [3]*representative) {
	p.on(p.ago(30), ars[0]).schedule()
	p.on(p.ago(3), ars[1]).schedule()

	s := p.on(p.ago(18), ars[2])
	r := s.schedule()
	s.after(14).do(s.ar.officer, "start", r.Review)
	s.set(s.ar.officer, record.Update, r.Review, &record.Review{Findings: s.findings(r, 0)[:3]})

	s = p.on(p.ago(26), ars[1])
	r = s.schedule()
	s.after(10).do(s.ar.officer, "start", r.Review)
	s.explain(s.ar.officer, "await-evidence", r.Review, pick(p, evidenceRequests))

	s = p.on(p.ago(8), ars[0])
	s.challenge(s.reviewAtOnce(40), 5)
}

func (p *plan) incidentsInHand(ars [3]*representative) {
	p.on(p.ago(1), ars[0]).report(pick(p, breachesOf(record.Material)))
	p.on(p.ago(4), ars[1]).report(pick(p, breachesOf(record.Minor)))

	s := p.on(p.ago(12), ars[2])
	b := s.report(breachesOf(record.Moderate)[0])
	s.after(2).remediate(b)
	s = p.on(p.ago(35), ars[1])
	b = s.report(breachesOf(record.Moderate)[1])
	s.after(3).remediate(b)
	s.after(25).do(s.ar.officer, "resolve", b.Breach)

	for i, age := range []int{51, 20} {
		s := p.on(p.today.AddDays(-age), ars[i])
		s.receive(s.day)
	}
}
