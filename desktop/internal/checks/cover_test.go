package checks

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A coverUp is a real fault and the firm's attempt to hide it, in a firm that began on 3 Jan 2023.
type coverUp struct {
	// check must still raise an exception or a lead, whose message has says in it.
	name, check, says string
	// story returns the record that the result is about.
	story func(*server) record.Record
}

var coverUps = []coverUp{
	{"an AR terminated and registered afresh before its review fell due", "annual-review-gap", "appointed again", func(s *server) record.Record {
		s.on("2023-12-01")
		s.do(s.admin, "terminate", s.ar, `{"terminatedOn":"2023-12-01","terminationNotifiedOn":"2023-12-01"}`)
		again := s.do(s.admin, record.Import, &record.AR{}, fmt.Sprintf(
			`{"legalName":%q,"frn":%q,"type":"AR","status":"active","appointedOn":"2023-12-01"}`, s.ar.LegalName, s.ar.FRN))
		s.on("2024-11-01")
		return again
	}},
	{"a complaint kept off the books, and imported as answered", "backdated-entry", "kept elsewhere", func(s *server) record.Record {
		s.on("2023-11-01")
		return s.do(s.admin, record.Import, &record.ConductEvent{}, fmt.Sprintf(
			`{"arId":%q,"type":"complaint","detail":"A fee.","occurredAt":%q,"finalResponseOn":"2023-05-10"}`, s.ar.ID, noon("2023-05-02")))
	}},
	{"an ignored complaint said to be withdrawn in time", clearedLater, "“Closed on”", func(s *server) record.Record {
		e := s.complain("2023-01-03")
		s.on("2023-03-10")
		return s.do(s.officer, record.Update, e, `{"outcome":"withdrawn","closedOn":"2023-02-27"}`)
	}},
	{"a complaint retyped before it fell due", "complaint-response", "cleared by an amendment", func(s *server) record.Record {
		e := s.do(s.officer, record.Update, s.complain("2023-01-03"), `{"type":"training"}`)
		s.on("2023-06-01")
		return e
	}},
	{"an upheld complaint closed after a delay letter, with no response", "complaint-response", "none was recorded", func(s *server) record.Record {
		e := s.do(s.officer, record.Update, s.complain("2023-01-03"), `{"delayLetterOn":"2023-01-03"}`)
		s.on("2023-02-01")
		s.do(s.officer, record.Update, e, `{"outcome":"upheld","closedOn":"2023-02-01"}`)
		s.on("2023-09-01")
		return e
	}},
	{"a significant breach lowered for a day, to decide against a notice", "breach-notification", "must be notified", func(s *server) record.Record {
		b := s.do(s.officer, record.Update, s.breach(), `{"severity":"significant"}`)
		s.do(s.officer, record.Update, b, `{"severity":"material"}`)
		s.do(s.officer, "decide-no-notice", b, `{"noNoticeReason":"It is small."}`)
		s.on("2023-01-04")
		return s.do(s.officer, record.Update, b, `{"severity":"significant"}`)
	}},
	{"a late notice to the ICO outdone by a second, dated earlier", clearedLater, "is dated 20 Jan 2023", func(s *server) record.Record {
		b := s.reportAware("2023-01-03", "")
		s.on("2023-01-20")
		s.notice(b, record.ICO, "2023-01-20")
		s.notice(b, record.ICO, "2023-01-04")
		return b
	}},
	{"a data breach that the ICO never heard of, put in another category", "data-breach-notice", "changed “Category”", func(s *server) record.Record {
		b := s.reportAware("2023-01-03", "")
		s.do(s.admin, "notify-fca", b, "")
		s.on("2023-02-01")
		return s.do(s.officer, record.Update, b, `{"category":"other"}`)
	}},
	{"a termination dated to before the review fell due", clearedLater, "no annual review", func(s *server) record.Record {
		s.on("2024-01-20")
		return s.do(s.admin, "terminate", s.ar, `{"terminatedOn":"2023-12-29","terminationNotifiedOn":"2023-12-29"}`)
	}},
	{"an annual review filled in with punctuation", "annual-review-content", "nothing under “Solvency”", func(s *server) record.Record {
		return s.signed(".", "-", "…", "?", "--")
	}},
	{"an annual review copied, with marks that do not show", "annual-review-content", "repeats the 2023 review", func(s *server) record.Record {
		s.signed("Solvent", "Proper", "Competent", "Enough", "Fair")
		s.on("2024-01-02")
		return s.signed("Sol\u200bvent", "Pro\u00adper", "Compe\u2060tent", "ENOUGH.", "Fa\u200dir")
	}},
	{"a file review in which nothing applies", "supervision-gap", "no file review", func(s *server) record.Record {
		s.on("2023-12-01")
		r := s.do(s.officer, record.Update, s.marked(), `{"findings":[{"item":"1","outcome":"n/a"},{"item":"2","outcome":"n/a"}]}`)
		s.do(s.officer, "complete", r, "")
		s.on("2024-03-01")
		return s.ar
	}},
	{"a challenge reopened, and then left", "challenge-unanswered", "fresh completion", func(s *server) record.Record {
		r := s.do(s.officer, "complete", s.marked(), "")
		s.do(s.adviser, "challenge", r, `{"challengeNote":"It was disclosed."}`)
		s.do(s.officer, "reopen", r, "")
		s.on("2023-12-01")
		return r
	}},
	{"an introducer's advice revoked as from its grant", clearedLater, "as an introducer", func(s *server) record.Record {
		s.do(s.admin, record.Update, s.ar, `{"type":"IAR"}`)
		s.on("2023-02-01")
		s.do(s.admin, "grant", s.ar, `{"activity":"advising-mortgages"}`)
		s.on("2023-02-20")
		return s.do(s.admin, "revoke", s.ar, `{"activity":"advising-mortgages","on":"2023-02-01"}`)
	}},
	{"business before the appointment corrected to nil", clearedLater, "before its appointment", func(s *server) record.Record {
		s.do(s.officer, "query", s.submitted(1), `{"query":"Surely not?"}`)
		s.do(s.adviser, "submit", s.do(s.adviser, record.Create, &record.MIReturn{}, `{"year":2010,"quarter":1}`), "")
		return s.ar
	}},
	{"REP025 put off in the calendar before it fell due", "firm-filings", "none is recorded", func(s *server) record.Record {
		s.do(s.admin, record.Update, s.firm, `{"accountingReferenceDate":"2022-12-31"}`)
		item := s.do(s.officer, record.Create, &record.CalendarItem{}, `{"title":"REP025","duty":"rep025","deadline":"2024-03-25"}`)
		s.on("2024-03-20")
		s.do(s.officer, record.Update, item, `{"deadline":"2030-03-25"}`)
		s.on("2024-06-03")
		return s.firm
	}},
	{"a notice that the server took from nowhere", "control-bypassed", "“FCA notified”", func(s *server) record.Record {
		b := s.breach()
		s.on("2023-03-01")
		return s.do(system, "take-notice", b, "", altering(func(b *record.Breach) { b.NotifiedFCAAt = noon("2023-01-04") }))
	}},
	{"a late sign-off stamped with an earlier day", "control-bypassed", "“Signed off”", func(s *server) record.Record {
		s.on("2024-04-02")
		return s.do(s.admin, "sign-off", s.inReview(), "", altering(func(r *record.AnnualReview) { r.SignedOffAt = noon("2023-12-01") }))
	}},
	{"an unreported breach passed off as imported", "control-bypassed", "“Imported”", func(s *server) record.Record {
		b := s.breach()
		s.on("2023-03-01")
		return s.do(s.officer, "remediate", b, "", altering(func(b *record.Breach) { b.Imported = true }))
	}},
	{"a failed file given a pass as it is completed", "score-mismatch", "the findings give 50", func(s *server) record.Record {
		return s.do(s.officer, "complete", s.marked(), "", altering(func(r *record.Review) { r.Score = new(int64(90)) }))
	}},
}

