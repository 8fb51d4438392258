package papers

import (
	"github.com/google/uuid"
)

// starters are questions that most reviews of a principal firm must answer.
var starters = []Question{
	{Text: "Did the firm assess each AR before appointing it, and tell the FCA in time?",
		Checks: []string{"appointment-notice", "due-diligence", "written-agreement", "approved-people"}},
	{Text: "Did each AR keep to the business that its appointment allows?",
		Checks: []string{"outside-scope", "change-notices", "promotions"}},
	{Text: "Did the firm watch its ARs closely enough for their risk, and act on what it saw?",
		Checks: []string{"supervision-gap", "challenge-unanswered", "weights-targeted", "failed-file-follow-up",
			"high-risk-response", "overdue-action"}},
	{Text: "Did the firm review each AR every year, and in enough depth?",
		Checks: []string{"annual-review-gap", "annual-review-content", "extra-review"}},
	{Text: "Were complaints about ARs answered fairly and on time?",
		Checks: []string{"complaint-response", "complaint-acknowledgement", "complaints-disagree", "complaints-jump"}},
	{Text: "Were breaches graded soundly, and reported to the regulators where they had to be?",
		Checks: []string{"breach-notification", "data-breach-notice", "breach-downgraded"}},
	{Text: "Were appointments ended for sound reasons, in good order, and with notice to the FCA?",
		Checks: []string{"termination-notice", "adverse-before-exit", "exit-steps"}},
	{Text: "Did the governing body assess the firm's own oversight, and were its returns filed on time?",
		Checks: []string{"firm-filings", "attestation", "consumer-duty-report", "indemnity-insurance"}},
	{Text: "Can the firm's records be relied on as a whole and timely account of its supervision?",
		Checks: []string{"backdated-entry", "cleared-later", "changed-rows", "impossible-date", "loose-setting",
			"thin-record", "doubled-record", "missing-history",
			"control-bypassed", "score-mismatch"}},
}

// AddStarterQuestions adds those of the starter set that are not here, and leaves any that have been edited.
func (p *Papers) AddStarterQuestions() error {
	c, err := p.Read()
	if err != nil {
		return err
	}
	var missing []paper
	for i, q := range starters {
		// The ids are fixed and in order, so that two people who each add the set have it once.
		q.ID = uuid.NewSHA1(uuid.Nil, []byte{byte(i)})
		copy(q.ID[:], []byte{0, 0, 0, 0, 0, byte(i)})
		if _, exists := c.Item(q.ID); !exists {
			missing = append(missing, q)
		}
	}
	return p.put(missing...)
}
