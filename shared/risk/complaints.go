package risk

import (
	"fmt"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// complaints is one AR's tally for a year.
type complaints struct {
	upheld, others, cases int64
	// source says where upheld and others were counted, or is "" if there was nowhere to count them.
	source string
}

func (c complaints) weighted() float64 { return float64(c.upheld) + float64(c.others)/4 }
func (c complaints) divisor() float64  { return float64(max(1, c.cases)) }
func (c complaints) rate() float64     { return c.weighted() / c.divisor() }

// complaintsOf takes the AR's own returns or the firm's conduct events, whichever
// weigh more. The two describe the same complaints, so their sum would count them twice.
func complaintsOf(h History, year window) complaints {
	returned := inReturns(h.Returns, year)
	logged := complaints{cases: returned.cases, source: "Conduct events"}
	for _, e := range h.Events {
		switch {
		case e.Type != record.Complaint || !year.holds(e.OccurredAt.Date()):
		case e.Outcome == "upheld" || e.Outcome == "partly-upheld":
			logged.upheld++
		default:
			logged.others++
		}
	}
	if logged.weighted() > returned.weighted() {
		return logged
	}
	return returned
}

func inReturns(returns []*record.MIReturn, year window) (c complaints) {
	var received int64
	for _, m := range record.Standing(returns) {
		if year.holds(m.Period().Last()) {
			received += m.ComplaintsReceived
			c.upheld += m.ComplaintsUpheld
			c.cases += m.NewBusinessCount
			c.source = "MI returns"
		}
	}
	// A complaint upheld in this year may have been received in the one before.
	c.others = max(0, received-c.upheld)
	return c
}

func complaintsInput(h History, peers Peers, year window) record.RiskInput {
	own, top := complaintsOf(h, year), peers.benchmark
	cases := evidence.Count(own.cases, "case", "cases")
	switch {
	case own.source == "":
		return record.RiskInput{Explanation: "There is no data: no MI return or complaint falls in the last 12 months."}
	case own.weighted() == 0:
		return record.RiskInput{Explanation: fmt.Sprintf("MI returns show no complaints on %s in the last 12 months.", cases)}
	}
	return record.RiskInput{
		Value: share(own.weighted()*top.divisor(), top.weighted()*own.divisor()),
		Explanation: fmt.Sprintf("%s show %s (%s upheld) on %s in the last 12 months, "+
			"a weighted rate of %s%% against the firm's 95th percentile of %s%%.",
			own.source, evidence.Count(own.upheld+own.others, "complaint", "complaints"), evidence.Number(own.upheld), cases,
			decimal(100*own.rate()), decimal(100*top.rate())),
	}
}
