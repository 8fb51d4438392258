package checks

import (
	"fmt"
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A loophole is a way to dodge a check before there is any fault to hide, or an honest act that looks like one.
type loophole struct {
	name, want, says string
	story            func(*server)
}

func tryLoopholes(t *testing.T, check string, first day.Date, loopholes []loophole) {
	for _, l := range loopholes {
		t.Run(l.name, func(t *testing.T) {
			s := newServer(t, first)
			l.story(s)
			expect(t, s.check(check, nil), l.want, l.says)
		})
	}
}

func TestAnAnnualReviewOfPlaceholdersIsALead(t *testing.T) {
	tryLoopholes(t, "annual-review-content", "2023-01-03", []loophole{
		{"all n/a", "lead", "only a placeholder", func(s *server) { s.signed("n/a", "N/A", "n.a.", "Not applicable", "NA") }},
		{"one to be confirmed", "lead", "under “Solvency”.", func(s *server) {
			s.signed("TBC", "Proper", "Competent", "Enough", "Fair")
		}},
		{"one key held down", "lead", "under “Solvency”.", func(s *server) {
			s.signed("xxxx", "Proper", "Competent", "Enough", "Fair")
		}},
		{"the same words throughout", "lead", "the same words", func(s *server) {
			s.signed("All is well", "All is well.", "all is well", "Enough", "Fair")
		}},
		{"real words that begin like a placeholder", "pass", "", func(s *server) {
			s.signed("None of its debts is overdue", "No concerns", "No concerns", "Enough", "Fair")
		}},
	})
}

func TestAPauseAddedBeforeTheDeadlineIsALead(t *testing.T) {
	const pause = `{"pauseGround":"motor-discretionary-commission"}`
	pausedOn := func(s *server, on day.Date) record.Record {
		e := s.complain("2024-03-01")
		s.on(on)
		return s.do(s.officer, record.Update, e, pause)
	}
	tryLoopholes(t, "complaint-response", "2024-03-01", []loophole{
		{"on the last day", "lead", "Without it a response was due by 26 Apr 2024", func(s *server) {
			pausedOn(s, "2024-04-26")
			s.on("2024-09-02")
		}},
		{"and then a late delay letter", "lead", "added only in entry", func(s *server) {
			e := pausedOn(s, "2024-04-25")
			s.on("2024-08-01")
			s.do(s.officer, record.Update, e, `{"delayLetterOn":"2024-08-01"}`)
		}},
		{"on the day of entry", "pass", "stood still", func(s *server) {
			pausedOn(s, "2024-03-01")
			s.on("2024-09-02")
		}},
		{"but never needed", "pass", "", func(s *server) {
			s.do(s.officer, record.Update, pausedOn(s, "2024-04-02"), `{"finalResponseOn":"2024-04-02"}`)
			s.on("2024-09-02")
		}},
	})
}

func TestARubricCannotBeSoftenedByReplacingIt(t *testing.T) {
	rubric := func(s *server, question string, critical bool) record.Record {
		return s.do(s.admin, record.Create, &record.Rubric{}, fmt.Sprintf(
			`{"name":"Advice","items":[{"item":"1","question":%q,"critical":%t}]}`, question, critical))
	}
	tryLoopholes(t, "loose-setting", "2023-01-03", []loophole{
		{"retired, for one in other words", "lead", "no other then failed a file for “Affordable?”", func(s *server) {
			s.do(s.admin, "retire", rubric(s, "Affordable?", true), "")
			rubric(s, "Can they pay?", false)
		}},
		{"retired, and brought back before the audit", "lead", "retired the rubric", func(s *server) {
			s.do(s.admin, "retire", rubric(s, "Affordable?", true), "")
			s.on("2023-12-01")
			rubric(s, "Affordable?", true)
		}},
		{"left active beside a softer copy", "lead", "can fail “AFFORDABLE” and still pass", func(s *server) {
			rubric(s, "Affordable?", true)
			rubric(s, "AFFORDABLE", false)
		}},
		{"retired, for one as strict", "pass", "", func(s *server) {
			s.do(s.admin, "retire", rubric(s, "Affordable?", true), "")
			rubric(s, "Affordable?", true)
		}},
		{"retired, with nothing critical", "pass", "", func(s *server) {
			s.do(s.admin, "retire", rubric(s, "Affordable?", false), "")
		}},
	})
}

func TestAReturnMadeBeforeItsQuarterEndsIsALead(t *testing.T) {
	returnOn := func(s *server, on day.Date) {
		s.on(on)
		s.do(s.adviser, "submit", s.do(s.adviser, record.Create, &record.MIReturn{}, `{"year":2023,"quarter":3}`), "")
	}
	tryLoopholes(t, "supervision-gap", "2023-06-01", []loophole{
		{"in its first week", "lead", "on 3 Jul 2023, before the quarter ended", func(s *server) {
			returnOn(s, "2023-07-03")
			s.on("2023-11-15")
		}},
		{"a day too soon", "lead", "before the quarter ended", func(s *server) { returnOn(s, "2023-09-28") }},
		{"on its last business day", "pass", "", func(s *server) { returnOn(s, "2023-09-29") }},
		{"on the AR's last day", "pass", "", func(s *server) {
			returnOn(s, "2023-08-01")
			s.do(s.admin, "terminate", s.ar, `{"terminatedOn":"2023-08-01","terminationNotifiedOn":"2023-08-01"}`)
		}},
	})
}
