package checks

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

// A testedScore is the verdict on a risk score or a review's score, less the name of its AR.
type testedScore struct {
	id, ar uuid.UUID
	kind   *record.Kind
	// seqs are the score's entry, and that of the weights that it was held to.
	seqs    [2]int64
	outcome Outcome
	said    string
}

func (tl *timeline) noteRiskScore(e *entry, score *record.RiskScore) {
	tested := testedScore{id: e.SubjectID, ar: e.ARID, kind: e.kind, seqs: [2]int64{e.Seq, e.Seq}}
	var inForce record.Weights
	if firm, held := tl.currentOf(record.Firms, tl.tenant).(*record.Firm); held {
		inForce, tested.seqs[0] = firm.Weights, tl.reweighed.seq
	}
	outcome, why := judgeRisk(score, inForce)
	tested.outcome, tested.said = outcome, fmt.Sprintf("was scored %d (%s) for risk on %s, %s.", score.Score,
		score.Band, e.day().Long(), why)
	tl.scores = append(tl.scores, tested)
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
			return Exception, fmt.Sprintf("with %s weighted at %s when the firm's weight was %s", words(right.Input),
				used, right.Weight)
		}
	}
	return Pass, "as its inputs and the firm's weights give"
}

// noteReviewScore tests each version that brings a new score or new findings to a finished review.
func (tl *timeline) noteReviewScore(e *entry, r *record.Review) {
	// An imported review brings a score or an outcome, and no findings to hold it to.
	if !scored(r) || r.Imported && r.Findings == nil {
		return
	}
	claimed, given := claimedAndGiven(r)
	if was, ok := e.before.(*record.Review); ok && scored(was) {
		if wasClaimed, wasGiven := claimedAndGiven(was); wasClaimed == claimed && wasGiven == given {
			return
		}
	}
	outcome, why := failIf(claimed != given), "and the findings give "+given
	if len(r.Findings) == 0 {
		outcome, why = CannotTest, "and no findings are recorded"
	}
	tl.scores = append(tl.scores, testedScore{e.SubjectID, e.ARID, e.kind, [2]int64{e.Seq, e.Seq}, outcome,
		fmt.Sprintf("was given %s for case %s on %s, %s.", claimed, r.CaseRef, e.day().Long(), why)})
}

func claimedAndGiven(r *record.Review) (claimed, given string) {
	return showScore(r.Score, r.CriticalFail), showScore(record.ScoreOf(r.Findings), record.FailsCritically(r.Findings))
}

func scored(r *record.Review) bool { return r.Score != nil || r.Status == record.Complete }

func showScore(score *int64, criticalFail bool) string {
	switch {
	case score == nil:
		return "no score"
	case criticalFail:
		return fmt.Sprint(*score, " with a critical item failed")
	}
	return fmt.Sprint(*score)
}

func scoreMismatch(h *history) []Result {
	results := make([]Result, len(h.scores))
	for i, score := range h.scores {
		s := subject{SubjectID: score.id, SubjectType: score.kind.Name, ARID: score.ar}
		results[i] = s.citing(score.seqs[:]...).is(score.outcome, "%s %s", h.arName(score.ar), score.said)
	}
	return results
}
