package checks

import (
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func supervisionGap(p *picture, t Thresholds) (results []Result) {
	for _, ar := range p.ars() {
		if ar.EverAppointed() {
			results = append(results, p.supervisionOf(ar, t)...)
		}
	}
	return results
}

func (p *picture) supervisionOf(ar *record.AR, t Thresholds) []Result {
	tenure, dated := p.tenure(ar)
	if !dated {
		return []Result{p.undatedTenure(ar)}
	}
	seen, returns, reviews := tenure.since(p.keptFrom(ar)), p.returns(ar), p.fileReviews(ar)
	results := slices.Concat(p.missingReturns(ar, seen, returns), p.unexplainedNil(ar, returns, t[nilQuarters]))
	for _, g := range gaps(seen, reviews) {
		if g.over(t[fileReviewMonths]) {
			results = append(results, p.about(ar).citing(g.seqs...).is(Exception, "%s had no file review completed %s. Ask how its files were checked.", p.name(ar), g.period))
		}
	}
	if results == nil && seen.from <= seen.to {
		s := resting(p, p.about(ar), returns...).citing(seqsOf(reviews)...)
		s.Imported = false // The period tested is the one since any import.
		results = append(results, s.is(Pass, "%s has no gap in its returns or file reviews %s.", p.name(ar), seen))
	}
	if tenure.from < seen.from {
		results = append(results, p.about(ar, "appointedOn").is(CannotTest, "%s was appointed on %s, but its records here begin on %s. Ask for those before that.",
			p.name(ar), tenure.from.Long(), seen.from.Long()))
	}
	return results
}

// fileReviews marks every completion, those that were later challenged too.
func (p *picture) fileReviews(ar *record.AR) (marks []mark) {
	for _, r := range all[*record.Review](p.archive, ar.ID) {
		for _, earlier := range r.Earlier {
			marks = append(marks, mark{earlier.CompletedAt.Date(), p.traceOf(r).heldAt})
		}
		if !r.CompletedAt.IsZero() {
			marks = append(marks, mark{r.CompletedAt.Date(), p.traceOf(r).heldAt})
		}
	}
	return marks
}

// missingReturns asks for each quarter that both began and fell due within the period.
func (p *picture) missingReturns(ar *record.AR, seen period, returns []*record.MIReturn) []Result {
	var missing []string
	for q := seen.from.AddDays(-1).Quarter().Add(1); known(q.Last()) && p.firm.ReturnDue(q) < seen.to; q = q.Add(1) {
		if !slices.ContainsFunc(returns, func(m *record.MIReturn) bool { return m.Period() == q }) {
			missing = append(missing, fmt.Sprintf("%s (due %s)", q, p.firm.ReturnDue(q).Long()))
		}
	}
	if missing == nil {
		return nil
	}
	return []Result{p.about(ar).is(Exception, "%s has made no MI return for %s. Ask how the firm followed that up.", p.name(ar), strings.Join(missing, ", "))}
}

// unexplainedNil finds each unbroken run of at least so many quarters.
func (p *picture) unexplainedNil(ar *record.AR, returns []*record.MIReturn, quarters int) (results []Result) {
	var runs [][]*record.MIReturn
	var next day.Quarter
	for _, m := range returns {
		if !isNil(m) || cell.Clean(m.NilReason) != "" {
			continue
		}
		if runs == nil || m.Period() != next {
			runs = append(runs, nil)
		}
		runs[len(runs)-1], next = append(runs[len(runs)-1], m), m.Period().Add(1)
	}
	for _, run := range runs {
		if len(run) >= quarters {
			results = append(results, resting(p, p.about(ar), run...).is(Exception, "%s reported no business from %s to %s, and gave no reason. Ask why it is still appointed.",
				p.name(ar), run[0].Period(), run[len(run)-1].Period()))
		}
	}
	return results
}

// A challenge is an AR's dispute of a review, and the reopening that answered it, if any has.
type challenge struct{ made, reopened mark }

// noteChallenge takes its dates from the log, since a review keeps only its last challenge's.
func (p *picture) noteChallenge(v *version, r *record.Review) {
	past, here := p.challenges[r.ID], mark{v.day(), v.Seq}
	waiting := len(past) > 0 && past[len(past)-1].reopened.on == ""
	switch challenged := r.Status == record.Challenged; {
	case challenged && !waiting:
		p.challenges[r.ID] = append(past, challenge{made: here})
	case !challenged && waiting:
		past[len(past)-1].reopened = here
	}
}

func challengeUnanswered(p *picture, t Thresholds) (results []Result) {
	for _, r := range all[*record.Review](p.archive, uuid.Nil) {
		if p.traceOf(r).holed && len(r.Earlier) > 0 {
			results = append(results, p.holed(r))
			continue
		}
		for _, c := range p.challenges[r.ID] {
			result := deadline{
				cause: fmt.Sprintf("%s was challenged on %s.", p.name(r), c.made.on.Long()), act: "reopening",
				due: c.made.on.AddBusinessDays(t[challengeDays]), done: c.reopened.on,
			}.judge(p.about(r).citing(c.made.seq, max(c.made.seq, c.reopened.seq)), p.today)
			if result.Outcome == Exception {
				result.Message += " Ask why it waited."
			}
			results = append(results, result)
		}
	}
	return results
}

func (p *picture) holed(r record.Record) Result {
	return p.about(r).is(CannotTest, "%s has versions that have been deleted or cannot be read.", p.name(r))
}
