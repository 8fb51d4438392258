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

func (tl *timeline) noteWeights(e *entry) {
	was, _ := e.before.(*record.Firm)
	if firm, _ := e.after.(*record.Firm); was == nil || firm == nil {
		tl.reweighed = reweighing{mark{e.day(), e.Seq}, e.facts.OldWeights}
	} else if was.Weights != firm.Weights || e.Action == weightsChanged {
		tl.reweighed = reweighing{mark{e.day(), e.Seq}, was.Weights}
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
func (tl *timeline) noteLift(e *entry, s *record.RiskScore) {
	band := func(score int) int { return slices.Index(record.Bands, record.BandOf(score)) }
	if s.Cause != weightsChanged || band(s.Score) < slices.Index(record.Bands, "high") {
		return
	}
	if old := record.Weigh(risk.Reweigh(s.Inputs, tl.reweighed.old)); band(old) < band(s.Score) {
		tl.lifts[s.ARID] = append(tl.lifts[s.ARID], lift{tl.reweighed, old, s.Score, e.Seq})
	}
}

// A milestone is a decision that a risk score could be made to justify.
type milestone struct {
	mark
	what string
}

func (h *history) milestones(ar *record.AR) (found []milestone) {
	held := h.seqOf(ar)
	if known(ar.TerminationDecidedOn) {
		found = append(found, milestone{mark{ar.TerminationDecidedOn, held}, "the decision to terminate it"})
	}
	if known(ar.TerminatedOn) {
		found = append(found, milestone{mark{ar.TerminatedOn, held}, "its termination"})
	}
	for _, r := range h.signedOff(h.tracesOf(record.AnnualReviews)) {
		found = append(found, milestone{mark{r.SignedOffAt.Date(), h.seqOf(r)},
			fmt.Sprintf("the sign-off of its %d review", r.CycleYear)})
	}
	return found
}

func weightsTargeted(h *history, ar *record.AR) []Result {
	milestones, within := h.milestones(ar), h.threshold(weightsDays)
	if found := h.liftsBefore(ar, milestones, within); found != nil || milestones == nil {
		return found
	}
	if ar.Status == record.Terminated && ar.TerminatedOn < h.kept(ar).from {
		return only(h.about(ar, "terminatedOn").is(CannotTest, "%s was terminated on %s, and its records here begin on %s.",
			h.name(ar), long(ar.TerminatedOn), h.kept(ar).from.Long()))
	}
	s := h.about(ar)
	for _, m := range milestones {
		s = s.citing(m.seq)
	}
	return only(s.is(Pass, "No change of weights lifted %s to high or critical in the %s before a termination "+
		"or sign-off.", h.name(ar), days(within)))
}

func (h *history) liftsBefore(ar *record.AR, milestones []milestone, within int) (results []Result) {
	for _, l := range h.lifts[ar.ID] {
		after := period{l.on, l.on.AddDays(within)}
		i := slices.IndexFunc(milestones, func(m milestone) bool { return after.holds(m.on) && (m.on > l.on || m.seq > l.seq) })
		if i < 0 || l.scoreSeq >= h.below {
			continue
		}
		m := milestones[i]
		s := h.about(ar).citing(l.seq, l.scoreSeq, m.seq).fault("entry %d", l.seq)
		if l.old.Sum() == 0 {
			results = append(results, s.is(CannotTest,
				"The weights changed on %s, before %s, but the old ones are not held. %s then scored %d.",
				l.on.Long(), m.on.Long(), h.name(ar), l.to))
			continue
		}
		results = append(results, s.lead("The change of weights on %s took %s from %d (%s) to %d (%s), %s before %s "+
			"on %s. Ask why the weights changed.",
			l.on.Long(), h.name(ar), l.from, record.BandOf(l.from), l.to, record.BandOf(l.to),
			days(l.on.DaysUntil(m.on)), m.what, m.on.Long()))
	}
	return results
}

func adverseBeforeExit(h *history, ar *record.AR) []Result {
	if !h.leaving(ar) {
		return nil
	}
	decided, stated := decision(ar)
	if !known(decided) {
		return h.undatedExit(ar)
	}
	length := h.threshold(exitDays)
	runUp := period{decided.AddDays(-length), decided}
	adverse := h.adverse(runUp)
	s, end := h.about(ar, "terminationDecidedOn"), "the decision on "+decided.Long()+" to terminate it"
	if !stated {
		s, end = h.about(ar, "terminatedOn"), "its termination on "+decided.Long()
	}
	s = resting(h, s, adverse...)
	found := fmt.Sprintf("%s has %s in the %s before %s", h.name(ar),
		evidence.Count(len(adverse), "failing file review or breach", "failing file reviews or breaches"), days(length), end)
	untold := append(lacking[*record.Review](h, "outcome", "completedAt"), lacking[*record.Breach](h, "awareAt")...)
	switch kept := h.kept(ar); {
	case len(adverse) >= h.threshold(exitRecords):
		yearBefore := h.adverse(period{runUp.from.AddMonths(-12), runUp.from.AddDays(-1)})
		return only(s.lead("%s, against %d in the year before that. Ask which came first, the findings or "+
			"the decision.", found, len(yearBefore)))
	case runUp.from < kept.from || h.intake != nil && runUp.to > kept.to:
		return only(s.is(CannotTest, "%s, but %s.", found, h.whyUnseen(kept)))
	case untold != nil:
		return only(s.citing(untold...).is(CannotTest, "%s, but has others whose date or outcome was not supplied.", found))
	}
	return only(s.is(Pass, "%s.", found))
}

// adverse returns the AR's reviews that failed in the period, even if they were later reopened, and its
// breaches reported in it.
func (h *history) adverse(within period) (found []record.Record) {
	for _, t := range h.tracesOf(record.Reviews) {
		if slices.ContainsFunc(h.completions(t), func(v version) bool {
			r := v.record.(*record.Review)
			return r.Failed() && within.holds(r.CompletedAt.Date())
		}) {
			found = append(found, h.recordOf(t))
		}
	}
	for _, b := range all[*record.Breach](h) {
		if within.holds(cmp.Or(b.ReportedAt.Date(), b.AwareAt.Date())) {
			found = append(found, b)
		}
	}
	return found
}
