package history

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/record"
)

// A fileReview is a review, with the items that it is to answer and the answers so far.
type fileReview struct {
	*record.Review
	items   []record.RubricItem
	answers []record.Finding
}

// routineReviews samples a file about twice a year, or a little less often for an introducer.
func (p *plan) routineReviews(a *representative) {
	first, last := p.span(a)
	for d := first.AddDays(p.between(0, 120)); d <= min(last, a.lastReviewBy); d = d.AddDays(a.trade.reviewEvery +
		p.between(-30, 30)) {
		s := p.on(d, a)
		if a.lapsedOn != "" && d >= a.lapsedOn {
			s.review(a.failPercent)
			continue
		}
		failPercent := pick(p, []int{0, 0, 0, 0, 0, 0, 0, 0, 12, 12, 12, 25, 40})
		if r := s.review(failPercent); failPercent > 12 && p.chance(30) {
			s.dispute(r, p.between(2, 8), p.between(1, 6))
		}
	}
}

// review takes a file from scheduling to completion, with about the given share of its items failed.
func (s *script) review(failPercent int) *fileReview {
	r, officer := s.schedule(), s.ar.officer
	s.within(10).do(officer, "start", r.Review)
	if s.chance(12) {
		s.explain(officer, "await-evidence", r.Review, pick(s.plan, evidenceRequests))
		s.within(6).do(officer, "resume", r.Review)
	}
	s.mark(r, failPercent)
	s.complete(r)
	return r
}

// reviewAtOnce is like review, but all in one day.
func (s *script) reviewAtOnce(failPercent int) *fileReview {
	r := s.schedule()
	s.do(s.ar.officer, "start", r.Review)
	s.mark(r, failPercent)
	s.complete(r)
	return r
}

func (s *script) schedule() *fileReview {
	t := s.ar.trade
	rubric := s.rubrics[t.rubric]
	r := &fileReview{items: rubric.Items, Review: &record.Review{
		CaseRef: fmt.Sprintf("%s-%d-%05d", t.casePrefix, s.day.Year(), s.between(1, 99999)), RubricID: rubric.ID,
	}}
	if t == mortgages && s.revisedOn != "" && s.day >= s.revisedOn {
		r.items = append(slices.Clone(r.items), addedItem)
	}
	s.create(s.ar.officer, r.Review)
	return r
}

func (s *script) findings(r *fileReview, failPercent int) []record.Finding {
	fails := (failPercent*len(r.items) + 50) / 100
	findings := make([]record.Finding, len(r.items))
	for rank, i := range s.rand.Perm(len(findings)) {
		f, short := record.Finding{Item: r.items[i].Item}, shortfallUnder(r.items[i].Basis)
		switch {
		case rank < fails:
			f.Outcome, f.Evidence, f.Remediation = record.Fail, short.found, short.remedy
		case !s.ar.steady && s.chance(14):
			f.Outcome, f.Evidence = record.Advisory, pick(s.plan, advisories)
		case !s.ar.steady && s.chance(4):
			f.Outcome = record.NotApplicable
		default:
			f.Outcome, f.Evidence = record.Pass, pick(s.plan, passes)
		}
		findings[i] = f
	}
	return findings
}

func (s *script) mark(r *fileReview, failPercent int) {
	r.answers = s.findings(r, failPercent)
	s.set(s.ar.officer, record.Update, r.Review, &record.Review{Findings: r.answers})
}

func (r *fileReview) firstFail() int {
	return slices.IndexFunc(r.answers, func(f record.Finding) bool { return f.Outcome == record.Fail })
}

func (s *script) complete(r *fileReview) {
	failed := (&record.Review{Score: record.ScoreOf(r.answers)}).Failed()
	notes := pick(s.plan, soundFiles)
	if failed {
		notes = pick(s.plan, failedFiles)
	} else if r.firstFail() >= 0 {
		notes = "The outcome for the customer looks right, but the failed items must be put right within 20 business days."
	}
	s.set(s.ar.officer, "complete", r.Review, &record.Review{Notes: notes})
	if failed {
		s.rescore()
	}
	critical := slices.ContainsFunc(r.items, func(item record.RubricItem) bool {
		return item.Critical && slices.ContainsFunc(r.answers, func(f record.Finding) bool {
			return f.Item == item.Item && f.Outcome == record.Fail
		})
	})
	if (failed || critical) && !s.ar.neglected {
		s.followUp(r)
	}
}

// challenge has the AR contest a failed item, some business days after the completion.
func (s *script) challenge(r *fileReview, days int) {
	note := fmt.Sprintf(pick(s.plan, challenges), r.answers[r.firstFail()].Item)
	s.after(days).set(s.ar.user, "challenge", r.Review, &record.Review{ChallengeNote: note})
}

// dispute is a challenge that is answered: the review is reopened, and completed again.
func (s *script) dispute(r *fileReview, challengeDays, reopenDays int) {
	s.challenge(r, challengeDays)
	s.after(reopenDays).do(s.ar.officer, "reopen", r.Review)
	s.within(4)
	verdict := pick(s.plan, verdicts)
	if verdict.outcome != record.Fail {
		changed := record.Finding{Item: r.answers[r.firstFail()].Item, Outcome: verdict.outcome,
			Evidence: "Shown by the papers sent with the challenge."}
		s.set(s.ar.officer, record.Update, r.Review, &record.Review{Findings: []record.Finding{changed}})
	}
	s.set(s.ar.officer, "complete", r.Review, &record.Review{ChallengeOutcome: verdict.findingsAre, Notes: verdict.notes})
}
