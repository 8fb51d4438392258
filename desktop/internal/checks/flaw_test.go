package checks

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

const newerServer = "A newer server could also be the cause"

// forge logs an honest write whose record's JSON has one text replaced.
func (s *server) forge(by record.Actor, verb string, r record.Record, patch, old, forged string) {
	s.do(by, verb, r, patch)
	s.t.Helper()
	honest, err := evidence.Inspect(s.last, s.Entries[s.last])
	s.must(err)
	body, _ := evidence.ParseBody(honest.Body)
	if !strings.Contains(string(body.Record), old) {
		s.t.Fatalf("%s has no %s", body.Record, old)
	}
	e := honest.Parsed
	e.Action = record.KindOf(r).Name + "." + record.Update
	e.StepUpSeq = s.stepUp(by, record.Facts{})
	s.last = s.Add(e, "", strings.Replace(string(body.Record), old, forged, 1))
}

func TestEachRecordThatCannotBeReadOrIsInvalidIsALeadOfItsOwn(t *testing.T) {
	breach := func(old, forged string) func(*server) {
		return func(s *server) { s.forge(s.officer, record.Create, &record.Breach{}, s.report(s.ar), old, forged) }
	}
	event := func(action, subjectType, record string) func(*server) {
		return func(s *server) {
			id := uuid.New()
			s.last = s.Add(evidence.Event{Action: action, SubjectType: subjectType, SubjectID: id}, `{}`, strings.ReplaceAll(record, "ID", id.String()))
		}
	}
	for _, c := range []struct {
		name, says string
		newer      bool
		commit     func(*server)
	}{
		{"an unknown kind", `kind of record "widget"`, true, event("widget.create", "widget", `{"id":"ID"}`)},
		{"a kind by its route", `kind of record "breaches"`, false, event("breach.create", "breaches", `{"id":"ID"}`)},
		{"an unknown action", `action "breach.escalate"`, true, func(s *server) { s.edit(func(d *draft) { d.Action = "breach.escalate" }) }},
		{"an unknown event", `action "auth.wave"`, true, event("auth.wave", "access", "")},
		{"a write filed under access", `filed under "access"`, false, event("breach.create", "access", `{"id":"ID"}`)},
		{"a record in a read", "holds a record", false, event(record.ActionRead, "access", `{"id":"ID"}`)},
		{"a record in a heartbeat", "holds a record", false, event(evidence.ActionHeartbeat, "log", `{"id":"ID"}`)},
		{"a capitalised choice", `not "Material"`, false, breach(`"material"`, `"Material"`)},
		{"an unknown choice", `not "grave"`, true, breach(`"material"`, `"grave"`)},
		{"a member in another case", "“Severity” in another letter case", false, breach(`"severity"`, `"Severity"`)},
		{"an unknown member", `member "gravity"`, true, breach(`"severity"`, `"gravity":1,"severity"`)},
		{"a member of the wrong type", "cannot be read", true, breach(`"material"`, `3`)},
		{"a required value left out", "Severity is required", false, breach(`"material"`, `null`)},
		{"a date to come", "cannot be in the future", false, breach(`"awareAt":"2023`, `"awareAt":"2033`)},
		{"a setting out of range", "must be from 1 to 120", false, func(s *server) {
			s.forge(s.admin, record.Update, s.firm, "", `"miDueDays":30`, `"miDueDays":36500`)
		}},
		{"a rule across fields", "A pause needs its ground", false, func(s *server) {
			s.forge(s.officer, record.Update, s.complain("2023-01-03"), `{"outcome":"upheld"}`, `"outcome"`, `"pausedTo":"2023-02-01","outcome"`)
		}},
		{"an AR that is not there", "not in the log", false, func(s *server) {
			stranger := uuid.New()
			s.do(s.officer, record.Create, &record.Breach{}, s.report(s.ar), func(d *draft) { d.ARID, d.record.Base().ARID = stranger, stranger })
		}},
		{"a later edition", "edition 3", true, func(s *server) { s.last = s.upgrade(3) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newServer(t, "2023-01-03")
			c.commit(s)
			results := s.run(s.replica(), "", "control-bypassed")
			expect(t, results, "lead", c.says)
			if len(results) == 1 && (!slices.Contains(results[0].Seqs, s.last) || strings.Contains(results[0].Message, newerServer) != c.newer) {
				t.Errorf("entry %d, which a newer server could write: %v, gives %+v", s.last, c.newer, results[0])
			}
		})
	}
}

