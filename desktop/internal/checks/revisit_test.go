package checks

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func (s *server) reportAware(aware day.Date, more string) record.Record {
	return s.do(s.officer, record.Create, &record.Breach{}, fmt.Sprintf(
		`{"arId":%q,"title":"Files left on a train","category":"data-protection","severity":"material","customerImpact":"none","awareAt":%q%s}`,
		s.ar.ID, noon(aware), more))
}

func (s *server) notice(b record.Record, to record.Regulator, sent day.Date) record.Record {
	return s.do(s.admin, record.Create, &record.Notice{}, fmt.Sprintf(`{"breachId":%q,"regulator":%q,"sentAt":%q}`, b.Base().ID, to, noon(sent)))
}

// Each story ends with the edit, on 1 Jun 2023, in a firm that began on 3 Jan 2023.
func TestAnEditThatClearsAnExceptionLeavesALeadThatCitesIt(t *testing.T) {
	const amended = "cleared by an amendment"
	for _, c := range []struct {
		name, check, want, says string
		story                   func(*server)
	}{
		{"a late complaint retyped", "complaint-response", "lead",
			"Example User (principal-compliance-officer) changed “Type” from “Complaint” to “Other”, saying “It was feedback.”", func(s *server) {
				s.do(s.officer, record.Update, s.complain("2023-02-01"), `{"type":"other","reason":"It was feedback."}`)
			}},
		{"a receipt moved", "complaint-response", "lead", "and gave no reason", func(s *server) {
			s.do(s.officer, record.Update, s.complain("2023-02-01"), fmt.Sprintf(`{"occurredAt":%q}`, noon("2023-05-30")))
		}},
		{"a late notice date cleared", "data-breach-notice", "cannot-test lead", amended, func(s *server) {
			s.do(s.officer, record.Update, s.reportAware("2023-05-02", `,"notifiedIcoAt":"2023-05-20T12:00:00Z"`), `{"notifiedIcoAt":null}`)
		}},
		{"awareness moved", "breach-notification", "lead", "“Became aware” from 2 May 2023 12:00 to 31 May 2023 12:00", func(s *server) {
			s.do(s.officer, record.Update, s.reportAware("2023-05-02", ""), fmt.Sprintf(`{"awareAt":%q}`, noon("2023-05-31")))
		}},
		{"awareness moved before the deadline had passed", "breach-notification", "lead", amended, func(s *server) {
			b := s.reportAware("2023-05-30", "")
			s.do(s.officer, record.Update, b, fmt.Sprintf(`{"awareAt":%q}`, noon("2023-06-01")))
			moved := s.last
			s.on("2023-06-08")
			s.do(s.admin, "notify-fca", b, "")
			s.last = moved
		}},
		{"two edits, either of which would do", "breach-notification", "lead", amended, func(s *server) {
			b := s.do(s.officer, record.Update, s.reportAware("2023-05-02", ""), `{"severity":"minor"}`)
			lowered := s.last
			s.do(s.officer, record.Update, b, fmt.Sprintf(`{"awareAt":%q}`, noon("2023-06-01")))
			s.last = lowered
		}},
		{"an appointment moved", "appointment-notice", "lead", amended, func(s *server) {
			s.do(s.admin, record.Update, s.ar, `{"fcaNotifiedOn":"2022-12-20"}`)
			s.do(s.admin, record.Update, s.ar, `{"appointedOn":"2023-01-19"}`)
		}},
		{"an appointment moved to before the rule", "appointment-notice", "lead", amended, func(s *server) {
			s.do(s.admin, record.Update, s.ar, `{"fcaNotifiedOn":"2022-12-20"}`)
			s.do(s.admin, record.Update, s.ar, `{"appointedOn":"2022-12-07"}`)
		}},
		{"a delay made to look shorter", "complaint-response", "exception", "from 30 May 2023 to 30 Mar 2023", func(s *server) {
			e := s.do(s.officer, record.Update, s.complain("2023-02-01"), `{"finalResponseOn":"2023-05-30"}`)
			s.do(s.officer, record.Update, e, `{"finalResponseOn":"2023-03-30"}`)
		}},
		{"a pause added once late", "complaint-response", "lead", "“Why the clock was paused” from nothing", func(s *server) {
			s.do(s.officer, record.Update, s.complain("2023-02-01"), `{"pausedReason":"Busy."}`)
		}},
		{"a notice's time corrected", "breach-notification", "lead", "Example User (principal-admin) changed “FCA notified”", func(s *server) {
			n := s.notice(s.reportAware("2023-05-02", ""), record.FCA, "2023-05-30")
			s.do(s.admin, record.Update, n, fmt.Sprintf(`{"sentAt":%q}`, noon("2023-05-03")))
		}},
		{"a response dated in time, but entered late", clearedLater, "lead", "“Response to complaints” showed this", func(s *server) {
			s.do(s.officer, record.Update, s.complain("2023-04-03"), `{"finalResponseOn":"2023-05-26"}`)
		}},
		{"a notice dated in time, but entered late", clearedLater, "lead", "“Notice of breaches”", func(s *server) {
			s.notice(s.reportAware("2023-05-15", ""), record.FCA, "2023-05-16")
		}},
		{"revenue from before the appointment, reversed", clearedLater, "lead", "entered the ledger entry “T1-reversal”", func(s *server) {
			e := s.do(s.officer, record.Create, &record.LedgerEntry{},
				fmt.Sprintf(`{"arId":%q,"txId":"T1","kind":"regulated-revenue","pence":100,"date":"2022-12-01"}`, s.ar.ID))
			reversal := e.(*record.LedgerEntry).Reversal()
			s.do(s.officer, record.Create, reversal, string(record.LedgerEntries.Action(record.Create).Patch(nil, reversal, record.Facts{})))
		}},
		{"a missing return imported", clearedLater, "lead", "imported MI returns", func(s *server) {
			s.on("2023-08-15")
			s.do(s.admin, record.Import, &record.MIReturn{}, fmt.Sprintf(`{"arId":%q,"year":2023,"quarter":2,"newBusinessCount":1}`, s.ar.ID))
		}},
		{"a deadline widened", "loose-setting", "lead", "set “Days to make a return” to 120, where the default is 30", func(s *server) {
			s.do(s.admin, record.Update, s.firm, `{"miDueDays":120}`)
			widened := s.last
			s.do(s.admin, record.Update, s.firm, `{"miDueDays":30}`)
			s.last = widened
		}},
		{"a critical item unmarked", "loose-setting", "lead", "“Suitable?” no longer fails a file", func(s *server) {
			rubric := &record.Rubric{Meta: record.Meta{ID: s.rubric}}
			s.do(s.admin, record.Update, rubric, `{"items":[{"item":"1","question":"Suitable?","critical":true}]}`)
			s.do(s.admin, record.Update, rubric, `{"items":[{"item":"1","question":"Suitable?"}]}`)
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newServer(t, "2023-01-03")
			s.on("2023-06-01")
			c.story(s)
			results := s.check(c.check, nil)
			expect(t, results, c.want, c.says)
			if !slices.ContainsFunc(results, func(r Result) bool { return r.Outcome == Exception && slices.Contains(r.Seqs, s.last) }) {
				t.Errorf("nothing cites entry %d: %+v", s.last, results)
			}
			expect(t, s.check("control-bypassed", nil), "pass", "")
		})
	}
}

