package checks

import (
	"fmt"
	"slices"
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A story is like a [trial], but a server writes it. It starts on 3 Jan 2023, when the server's AR is appointed.
type story struct {
	name, want, says string
	tell             func(*server)
}

func tellAll(t *testing.T, check string, stories []story) {
	t.Helper()
	for _, story := range stories {
		t.Run(story.name, func(t *testing.T) {
			s := newServer(t, "2023-01-03")
			story.tell(s)
			results := s.results(Options{})
			for _, r := range results {
				if c, _ := Named(r.Check); c.Basis == control && r.Outcome == Exception {
					t.Errorf("an honest write fails %s: %s", r.Check, r.Message)
				}
			}
			expect(t, slices.DeleteFunc(results, func(r Result) bool { return r.Check != check }), story.want, story.says)
		})
	}
}

// add makes a record of the server's AR, and own one of the firm's.
func (s *server) add(kind *record.Kind, members string, args ...any) record.Record {
	s.t.Helper()
	return s.own(kind, `"arId":%q,%s`, s.ar.ID, fmt.Sprintf(members, args...))
}

func (s *server) own(kind *record.Kind, members string, args ...any) record.Record {
	s.t.Helper()
	return s.do(s.admin, record.Create, kind.New(), "{"+fmt.Sprintf(members, args...)+"}")
}

func (s *server) assess(on day.Date, decision string) record.Record {
	return s.add(record.Approvals, `"type":"due-diligence","title":"Ours","solvency":"Seen.","suitability":"Seen.","closeLinks":"None.",
		"controlsAndResources":"Enough.","approver":"committee","approvedOn":%q,"decision":%q`, on, decision)
}

func (s *server) agree(signed, from day.Date, more string) record.Record {
	return s.add(record.Agreements, `"signedOn":%q,"from":%q,"activities":["introducing"]%s`, signed, from, more)
}

func (s *server) require(due day.Date, more string, args ...any) record.Record {
	return s.add(record.ActionItems, `"title":"Retrain","dueOn":%q%s`, due, fmt.Sprintf(more, args...))
}

func (s *server) reviewAgain(trigger, approved day.Date) record.Record {
	return s.add(record.Approvals, `"type":"triggered-review","title":"Extra","trigger":"other","triggeredOn":%q,
		"approver":"committee","approvedOn":%q,"conclusion":"continue"`, trigger, approved)
}

func TestEachDutyIsOneCannotTestUntilTheFirmFirstRecordsIt(t *testing.T) {
	s := newServer(t, "2023-01-03")
	s.newAR()
	s.do(s.officer, "complete", s.marked(), "")
	s.complain("2023-01-03")
	s.do(s.admin, "terminate", s.newAR(), "")
	s.on("2026-01-05")
	results := s.results(Options{})
	for _, c := range All {
		if c.needs != nil {
			own := slices.DeleteFunc(slices.Clone(results), func(r Result) bool { return r.Check != c.Name })
			expect(t, own, "cannot-test", "may keep that elsewhere")
		}
	}
}

func TestDueDiligence(t *testing.T) {
	tellAll(t, "due-diligence", []story{
		{"on the day", "pass", "approved on 3 Jan 2023", func(s *server) { s.assess("2023-01-03", "appoint") }},
		{"a day late", "exception", "approved on 4 Jan 2023", func(s *server) { s.on("2023-01-04"); s.assess("2023-01-04", "appoint") }},
		{"against its decision", "lead", "decided against", func(s *server) { s.assess("2023-01-02", "decline") }},
		{"none for a later AR", "pass lead", "nothing shows", func(s *server) { s.assess("2023-01-02", "appoint"); s.on("2023-02-01"); s.newAR() }},
		{"a fresh one, years on", "cannot-test", "may have kept it elsewhere", func(s *server) { s.on("2025-03-03"); s.assess("2025-03-03", "appoint") }},
		{"blank sections", "lead", "“Close links”", func(s *server) {
			s.add(record.Approvals, `"type":"due-diligence","title":"Ours","solvency":"Seen.","approver":"committee","approvedOn":"2023-01-02","decision":"appoint"`)
		}},
		{"its date moved back", "lead", "cleared by an amendment", func(s *server) {
			s.on("2023-01-10")
			s.do(s.admin, record.Update, s.assess("2023-01-10", "appoint"), `{"approvedOn":"2023-01-02"}`)
		}},
	})
}

func TestWrittenAgreement(t *testing.T) {
	tellAll(t, "written-agreement", []story{
		{"signed first", "pass", "", func(s *server) { s.agree("2023-01-02", "2023-01-03", ""); s.on("2024-01-03") }},
		{"signed after", "exception", "signed on 5 Jan 2023", func(s *server) { s.on("2023-01-05"); s.agree("2023-01-05", "2023-01-03", "") }},
		{"unreviewed", "lead", "over 12 months from 3 Jan 2023", func(s *server) { s.agree("2023-01-02", "2023-01-03", ""); s.on("2024-01-04") }},
		{"reviewed each year", "pass", "", func(s *server) {
			a := s.agree("2023-01-02", "2023-01-03", "")
			for _, on := range []day.Date{"2023-12-01", "2024-11-01"} {
				s.on(on)
				s.do(s.officer, record.Update, a, fmt.Sprintf(`{"lastReviewedOn":%q}`, on))
			}
			s.on("2025-10-01")
		}},
		{"lapsed", "lead", "from 1 Jul 2023 to 1 Aug 2023", func(s *server) { s.agree("2023-01-02", "2023-01-03", `,"to":"2023-06-30"`); s.on("2023-08-01") }},
		{"a permission beyond it", "lead", "“Credit broking”", func(s *server) {
			s.agree("2023-01-02", "2023-01-03", "")
			s.do(s.admin, "grant", s.ar, `{"activity":"credit-broking"}`)
		}},
		{"a version that covers it", "pass", "", func(s *server) {
			s.agree("2023-01-02", "2023-01-03", "")
			s.on("2023-05-02")
			s.add(record.Agreements, `"signedOn":"2023-05-02","from":"2023-05-02","activities":["credit-broking"]`)
			s.do(s.admin, "grant", s.ar, `{"activity":"credit-broking"}`)
		}},
		{"another principal", "lead", "no agreement between the two", func(s *server) {
			s.agree("2023-01-02", "2023-01-03", "")
			s.add(record.Agreements, `"type":"other-principal","party":"Specimen Network Ltd","from":"2023-01-03"`)
		}},
	})
}

func TestApprovedPeople(t *testing.T) {
	person := func(s *server, members string) record.Record {
		return s.add(record.People, `"name":"Example Director","function":"CF1","startedOn":"2023-01-03",%s`, members)
	}
	ceasing := func(told day.Date) func(*server) {
		return func(s *server) {
			p := person(s, `"approvedOn":"2023-01-02"`)
			person(s, `"approvedOn":"2023-01-02"`)
			s.on(told)
			s.do(s.officer, record.Update, p, fmt.Sprintf(`{"ceasedOn":"2023-03-01","fcaToldOn":%q}`, told))
		}
	}
	tellAll(t, "approved-people", []story{
		{"told on the tenth day", "pass pass pass", "Example Director (CF1 at", ceasing("2023-03-15")},
		{"told on the eleventh", "pass exception pass", "due by 15 Mar 2023", ceasing("2023-03-16")},
		{"not approved", "lead", "no approval", func(s *server) { person(s, `"irn":"EXA1"`) }},
		{"unfit and still there", "pass lead", "still in the role", func(s *server) { person(s, `"approvedOn":"2023-01-02","fitness":"not-fit"`) }},
		{"nobody approved", "lead pass", "nobody is recorded", func(s *server) { person(s, `"needsNoApproval":true`) }},
	})
}

func TestChangeNotices(t *testing.T) {
	notice := func(of record.NoticeType, effective, sent day.Date, more string) func(*server) {
		return func(s *server) {
			s.on(sent)
			if of == record.RegulatoryHosting {
				s.own(record.Notices, `"type":%q,"effectiveOn":%q,"sentAt":%q`, of, effective, noon(sent))
			} else {
				s.add(record.Notices, `"type":%q,"effectiveOn":%q,"sentAt":%q%s`, of, effective, noon(sent), more)
			}
		}
	}
	tellAll(t, "change-notices", []story{
		{"activities, 10 days ahead", "pass", "", notice(record.NewActivities, "2023-03-11", "2023-03-01", "")},
		{"activities, 9 days ahead", "exception", "due by 28 Feb 2023", notice(record.NewActivities, "2023-03-10", "2023-03-01", "")},
		{"details, 10 business days after", "pass", "", notice(record.ChangeOfDetails, "2023-03-01", "2023-03-15", "")},
		{"details, 11 after", "exception", "", notice(record.ChangeOfDetails, "2023-03-01", "2023-03-16", "")},
		{"details learnt of later", "pass", "learnt of it", notice(record.ChangeOfDetails, "2023-03-01", "2023-03-16", `,"learntOn":"2023-03-10"`)},
		{"hosting, 59 days ahead", "exception", "", notice(record.RegulatoryHosting, "2023-04-29", "2023-03-01", "")},
		{"a doubt, a day on", "lead", "", notice(record.DoubtAboutFitness, "2023-03-01", "2023-03-02", "")},
	})
}

func TestAttestation(t *testing.T) {
	attest := func(sent, until day.Date) func(*server) {
		return func(s *server) {
			s.do(s.admin, record.Update, s.firm, `{"accountingReferenceDate":"2022-12-31"}`)
			s.on(sent)
			s.own(record.Notices, `"type":"attestation","accountingReferenceDate":"2023-12-31","sentAt":%q`, noon(sent))
			s.on(until)
		}
	}
	tellAll(t, "attestation", []story{
		{"on the 60th business day", "pass", "", attest("2024-03-25", "2024-06-03")},
		{"on the 61st", "exception", "due by 25 Mar 2024", attest("2024-03-26", "2024-06-03")},
		{"missed the next year", "pass exception", "none was recorded", attest("2024-03-25", "2025-06-03")},
	})
}

func TestTheFirmsOwnDuties(t *testing.T) {
	report := func(s *server, on day.Date) {
		s.on(on)
		s.own(record.Approvals, `"type":"consumer-duty-report","title":"Ours","approver":"governing-body","approvedOn":%q`, on)
	}
	tellAll(t, "consumer-duty-report", []story{
		{"a year apart", "pass pass", "", func(s *server) { report(s, "2024-07-01"); report(s, "2025-07-01") }},
		{"a year and a day", "lead pass", "", func(s *server) { report(s, "2024-07-01"); report(s, "2025-07-02") }},
	})
	insure := func(s *server, from, to day.Date, coversARs bool) {
		s.own(record.Agreements, `"type":"indemnity-insurance","party":"Specimen Ltd","from":%q,"to":%q,"coversArs":%t`, from, to, coversARs)
	}
	tellAll(t, "indemnity-insurance", []story{
		{"end to end", "pass pass", "", func(s *server) {
			insure(s, "2022-01-01", "2022-12-31", true)
			insure(s, "2023-01-01", "2023-12-31", true)
		}},
		{"a gap", "pass pass lead", "from 1 Jan 2023 to 1 Jan 2023", func(s *server) {
			insure(s, "2022-01-01", "2022-12-31", true)
			insure(s, "2023-01-02", "2023-12-31", true)
		}},
		{"ARs left out", "lead", "", func(s *server) { insure(s, "2023-01-01", "2023-12-31", false) }},
	})
	promote := func(members string) func(*server) {
		return func(s *server) {
			s.own(record.Approvals, `"type":"promotion","title":"Leaflet","firstUsedOn":"2023-01-02"%s`, members)
		}
	}
	tellAll(t, "promotions", []story{
		{"approved first", "pass", "", promote(`,"approver":"committee","approvedOn":"2023-01-02"`)},
		{"approved after", "lead", "", promote(`,"approver":"committee","approvedOn":"2023-01-03"`)},
		{"never approved", "lead", "with no approval", promote("")},
	})
}

func TestExitSteps(t *testing.T) {
	exit := func(step bool, members string) func(*server) {
		return func(s *server) {
			if a := s.require("2023-03-01", `,"type":"exit-step"`); !step {
				s.do(s.officer, "cancel", a, `{"reason":"Not needed."}`)
			}
			s.on("2023-03-01")
			s.do(s.admin, "terminate", s.ar, members)
			s.on("2023-03-02")
		}
	}
	tellAll(t, "exit-steps", []story{
		{"told first", "pass", "", exit(true, `{"terminationToldOn":"2023-02-01"}`)},
		{"told after", "lead", "only on 1 Mar 2023", exit(true, `{"terminatedOn":"2023-02-01","terminationToldOn":"2023-03-01"}`)},
		{"never told, and no steps", "lead lead", "no step recorded", exit(false, "")},
	})
}

func TestExtraReview(t *testing.T) {
	widen := func(s *server) {
		s.reviewAgain("2023-01-03", "2023-01-03")
		s.on("2023-06-01")
		s.do(s.admin, "grant", s.ar, `{"activity":"credit-broking"}`)
	}
	tellAll(t, "extra-review", []story{
		{"on the 90th day", "pass", "", func(s *server) { s.on("2023-04-03"); s.reviewAgain("2023-01-03", "2023-04-03") }},
		{"on the 91st", "lead", "", func(s *server) { s.on("2023-04-04"); s.reviewAgain("2023-01-03", "2023-04-04") }},
		{"a wider scope, unreviewed", "lead pass", "also permitted credit broking", func(s *server) { widen(s); s.on("2023-08-31") }},
		{"a wider scope, reviewed", "pass pass pass", "", func(s *server) { widen(s); s.reviewAgain("2023-06-01", "2023-06-01"); s.on("2023-08-31") }},
		{"a role that changes hands twice", "lead pass", "change hands again", func(s *server) {
			s.reviewAgain("2023-01-03", "2023-01-03")
			s.on("2023-12-01")
			for _, held := range [][2]day.Date{{"2023-01-03", "2023-03-01"}, {"2023-03-01", "2023-06-01"}, {"2023-06-01", ""}} {
				s.add(record.People, `"name":"Example","function":"CF1","startedOn":%q,"ceasedOn":%q`, held[0], held[1])
			}
		}},
	})
}
