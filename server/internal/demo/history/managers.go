package history

import (
	"time"

	"example.com/counterfoil/shared/record"
)

// seniorManagers fills the SMF registry. The leaver holds a function until just before they go.
func (p *plan) seniorManagers(leaver *person) {
	const laundering = "Policies and procedures for countering financial crime"

	s := p.on(p.start, nil).after(3)
	oversight := s.propose(p.admin, "SMF16", "Compliance with the regulatory system",
		"Oversight of the appointed representatives")
	s.attach(p.admin, oversight, "statement-of-responsibilities.txt",
		"Statement of responsibilities: SMF16\n\n"+oversight.Statement+"\n")
	s.takeUp(oversight)

	s = p.on(p.start, nil).after(3)
	reporting := s.propose(leaver, "SMF17", laundering)
	s.takeUp(reporting)
	s.until(p.date(1, time.September, 23)).explain(p.admin, "resign", reporting,
		"Leaving the firm. The handover note is with the successor.")

	s = p.on(p.date(1, time.July, 1), nil)
	s.takeUp(s.propose(p.officers[0], "SMF17", laundering))

	s = p.on(p.date(1, time.February, 5), nil)
	operations := s.propose(p.admin, "SMF24", "Internal operations and technology")
	s.takeUp(operations)
	s.after(200).explain(p.admin, "withdraw", operations, "The board found that a Core firm does not need this function.")

	s = p.on(p.ago(40), nil)
	director := s.propose(p.officers[0], "SMF3", "Training and competence across the network")
	s.after(34).do(p.admin, "approve", director)

	p.on(p.ago(12), nil).propose(p.admin, "SMF3", "The firm's performance of its obligations under the Consumer Duty")
}

func (s *script) propose(who *person, function string, responsibilities ...string) *record.SMFHolder {
	h := &record.SMFHolder{
		Function: function, IRN: who.irn, Responsibilities: responsibilities,
		Statement: "Answers to the board for this area, shares it with nobody, and reports on it each quarter.",
	}
	s.add(func(*stage) error {
		h.UserID = who.user.ID // Known only once they have been enrolled.
		return nil
	})
	s.create(s.admin, h)
	return h
}

// takeUp waits for the FCA's approval, and then starts the holder in the function.
func (s *script) takeUp(h *record.SMFHolder) {
	s.after(s.between(30, 50)).do(s.admin, "approve", h)
	s.within(5).do(s.admin, "activate", h)
}