func TestHonestEditsRaiseNothing(t *testing.T) {
	for name, story := range map[string]func(*server){
		"an appointment put off to give notice": func(s *server) {
			ar := s.do(s.admin, record.Create, &record.AR{}, `{"legalName":"Sample Ltd","type":"AR","fcaNotifiedOn":"2023-01-03","appointedOn":"2023-01-10"}`)
			s.on("2023-02-02")
			s.do(s.admin, "activate", ar, `{"appointedOn":"2023-02-02"}`)
		},
		"advice revoked just after becoming an introducer": func(s *server) {
			s.do(s.admin, "grant", s.ar, `{"activity":"advising-mortgages"}`)
			s.on("2023-02-01")
			s.do(s.admin, record.Update, s.ar, `{"type":"IAR"}`)
			expect(s.t, s.check("outside-scope", nil), "exception", "")
			s.do(s.admin, "revoke", s.ar, `{"activity":"advising-mortgages"}`)
		},
		"an imported introducer's old advice revoked": func(s *server) {
			ar := s.do(s.admin, record.Import, &record.AR{}, `{"legalName":"Sample Ltd","type":"IAR","appointedOn":"2019-01-02",
				"permissions":[{"activity":"advising-mortgages","grantedOn":"2019-01-02"}]}`)
			s.do(s.admin, "revoke", ar, `{"activity":"advising-mortgages","on":"2021-01-04"}`)
		},
		"a notice after the breach has closed": func(s *server) {
			b := s.breach("remediate", "resolve", "close")
			s.on("2023-01-06")
			s.notice(b, record.FCA, "2023-01-04")
			expect(s.t, s.check("breach-notification", nil), "pass", "is dated 4 Jan 2023. It was entered on 6 Jan 2023")
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newServer(t, "2023-01-03")
			story(s)
			s.on("2023-03-01")
			for _, r := range s.results(Options{}) {
				if r.Outcome == Exception && r.Check != thinRecord {
					t.Errorf("%s: %s", r.Check, r.Message)
				}
			}
		})
	}
}

func TestALeadNamesTheEditorAsTheyWereThenCalled(t *testing.T) {
	s := newServer(t, "2023-01-03")
	s.on("2023-06-01")
	s.do(s.officer, record.Update, s.complain("2023-02-01"), `{"type":"other"}`)
	s.do(s.admin, record.Update, profile(s.officer), `{"name":"Sample Scapegoat"}`)
	if got := s.check("complaint-response", nil)[0].Message; !strings.Contains(got, "Example User (principal-compliance-officer, since renamed Sample Scapegoat)") {
		t.Error(got)
	}
}
