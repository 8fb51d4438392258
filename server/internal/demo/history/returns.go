package history

import (
	"fmt"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A filing is one quarter's return, and how it goes.
type filing struct {
	*record.MIReturn
	on day.Date
	// mistyped means that it is first sent with a figure ten times too large, queried and corrected.
	mistyped bool
	// stopAt is the state in which it is left, if not accepted.
	stopAt record.Status
}

// unmade stops a return before it is drafted.
const unmade record.Status = "unmade"

// importedQuarters is how many returns an AR brings from before the story starts.
const importedQuarters = 4

func (p *plan) routineReturns(a *representative) {
	last := p.today.Quarter().Add(-1).Last()
	if a.exit != nil {
		last = a.exit.endsOn()
	}
	for q := max(a.AppointedOn, p.start.Quarter().Add(-importedQuarters).First()).Quarter(); q.First() <= last; q = q.Add(1) {
		f := &filing{MIReturn: p.figures(a, q), on: q.Last().AddDays(p.between(5, 24)), mistyped: p.chance(2)}
		if q.Last() < p.start {
			f.SubmittedAt = p.someTime(workday(f.on))
			p.on(p.start, a).after(1).bringIn(f.MIReturn)
			continue
		}
		if a.exit != nil && f.on.AddDays(25) > last {
			// Its user goes when it does, so its last returns cannot wait or be sent back.
			f.on, f.mistyped = min(f.on, last), false
		}
		a.varyReturn(f)
		p.on(f.on, a).file(f)
	}
}

// figures returns a quarter's business, with the incidents that have been scripted for it.
func (p *plan) figures(a *representative, q day.Quarter) *record.MIReturn {
	m := *a.tally(q.First())
	m.Year, m.Quarter = q.Year, q.Number
	cases, each := a.cases, a.trade.poundsACase
	if !a.steady {
		cases, each = cases*p.between(80, 120)/100, each*p.between(92, 108)/100
		m.Cancellations = int64(p.between(0, 1+cases/20))
	}
	if a.AppointedOn > q.First() {
		cases = 1 + cases*a.AppointedOn.DaysUntil(q.Last())/91
	}
	m.NewBusinessCount, m.NewBusinessPence = int64(cases), record.Pence(100*cases*each)
	return &m
}

func (s *script) file(f *filing) {
	if f.stopAt == unmade {
		return
	}
	user, officer := s.ar.user, s.ar.officer
	if f.mistyped && f.NewBusinessPence > 0 {
		wrong := *f.MIReturn
		wrong.NewBusinessPence *= 10
		s.create(user, &wrong)
		s.do(user, "submit", &wrong)
		s.within(4).set(officer, "query", &wrong, &record.MIReturn{Query: fmt.Sprintf(
			"New business of %s on %d cases is about ten times your usual figure. Please check it, and send "+
				"a correction.", wrong.NewBusinessPence, wrong.NewBusinessCount)})
		s.within(4)
	}
	s.create(user, f.MIReturn)
	if f.stopAt == record.Draft {
		return
	}
	s.do(user, "submit", f.MIReturn)
	switch {
	case f.stopAt == record.Submitted:
	case f.stopAt == record.Queried:
		s.within(3).set(officer, "query", f.MIReturn, &record.MIReturn{Query: "These figures do not agree with the " +
			"providers' commission statements. Please send the case list behind them."})
	case f.Cancellations > 3 && s.chance(25):
		s.within(4).set(officer, "query", f.MIReturn,
			&record.MIReturn{Query: fmt.Sprintf("What lay behind the %d cancellations?", f.Cancellations)})
		s.within(6).explain(officer, "accept", f.MIReturn,
			"Explained by telephone: a provider withdrew a product after offers had been made.")
	default:
		// Officers go through their returns once a week.
		s.until(s.day.AddDays(9-int(s.day.Start().Weekday()))).do(officer, "accept", f.MIReturn)
	}
}
