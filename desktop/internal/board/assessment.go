package board

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// questions are what a self-assessment should answer, each with the topics that bear on it.
var questions = []struct {
	text   string
	topics []string
}{
	{"How effective is our oversight of ARs?", []string{Network, FileReviews}},
	{"Are our controls and resources adequate?", []string{Overdue}},
	{"What risk of harm do the ARs' activities pose?", []string{RiskBands, Breaches, Complaints}},
}

// SelfAssessment returns the start of one for the paper's period: its figures under each
// question, and as gaps each check that has exceptions. The judgements are left for the firm to write.
func (p Paper) SelfAssessment() *record.Approval {
	text := []string{"The year before is in brackets.", ""}
	for _, q := range questions {
		text = append(text, q.text)
		for _, topic := range p.Topics {
			if slices.Contains(q.topics, topic.Heading) {
				text = append(text, topic.sentence())
			}
		}
		text = append(text, "Our assessment:", "")
	}
	draft := &record.Approval{
		Type: record.SelfAssessmentApproval, Heading: "Self-assessment: " + p.Period.String(), CoversTo: p.Period.To,
		Assessment: strings.TrimSpace(strings.Join(text, "\n")),
	}
	for i, tally := range p.Checks {
		if more := tally.Exception - p.ChecksBefore[i].Exception; more > 0 {
			draft.Gaps = append(draft.Gaps, tally.Check.Title+": "+evidence.Count(more, "more exception", "more exceptions")+
				" than a year ago")
		}
	}
	return draft
}

func (t Topic) sentence() string {
	var parts []string
	for _, f := range t.Figures {
		parts = append(parts, fmt.Sprintf("%s %d (%d)", f.Label, len(f.Now), len(f.Before)))
	}
	return t.Heading + ". " + cmp.Or(strings.Join(parts, "; "), "None") + "."
}