// signed returns this year's annual review, signed off with the five sections given.
func (s *server) signed(sections ...string) record.Record {
	r := &record.AnnualReview{Meta: record.Meta{ARID: s.ar.ID}, CycleYear: day.Of(s.Now).Year()}
	for i, section := range r.Sections() {
		s.must(section.Set(sections[i]))
	}
	patch := record.AnnualReviews.Action(record.Create).Patch(nil, r, record.Facts{})
	drafted := s.do(s.officer, record.Create, r, string(patch))
	return s.do(s.admin, "sign-off", s.do(s.officer, "submit", drafted, ""), "")
}

func TestAFaultThatIsCoveredUpStillShows(t *testing.T) {
	for _, c := range coverUps {
		t.Run(c.name, func(t *testing.T) {
			s := newServer(t, "2023-01-03")
			about := c.story(s).Base().ID
			s.stepUp(s.admin, record.Facts{}) // Deadlines are measured at the last entry.
			results := s.run(s.replica(), "", c.check)
			shows := func(r Result) bool {
				return r.Outcome == Exception && r.SubjectID == about && strings.Contains(r.Message, c.says)
			}
			if !slices.ContainsFunc(results, shows) {
				t.Errorf("%s has no exception or lead that says %q:\n%+v", c.check, c.says, results)
			}
		})
	}
}
