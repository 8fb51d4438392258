package checks

import (
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func TestScoreMismatchCatchesEachFalseScore(t *testing.T) {
	scored := func(alter func(*record.RiskScore)) func(*server) {
		return func(s *server) {
			s.put("create", riskScore(s.ar, record.Whole, 4000, record.NewFirm("", "").Weights))
			score := riskScore(s.ar, record.Whole, 4000, record.NewFirm("", "").Weights)
			alter(score)
			s.last = s.put("create", score)
		}
	}
	completed := func(score *int64) func(*server) {
		return func(s *server) {
			s.do(s.officer, "complete", s.marked(), "")
			s.do(s.officer, "complete", s.marked(), "", altering(func(r *record.Review) { r.Score = score }))
		}
	}
	retotal := func(s *record.RiskScore) {
		s.Score, s.Band = record.Weigh(s.Inputs), record.BandOf(record.Weigh(s.Inputs))
	}
	catch(t, "score-mismatch", []fraud{
		{"a point too many", "Example Advisers Ltd was scored 41 (elevated) for risk on 3 Jan 2023, but its inputs give 40", scored(func(s *record.RiskScore) { s.Score++ })},
		{"the band below", "that score is elevated", scored(func(s *record.RiskScore) { s.Band = "moderate" })},
		{"other weights", "breaches weighted at 10% when the firm's weight was 30%", scored(func(s *record.RiskScore) { s.Inputs[1].Weight = 1000; retotal(s) })},
		{"an input dropped", "five inputs", scored(func(s *record.RiskScore) { s.Inputs = s.Inputs[2:]; retotal(s) })},
		{"an input twice", "five inputs", scored(func(s *record.RiskScore) { s.Inputs[0] = s.Inputs[1]; retotal(s) })},
		{"an input below nought", "outside 0 to 100%", scored(func(s *record.RiskScore) { s.Inputs[0].Value = -5000; retotal(s) })},
		{"a review marked up", "was given 65 for case EX-1 on 3 Jan 2023, and the findings give 50", completed(new(int64(65)))},
		{"a review's score left out", "was given no score", completed(nil)},
		{"findings changed under a score", "findings give 100", func(s *server) {
			r := s.do(s.officer, "complete", s.marked(), "")
			s.do(s.adviser, "challenge", r, `{"challengeNote":"Disputed."}`, altering(func(r *record.Review) { r.Findings[1].Outcome = record.Pass }))
		}},
		{"weights since replaced", "the firm's weight was 50%", func(s *server) {
			s.do(s.admin, record.SetWeights, s.firm, `{"weights":{"complaints":5000,"breaches":5000,"fileReviews":0,"time":0,"miAnomaly":0}}`)
			s.last = s.put("create", riskScore(s.ar, record.Whole, 0, record.NewFirm("", "").Weights))
		}},
	})
}

func TestScoreWithMissingDataCannotBeTested(t *testing.T) {
	scored := func(alter func(*record.RiskScore)) func(*world) {
		return func(w *world) {
			ar, _ := w.appoint()
			score := riskScore(ar, record.Whole, 0, record.NewFirm("", "").Weights)
			alter(score)
			w.put("create", score)
		}
	}
	try(t, "score-mismatch", []trial{
		{name: "no weights in the log", story: scored(func(*record.RiskScore) {}), want: "cannot-test", says: "weights then in force"},
		{name: "no inputs", story: scored(func(s *record.RiskScore) { s.Inputs = nil }), want: "cannot-test", says: "no inputs"},
		{name: "a newer program's input", story: scored(func(s *record.RiskScore) { s.Inputs[0].Input = "weather" }), want: "cannot-test", says: "does not know"},
		{name: "no findings", want: "cannot-test", story: func(w *world) {
			ar, _ := w.appoint()
			w.review(ar, day.Of(w.Now), 80)
		}},
	})
}
