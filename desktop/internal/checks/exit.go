package checks

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

// A reweighing is a change of the firm's risk weights. old is zero if it is not known.
type reweighing struct {
	mark
	old record.Weights
}

func (p *picture) noteWeights(v *version) {
	was, _ := v.before().(*record.Firm)
	if firm, _ := v.after.(*record.Firm); was == nil || firm == nil {
		p.reweighed = reweighing{mark{v.day(), v.Seq}, v.facts.OldWeights}
	} else if was.Weights != firm.Weights || v.Action == weightsChanged {
		p.reweighed = reweighing{mark{v.day(), v.Seq}, was.Weights}
	}
}

const weightsChanged = "tenant." + record.SetWeights

// A lift is a score that new weights put in a higher band, and that band high or critical.
type lift struct {
	reweighing
	from, to int
	scoreSeq int64
}

// noteLift weighs the score's own inputs the old way, so that only the weights differ.
func (p *picture) noteLift(v *version, s *record.RiskScore) {
	band := func(score int) int { return slices.Index(record.Bands, record.BandOf(score)) }
	if s.Cause != weightsChanged || band(s.Score) < slices.Index(record.Bands, "high") {
		return
	}
	if old := record.Weigh(risk.Reweigh(s.Inputs, p.reweighed.old)); band(old) < band(s.Score) {
		p.lifts[s.ARID] = append(p.lifts[s.ARID], lift{p.reweighed, old, s.Score, v.Seq})
	}
}

// A milestone is a decision that a risk score could be made to justify.
type milestone struct {
	mark
	what string
}

func (p *picture) milestones(ar *record.AR) (found []milestone) {
	held := p.traceOf(ar).heldAt
	if known(ar.TerminationDecidedOn) {
		found = append(found, milestone{mark{ar.TerminationDecidedOn, held}, "the decision to terminate it"})
	}
	if known(ar.TerminatedOn) {
		found = append(found, milestone{mark{ar.TerminatedOn, held}, "its termination"})
	}
	for _, r := range p.signedOff(ar.ID) {
		found = append(found, milestone{mark{r.SignedOffAt.Date(), p.traceOf(r).heldAt}, fmt.Sprintf("the sign-off of its %d review", r.CycleYear)})
	}
	return found
}

func weightsTargeted(p *picture, t Thresholds) (results []Result) {
	for _, ar := range p.ars() {
		milestones := p.milestones(ar)
		found := p.liftsBefore(ar, milestones, t[weightsDays])
		switch {
		case found != nil:
			results = append(results, found...)
		case ar.Status == record.Terminated && ar.TerminatedOn < p.keptFrom(ar):
			results = append(results, p.about(ar, "terminatedOn").is(CannotTest, "%s was terminated on %s, and its records here begin on %s.",
				p.name(ar), long(ar.TerminatedOn), p.keptFrom(ar).Long()))
		case milestones != nil:
			s := p.about(ar)
			for _, m := range milestones {
				s = s.citing(m.seq)
			}
			results = append(results, s.is(Pass, "No change of weights lifted %s to high or critical in the %s before a termination or sign-off.", p.name(ar), days(t[weightsDays])))
		}
	}
	return results
}

func (p *picture) liftsBefore(ar *record.AR, milestones []milestone, within int) (results []Result) {
	for _, l := range p.lifts[ar.ID] {
		after := period{l.on, l.on.AddDays(within)}
		i := slices.IndexFunc(milestones, func(m milestone) bool { return after.holds(m.on) && (m.on > l.on || m.seq > l.seq) })
		if i < 0 {
			continue
		}
		m := milestones[i]
		s := p.about(ar).citing(l.seq, l.scoreSeq, m.seq)
		if l.old.Sum() == 0 {
			results = append(results, s.is(CannotTest, "The weights changed on %s, before %s, but the old ones are not held. %s then scored %d.", l.on.Long(), m.on.Long(), p.name(ar), l.to))
			continue
		}
		results = append(results, s.is(Exception, "The change of weights on %s took %s from %d (%s) to %d (%s), %s before %s on %s. Ask why the weights changed.",
			l.on.Long(), p.name(ar), l.from, record.BandOf(l.from), l.to, record.BandOf(l.to), days(l.on.DaysUntil(m.on)), m.what, m.on.Long()))
	}
	return results
}

func adverseBeforeExit(p *picture, t Thresholds) (results []Result) {
	for _, ar := range p.ars() {
		switch {
		case !leaving(ar) || !ar.EverAppointed():
		case !known(ar.TerminationDecidedOn):
			results = append(results, p.undatedDecision(ar))
		default:
			results = append(results, p.runUp(ar, t[exitDays], t[exitRecords]))
		}
	}
	return results
}

func (p *picture) runUp(ar *record.AR, length, bunch int) Result {
	decided := ar.TerminationDecidedOn
	runUp := period{decided.AddDays(-length), decided}
	adverse := p.adverse(ar, runUp)
	s := resting(p, p.about(ar, "terminationDecidedOn"), adverse...)
	found := fmt.Sprintf("%s has %s in the %s before the decision on %s to terminate it", p.name(ar),
		evidence.Count(len(adverse), "failing file review or breach", "failing file reviews or breaches"), days(length), decided.Long())
	switch kept := p.keptFrom(ar); {
	case len(adverse) >= bunch:
		yearBefore := p.adverse(ar, period{runUp.from.AddMonths(-12), runUp.from.AddDays(-1)})
		return s.is(Exception, "%s, against %d in the year before that. Ask which came first, the findings or the decision.", found, len(yearBefore))
	case runUp.from < kept:
		return s.is(CannotTest, "%s, but its records here begin on %s.", found, kept.Long())
	}
	return s.is(Pass, "%s.", found)
}

// adverse returns the AR's failing reviews that were completed, and its breaches that were reported, in the period.
func (p *picture) adverse(ar *record.AR, within period) (found []record.Record) {
	for _, r := range all[*record.Review](p.archive, ar.ID) {
		if r.Failed() && within.holds(r.CompletedAt.Date()) {
			found = append(found, r)
		}
	}
	for _, b := range all[*record.Breach](p.archive, ar.ID) {
		if within.holds(cmp.Or(b.ReportedAt.Date(), b.AwareAt.Date())) {
			found = append(found, b)
		}
	}
	return found
}
