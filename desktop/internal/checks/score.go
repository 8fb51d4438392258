package checks

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

func (v *version) subject() subject {
	return subject{SubjectID: v.SubjectID, SubjectType: v.SubjectType, ARID: v.ARID, Seqs: []int64{v.Seq}}
}

func (p *picture) noteRiskScore(v *version, score *record.RiskScore) {
	s := v.subject()
	var inForce record.Weights
	if t := p.traces[key{record.Firms, p.tenant}]; t != nil && t.record != nil && !t.stale {
		inForce, s = t.record.(*record.Firm).Weights, s.citing(p.reweighed.seq)
	}
	outcome, why := judgeRisk(score, inForce)
	p.scores = append(p.scores, s.is(outcome, "was scored %d (%s) for risk on %s, %s.", score.Score, score.Band, v.day().Long(), why))
}

// riskInputs are the names of the inputs that every score has.
var riskInputs = record.RiskScores.Field("inputs").Columns[0].Choices

// judgeRisk tests a score against its inputs, and those against the weights in force, which are zero if unknown.
func judgeRisk(s *record.RiskScore, inForce record.Weights) (_ Outcome, why string) {
	var names []string
	for _, in := range s.Inputs {
		if in.Value < 0 || in.Value > record.Whole {
			return Exception, fmt.Sprintf("but its %s input is %s, outside 0 to 100%%", words(in.Input), in.Value)
		}
		names = append(names, in.Input)
	}
	switch given := record.Weigh(s.Inputs); {
	case names == nil:
		return CannotTest, "and no inputs are recorded"
	case s.Score != given:
		return Exception, fmt.Sprintf("but its inputs give %d", given)
	case s.Band != record.BandOf(given):
		return Exception, fmt.Sprintf("but that score is %s", record.BandOf(given))
	case slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(riskInputs, name) }):
		return CannotTest, "from an input that this program does not know"
	case !slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(riskInputs))):
		return Exception, "but it does not have each of the five inputs once"
	case inForce.Sum() == 0:
		return CannotTest, "as its inputs give, but the weights then in force are not held"
	}
	for i, right := range risk.Reweigh(s.Inputs, inForce) {
		if used := s.Inputs[i].Weight; used != right.Weight {
			return Exception, fmt.Sprintf("with %s weighted at %s when the firm's weight was %s", words(right.Input), used, right.Weight)
		}
	}
	return Pass, "as its inputs and the firm's weights give"
}

// noteReviewScore tests each version that brings a new score or new findings to a finished review.
func (p *picture) noteReviewScore(v *version, r *record.Review) {
	if !scored(r) {
		return
	}
	claimed, given := showScore(r.Score), showScore(record.ScoreOf(r.Findings))
	if was, ok := v.before().(*record.Review); ok && scored(was) && showScore(was.Score) == claimed && showScore(record.ScoreOf(was.Findings)) == given {
		return
	}
	outcome, why := failIf(claimed != given), "and the findings give "+given
	if len(r.Findings) == 0 {
		outcome, why = CannotTest, "and no findings are recorded"
	}
	p.scores = append(p.scores, v.subject().is(outcome, "was given %s for case %s on %s, %s.", claimed, r.CaseRef, v.day().Long(), why))
}

func scored(r *record.Review) bool { return r.Score != nil || r.Status == record.Complete }

func showScore(score *int64) string {
	if score == nil {
		return "no score"
	}
	return fmt.Sprint(*score)
}

func scoreMismatch(p *picture, _ Thresholds) []Result {
	results := slices.Clone(p.scores)
	for i, r := range results {
		results[i].Message = p.arName(r.ARID) + " " + r.Message
	}
	return results
}