func TestNoFloodOfHarmlessEntriesHidesOne(t *testing.T) {
	s := newServer(t, "2023-01-03")
	var seqs []int64
	for range 30 {
		id := uuid.New()
		seqs = append(seqs, s.Add(evidence.Event{Action: "widget.create", SubjectType: "widget", SubjectID: id}, "", fmt.Sprintf(`{"id":%q}`, id)))
	}
	var cited []int64
	for _, r := range s.check("control-bypassed", nil) {
		cited = append(cited, r.Seqs...)
	}
	slices.Sort(cited)
	if !slices.Equal(cited, seqs) {
		t.Errorf("the leads cite %v, want %v", cited, seqs)
	}
}

func TestAnInvalidRecordPassesNoCheck(t *testing.T) {
	s := newServer(t, "2023-01-03")
	s.forge(s.officer, record.Create, &record.Breach{}, s.report(s.ar), `"conduct"`, `"Data-protection"`)
	expect(t, s.check("breach-notification", nil), "cannot-test", "invalid or cannot be read")
}

func TestEachWriteIsJudgedByTheEditionThenInForce(t *testing.T) {
	s := newServerOf(t, "2023-01-03", record.FirstEdition)
	s.do(s.admin, record.Update, s.do(s.admin, record.Update, s.ar, `{"type":"IAR"}`), `{"type":"AR"}`,
		altering(func(ar *record.AR) { ar.FullARSince = "" }))
	expect(t, s.check("control-bypassed", nil), "pass", "")

	s.do(s.officer, record.Create, &record.Breach{}, strings.Replace(s.report(s.ar), s.ar.ID.String(), "", 1))
	s.do(s.admin, record.Create, &record.Approval{}, `{"type":"self-assessment","title":"2022","approver":"governing-body","approvedOn":"2023-01-03"}`)
	expect(t, s.check("control-bypassed", nil), "lead lead", "not in edition 1 of the rules")

	s = newServer(t, "2023-01-03")
	s.upgrade(record.FirstEdition)
	expect(t, s.check("control-bypassed", nil), "exception", "only rises")
}

func TestALossIsNeverCalledLawful(t *testing.T) {
	s := newServer(t, "2023-01-03")
	s.lose(s.breach())
	s.lose(s.complain("2023-01-03"))
	expect(t, s.check("missing-history", nil), "cannot-test cannot-test", "that the firm admits losing")
	expect(t, s.check("control-bypassed", nil), "cannot-test", "admits losing what 2 of its")
	for _, r := range s.results(Options{}) {
		if strings.Contains(r.Message, "lawful") {
			t.Errorf("%s says: %s", r.Check, r.Message)
		}
	}
}

func TestAPrunedVersionThatWasInForceInTheReviewPeriodIsALead(t *testing.T) {
	s := newServer(t, "2012-01-03")
	s.on("2024-03-01")
	s.erase(record.ARs.Name, s.ar.ID)
	s.do(s.admin, record.Update, s.ar, `{"type":"IAR"}`)
	for from, want := range map[day.Date]string{"": "lead", "2024-03-01": "lead", "2024-03-02": "pass"} {
		options := Options{From: from, To: "2024-12-31"}
		expect(t, slices.DeleteFunc(s.results(options), func(r Result) bool { return r.Check != "missing-history" }), want, "")
	}
}

func TestAWholeVersionThatWasLetGoIsReadAgain(t *testing.T) {
	// After more entries than are taken at once, the version is read ahead. With fewer, it is read when it is needed.
	for _, between := range []int{0, entriesAtOnce} {
		s := newServer(t, "2023-01-03")
		altered, honest := s.breach(), s.breach()
		filler := fmt.Sprintf(`{"description":%q}`, strings.Repeat("x", 20000))
		for range recentBytes/20000 + 1 {
			s.do(s.officer, record.Update, s.breach(), filler)
		}
		for range between {
			s.breach()
		}
		s.do(s.admin, "remediate", honest, "")
		s.do(s.admin, "remediate", altered, "", altering(func(b *record.Breach) { b.Description = "Slipped in." }))
		expect(t, s.run(s.replica(), "", "control-bypassed"), "exception", "“Description”")
	}
}
