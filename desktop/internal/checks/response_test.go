package checks

import (
	"fmt"
	"slices"
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func TestOverdueAction(t *testing.T) {
	const done, dropped = `{"evidence":"Seen."}`, `{"reason":"Dropped."}`
	ending := func(on day.Date, verb, patch, more string) func(*server) {
		return func(s *server) {
			a := s.require("2023-02-01", "%s", more)
			s.on(on)
			s.do(s.officer, verb, a, patch)
			s.on("2023-06-01")
		}
	}
	gaps := func(s *server) record.Record {
		return s.own(record.Approvals, `"type":"self-assessment","title":"Ours","gaps":["Too few checks"],"approver":"governing-body","approvedOn":"2023-01-03"`)
	}
	tellAll(t, "overdue-action", []story{
		{"done on the day", "pass", "", ending("2023-02-01", "close", done, "")},
		{"done a day late", "lead", "", ending("2023-02-02", "close", done, "")},
		{"cancelled once overdue", "lead", "“Dropped.”", ending("2023-02-02", "cancel", dropped, "")},
		{"put off", "lead", "cleared by an amendment", ending("2023-01-20", record.Update, `{"dueOn":"2024-01-01"}`, "")},
		{"a doubt dropped", "lead", "fitness is in doubt", ending("2023-01-20", "cancel", dropped, `,"fitnessInDoubt":true`)},
		{"a gap with no action", "cannot-test lead", "lists 1 gap", func(s *server) { gaps(s); s.on("2023-02-03") }},
		{"a gap with one at an AR", "pass pass", "", func(s *server) {
			s.require("2024-01-01", `,"subjectType":"approval","subjectId":%q`, gaps(s).Base().ID)
			s.on("2023-06-01")
		}},
		{"a conclusion ignored", "cannot-test lead", "restrict", func(s *server) {
			s.do(s.admin, "sign-off", s.inReview(), `{"conclusion":"restrict"}`)
			s.on("2023-02-03")
		}},
	})
}

func TestFailedFileFollowUp(t *testing.T) {
	after := func(on day.Date, follow func(s *server, review record.Record)) func(*server) {
		return func(s *server) {
			s.require("2030-01-01", "")
			r := s.do(s.officer, "complete", s.marked(), "")
			s.on(on)
			follow(s, r)
			s.on("2023-06-01")
		}
	}
	act := func(s *server, r record.Record) {
		s.require("2030-01-01", `,"subjectType":"review","subjectId":%q`, r.Base().ID)
	}
	raise := func(draft func(*record.Review) record.Record) func(*server, record.Record) {
		return func(s *server, r record.Record) {
			next := draft(r.(*record.Review))
			if b, ok := next.(*record.Breach); ok {
				b.Severity, b.CustomerImpact = record.Minor, "none"
			}
			s.do(s.officer, record.Create, next, string(record.KindOf(next).Action(record.Create).Patch(nil, next, record.Facts{})))
		}
	}
	tellAll(t, "failed-file-follow-up", []story{
		{"nothing", "lead", "due by 2 Feb 2023", after("2023-02-02", func(*server, record.Record) {})},
		{"an action on the 30th day", "pass", "", after("2023-02-02", act)},
		{"an action on the 31st", "lead", "", after("2023-02-03", act)},
		{"a breach", "pass", "", after("2023-01-04", raise(func(r *record.Review) record.Record { return r.AsBreach() }))},
		{"a second review", "pass", "", after("2023-01-04", raise(func(r *record.Review) record.Record { return r.SecondReview() }))},
		{"an action that is then cancelled", "lead", "", after("2023-01-04", func(s *server, r record.Record) {
			act(s, r)
			s.do(s.officer, "cancel", s.records[len(s.records)-1], `{"reason":"Dropped."}`)
		})},
	})
}

func TestHighRiskResponse(t *testing.T) {
	score := func(s *server, on day.Date, score int) {
		s.on(on)
		s.put(record.Create, &record.RiskScore{Meta: record.Meta{ARID: s.ar.ID}, Score: score, Band: record.BandOf(score)})
	}
	for _, c := range []story{
		{"nothing for 91 days", "lead", "from 1 Mar 2023", func(*server) {}},
		{"suspended", "pass", "", func(s *server) { s.on("2023-05-30"); s.do(s.admin, "suspend", s.ar, `{"reason":"Risk."}`) }},
		{"an action a day late", "lead", "", func(s *server) { s.on("2023-05-31"); s.require("2030-01-01", "") }},
		{"it falls again", "pass", "fell again", func(s *server) { score(s, "2023-05-01", 10) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newServer(t, "2023-01-03")
			s.byRules = false
			s.require("2030-01-01", "")
			score(s, "2023-03-01", 70)
			c.tell(s)
			expect(t, s.on("2023-05-31").check("high-risk-response", nil), c.want, c.says)
		})
	}
}

func TestComplaintCounts(t *testing.T) {
	file := func(s *server, complaints int) {
		s.on("2023-07-10")
		m := s.do(s.adviser, record.Create, &record.MIReturn{}, fmt.Sprintf(`{"year":2023,"quarter":2,"newBusinessCount":4,"complaintsReceived":%d}`, complaints))
		s.do(s.adviser, "submit", m, "")
	}
	tellAll(t, "complaints-disagree", []story{
		{"they agree", "pass", "1 return", func(s *server) { s.on("2023-05-02"); s.complain("2023-05-02"); file(s, 1) }},
		{"one is left out", "lead", "has logged 1", func(s *server) { s.on("2023-05-02"); s.complain("2023-05-02"); file(s, 0) }},
		{"it is retyped to agree", "lead", "agrees only after 1 entry", func(s *server) {
			s.on("2023-05-02")
			e := s.complain("2023-05-02")
			file(s, 0)
			s.do(s.officer, record.Update, e, `{"type":"other"}`)
		}},
	})
	jump := func(earlier, count int, reviewed day.Date) func(*server) {
		return func(s *server) {
			s.reviewAgain("2023-01-03", "2023-01-03")
			for i := range earlier {
				on := day.Date("2023-05-02").AddMonths(3 * (i % 4))
				s.on(max(on, day.Of(s.Now)))
				s.complain(on)
			}
			s.on("2024-05-01")
			for range count {
				s.complain("2024-05-01")
			}
			if reviewed != "" {
				s.on(reviewed)
				s.reviewAgain("2024-06-30", reviewed)
			}
			s.on("2024-10-01")
		}
	}
	tellAll(t, "complaints-jump", []story{
		{"three, at twice the mean", "lead", "3 complaints in 2024 Q2, against 6", jump(6, 3, "")},
		{"three, at less", "pass", "no quarter", jump(7, 3, "")},
		{"two", "pass", "no quarter", jump(0, 2, "")},
		{"reviewed", "pass", "", jump(0, 3, "2024-09-27")},
	})
	tellAll(t, "complaint-acknowledgement", []story{
		{"one of two", "pass lead", "never acknowledged", func(s *server) {
			s.do(s.officer, record.Update, s.complain("2023-01-03"), `{"acknowledgedOn":"2023-01-03"}`)
			s.complain("2023-01-03")
			s.on("2023-01-11")
		}},
	})
}

func TestThinRecords(t *testing.T) {
	queried := func(s *server) record.Record {
		m := s.do(s.adviser, record.Create, &record.MIReturn{}, fmt.Sprintf(`{"year":%d,"quarter":1,"newBusinessCount":4}`, s.Now.Year()))
		return s.do(s.officer, "query", s.do(s.adviser, "submit", m, ""), `{"query":"Why?"}`)
	}
	stories := []story{
		{"no root cause", "lead", "no root causes and no remediation", func(s *server) { s.breach("remediate", "resolve") }},
		{"a root cause that comes as an addendum", "lead", "has 1 addendum", func(s *server) {
			s.own(record.Addenda, `"subjectType":"breach","subjectId":%q,"text":"The cause was haste."`, s.breach("remediate", "resolve").Base().ID)
		}},
		{"a root cause", "pass", "", func(s *server) {
			s.do(s.officer, "resolve", s.breach("remediate"), `{"rootCauses":["Haste"],"remediation":"Training."}`)
		}},
		{"no evidence", "lead", "1 failed item", func(s *server) { s.do(s.officer, "complete", s.marked(), "") }},
		{"a failing review cancelled", "lead", "cancelled after", func(s *server) {
			r := s.do(s.officer, record.Update, s.marked(), `{"findings":[{"item":"2","outcome":"pass"}]}`)
			s.do(s.officer, "cancel", r, `{"reason":"Wrong file."}`)
		}},
		{"a query let go", "lead", "unanswered", func(s *server) { s.do(s.officer, "accept", queried(s), "") }},
		{"a query explained", "pass", "", func(s *server) { s.do(s.officer, "accept", queried(s), `{"reason":"By telephone."}`) }},
		{"a query answered", "pass", "", func(s *server) {
			m := queried(s)
			s.do(s.adviser, record.Create, &record.Addendum{}, fmt.Sprintf(`{"subjectType":"mi-return","subjectId":%q,"text":"A quiet quarter."}`, m.Base().ID))
			s.do(s.officer, "accept", m, "")
		}},
		{"no conclusion", "lead", "no conclusion", func(s *server) { s.do(s.admin, "sign-off", s.inReview(), "") }},
		{"no permissions", "lead", "went active on 3 Jan 2023", func(s *server) {
			s.do(s.admin, "activate", s.own(record.ARs, `"legalName":"Specimen Ltd","type":"AR"`), "")
		}},
	}
	for _, story := range stories {
		t.Run(story.name, func(t *testing.T) {
			s := newServer(t, "2023-01-03")
			story.tell(s)
			others := slices.DeleteFunc(s.check(thinRecord, nil), func(r Result) bool { return r.SubjectID == s.ar.ID })
			expect(t, others, story.want, story.says)
		})
	}
	t.Run("under the first edition", func(t *testing.T) {
		s := newServerOf(t, "2023-01-03", record.FirstEdition)
		s.breach("remediate", "resolve")
		s.do(s.officer, "complete", s.marked(), "")
		s.do(s.officer, "accept", queried(s), "")
		expect(t, s.check(thinRecord, nil), "", "")
	})
}

func TestAConfidentialBreachIsTestedWithItsAROnce(t *testing.T) {
	s := newServer(t, "2023-01-03")
	b := s.own(record.Breaches, `"aboutAr":%q,"title":"Suspected","category":"financial-crime","severity":"material","customerImpact":"none","awareAt":%q`,
		s.ar.ID, record.At(s.Now))
	s.on("2023-03-01")
	for _, verb := range []string{"notify-fca", "disclose"} {
		s.do(s.admin, verb, b, "")
		results := s.check("breach-notification", nil)
		expect(t, results, "lead", "at Example Advisers Ltd")
		if results[0].ARID != s.ar.ID {
			t.Errorf("it is filed under %s", results[0].ARID)
		}
		expect(t, s.check("control-bypassed", nil), "pass", "")
	}
}
