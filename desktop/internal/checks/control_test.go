package checks

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A fraud ends with one dishonest write, whose exception should say why.
type fraud struct {
	name, says string
	commit     func(*server)
}

// catch commits every fraud in one validly signed log, and wants an exception for each and no other.
func catch(t *testing.T, check string, frauds []fraud) {
	s := newServer(t, "2023-01-03")
	seqs := make([]int64, len(frauds))
	for i, f := range frauds {
		f.commit(s)
		seqs[i] = s.last
	}
	caught := map[int64]Result{}
	for _, r := range s.run(s.replica(), "", check) {
		if seq := slices.Max(r.Seqs); r.Outcome == Exception && slices.Contains(seqs, seq) {
			caught[seq] = r
		} else if r.Outcome != Pass {
			t.Errorf("an honest write gives %s: %s", r.Outcome, r.Message)
		}
	}
	for i, f := range frauds {
		if message := caught[seqs[i]].Message; !strings.Contains(message, f.says) {
			t.Errorf("%s: got %q, want it to say %q", f.name, message, f.says)
		}
	}
}

func (s *server) edit(cheats ...cheat) {
	s.do(s.officer, record.Update, s.breach(), `{"title":"Edited"}`, cheats...)
}

func (s *server) wait(d time.Duration) cheat { return func(*draft) { s.Now = s.Now.Add(d) } }

func citing(seq int64) cheat { return func(d *draft) { d.StepUpSeq = seq } }

func TestReplayCatchesABadStepUp(t *testing.T) {
	catch(t, "control-bypassed", []fraud{
		{"none", "by Example User (principal-compliance-officer) on 3 Jan 2023 12:00) should have been refused. It has no step-up", func(s *server) { s.edit(citing(evidence.NoSeq)) }},
		{"not a step-up", "not a step-up", func(s *server) { s.edit(citing(s.last)) }},
		{"yet to come", "not a step-up", func(s *server) { s.edit(citing(1 << 40)) }},
		{"expired", "five minutes", func(s *server) { s.edit(s.wait(5*time.Minute - time.Second + time.Microsecond)) }},
		{"another user's", "another user's", func(s *server) { s.edit(citing(s.stepUp(s.admin, record.Facts{}))) }},
		{"another session's", "another session", func(s *server) { s.edit(func(d *draft) { d.SessionID = uuid.New() }) }},
		{"terminal, for an edit", "alone", func(s *server) { s.edit(citing(s.stepUp(s.officer, record.Facts{Action: "review.complete"}))) }},
		{"ordinary, for a terminal action", "not issued for this action", func(s *server) {
			s.do(s.admin, "notify-fca", s.breach(), "", citing(s.stepUp(s.admin, record.Facts{})))
		}},
		{"for another record", "not issued for this action", func(s *server) {
			s.do(s.admin, "notify-fca", s.breach(), "", citing(s.stepUp(s.admin, record.Facts{Action: "breach.notify-fca", SubjectID: uuid.New()})))
		}},
		{"for another version", "another version of the record", func(s *server) {
			breach := s.breach()
			given := s.Add(evidence.Event{Action: evidence.ActionStepUp, ActorRole: string(s.admin.Role), ActorUserID: s.admin.ID,
				SessionID: s.admin.ID, SubjectType: evidence.SubjectAccess, SubjectID: s.admin.ID},
				fmt.Sprintf(`{"action":"breach.notify-fca","subjectId":%q,"version":"2020-01-06T09:00:00.000000Z"}`, breach.Base().ID), "")
			s.do(s.admin, "notify-fca", breach, "", citing(given))
		}},
		{"used twice", "already been used", func(s *server) {
			s.do(s.admin, record.SetWeights, s.firm, "")
			s.do(s.admin, record.SetWeights, s.firm, "", citing(s.last-1))
		}},
	})
}

func TestReplayCatchesAWriterWithoutThePower(t *testing.T) {
	const officer = `{"role":"principal-compliance-officer"%s}`
	join := func(s *server, members string) record.Actor { return s.join(s.admin, fmt.Sprintf(officer, members)) }
	catch(t, "control-bypassed", []fraud{
		{"an auditor", forbidden, func(s *server) { s.edit(s.as(s.join(s.admin, `{"role":"fca-auditor","expiresOn":"2030-01-01"}`))) }},
		{"an officer doing an admin's work", forbidden, func(s *server) { s.do(s.admin, "suspend", s.newAR(), `{"reason":"Example."}`, s.as(s.officer)) }},
		{"read-only", forbidden, func(s *server) { s.edit(s.as(join(s, `,"preset":"read-only"`))) }},
		{"a manager outside breaches", forbidden, func(s *server) { s.do(s.officer, record.Update, s.marked(), "", s.as(join(s, `,"preset":"manager"`))) }},
		{"a grant since withdrawn", forbidden, func(s *server) {
			user := join(s, `,"grants":["ar.suspend"]`)
			s.do(s.admin, record.Update, account(user), `{"grants":null}`)
			s.do(user, "suspend", s.newAR(), `{"reason":"Example."}`)
		}},
		{"the system", forbidden, func(s *server) { s.edit(func(d *draft) { d.ActorRole, d.ActorUserID = "", uuid.Nil }) }},
		{"a borrowed role", "role was then principal-compliance-officer", func(s *server) { s.edit(func(d *draft) { d.ActorRole = string(record.Admin) }) }},
		{"nobody", "no such user", func(s *server) { s.edit(s.as(record.Actor{ID: uuid.New(), Role: record.Admin})) }},
		{"suspended", "account is suspended", func(s *server) {
			user := join(s, "")
			s.do(s.admin, record.Suspend, account(user), "")
			s.edit(s.as(user))
		}},
		{"expired", "access ended", func(s *server) { s.edit(s.as(join(s, `,"expiresOn":"2023-01-02"`))) }},
		{"another AR's user", "own AR", func(s *server) { s.do(s.adviser, record.Create, &record.Breach{}, s.report(s.newAR())) }},
		{"accepting for another", forbidden, func(s *server) {
			user := s.do(s.admin, record.Invite, &record.User{}, fmt.Sprintf(officer, "")).(*record.User)
			s.do(user.Actor(""), record.AcceptInvitation, user, "", s.as(s.admin))
		}},
		{"promotion by an edit", "takes an invitation", func(s *server) {
			s.do(s.admin, record.Update, account(join(s, "")), "", altering(func(u *record.User) { u.Role = record.Admin }))
		}},
		{"erasing a present user", "Only an off-boarded user", func(s *server) {
			user := join(s, "")
			s.records[s.index(record.Users, user.ID)].Base().Status = record.OffBoarded
			s.erase(evidence.SubjectProfile, user.ID)
			s.do(s.admin, record.Erase, profile(user), "")
		}},
	})
}

// pretend has the server treat a record as being in a state that the log does not show.
func pretend(r record.Record, status record.Status) record.Record {
	r.Base().Status = status
	return r
}

func TestReplayCatchesAWriteAgainstTheRecordsRules(t *testing.T) {
	catch(t, "control-bypassed", []fraud{
		{"a skipped state", "This breach is open", func(s *server) { s.do(s.admin, "close", pretend(s.breach(), record.Resolved), "") }},
		{"a state changed by an edit", "leaves the breach closed", func(s *server) { s.edit(altering(func(b *record.Breach) { b.Status = record.Closed })) }},
		{"made in a later state", "leaves the breach resolved", func(s *server) {
			s.do(s.officer, record.Create, &record.Breach{}, s.report(s.ar), altering(func(b *record.Breach) { b.Status = record.Resolved }))
		}},
		{"an edit once locked", "This file review is complete", func(s *server) {
			s.do(s.officer, record.Update, pretend(s.do(s.officer, "complete", s.marked(), ""), record.InProgress), "")
		}},
		{"notified twice", "already notified", func(s *server) {
			b := s.breach("notify-fca").(*record.Breach)
			b.NotifiedFCAAt = record.Time{}
			s.do(s.admin, "notify-fca", b, "")
		}},
		{"frozen figures", "“New cases”", func(s *server) {
			s.do(s.officer, "accept", s.submitted(1), "", altering(func(m *record.MIReturn) { m.NewBusinessCount = 40 }))
		}},
		{"an admin's field", "“Legal name”", func(s *server) {
			s.do(s.officer, record.Update, s.newAR(), "", altering(func(a *record.AR) { a.LegalName = "Other Ltd" }))
		}},
		{"a notice slipped into an edit", "“FCA notified”", func(s *server) { s.edit(altering(func(b *record.Breach) { b.NotifiedFCAAt = b.AwareAt })) }},
		{"a backdated sign-off", "“Signed off”", func(s *server) {
			s.do(s.admin, "sign-off", s.inReview(), "", altering(func(r *record.AnnualReview) { r.SignedOffAt = noon("2022-12-30") }))
		}},
		{"another director's name", "“Director”", func(s *server) {
			s.do(s.admin, "sign-off", s.inReview(), "", altering(func(r *record.AnnualReview) { r.DirectorName = "Sample Director" }))
		}},
		{"a backdated creation", "“First recorded”", func(s *server) {
			s.do(s.officer, record.Create, &record.Breach{}, s.report(s.ar), altering(func(b *record.Breach) { b.CreatedAt = noon("2022-12-30") }))
		}},
		{"an import passed off as an act", "“Imported”", func(s *server) {
			s.do(s.admin, record.Import, &record.Breach{}, s.report(s.ar), altering(func(b *record.Breach) { b.Imported = false }))
		}},
		{"a failed item dropped", "“Findings”", func(s *server) {
			s.do(s.officer, record.Update, s.marked(), "", altering(func(r *record.Review) { r.Findings = r.Findings[:1] }))
		}},
		{"weights changed by an edit", "“Weight: breaches”", func(s *server) {
			s.do(s.admin, record.Update, s.firm, "", altering(func(f *record.Firm) { f.Weights.Breaches = 0 }))
		}},
		{"made twice", "already exists", func(s *server) { s.edit(func(d *draft) { d.Action = "breach.create" }) }},
		{"never made", "never made", func(s *server) {
			s.do(s.officer, record.Create, &record.Breach{}, s.report(s.ar), func(d *draft) { d.Action = "breach.update" })
		}},
		{"another kind's action", "another kind", func(s *server) { s.edit(func(d *draft) { d.Action = "conduct-event.update" }) }},
		{"an edit called a sweep", "has a body", func(s *server) { s.edit(func(d *draft) { d.Action = evidence.ActionSweep }) }},
	})
}

func TestReplayCatchesAnEventThatBeliesItsRecord(t *testing.T) {
	catch(t, "control-bypassed", []fraud{
		{"hidden from the AR", "not in the trail", func(s *server) {
			s.do(s.officer, record.Create, &record.Breach{}, s.report(s.ar), func(d *draft) { d.ARID = uuid.Nil })
		}},
		{"final too soon", "starts its retention period", func(s *server) { s.edit(func(d *draft) { d.Final = true }) }},
		{"never final", "not final, but it is", func(s *server) {
			s.do(s.admin, "close", s.breach("remediate", "resolve"), "", func(d *draft) { d.Final = false })
		}},
	})
}

func TestReplayIsSilentOnAnHonestServer(t *testing.T) {
	s := newServer(t, "2012-01-03")
	s.edit(s.wait(5*time.Minute - time.Second))
	s.do(s.admin, record.Import, &record.AR{}, `{"legalName":"Sample Brokers Ltd","type":"IAR","appointedOn":"2001-01-02"}`)
	s.do(s.adviser, record.Update, profile(s.adviser), `{"name":"Sample Adviser"}`)

	r := s.do(s.officer, "complete", s.marked(), "")
	s.do(s.adviser, "challenge", r, `{"challengeNote":"Disputed."}`)
	s.do(s.officer, "reopen", r, "")
	s.do(s.officer, "complete", r, `{"challengeOutcome":"upheld"}`)
	s.do(s.officer, "query", s.submitted(1), `{"query":"Too high?"}`)
	s.do(s.officer, "accept", s.submitted(1), "")

	leaver := s.join(s.admin, `{"role":"principal-compliance-officer","grants":["ar.suspend"]}`)
	s.do(leaver, "suspend", s.newAR(), `{"reason":"Example."}`)
	s.do(s.admin, record.Promote, account(leaver), "")
	leaver = s.do(leaver, record.AcceptInvitation, account(leaver), "").(*record.User).Actor(leaver.Name)
	closed := s.breach("notify-fca", "remediate", "resolve", "close")
	s.do(leaver, "sign-off", s.inReview(), "")
	s.do(s.admin, record.OffBoard, account(leaver), "")
	expect(t, s.check("control-bypassed", nil), "pass", "finds none")

	s.erase(evidence.SubjectProfile, leaver.ID)
	s.do(s.admin, record.Erase, profile(leaver), "")
	expect(t, s.check("control-bypassed", nil), "pass", "For 1, lawfully erased")

	s.on("2023-01-03")
	for _, r := range []record.Record{closed, account(leaver)} {
		s.erase(record.KindOf(r).Name, r.Base().ID)
		s.Add(eventFor(evidence.ActionSweep, r), "", "")
	}
	s.erase(evidence.SubjectAccess, s.admin.ID)
	s.erase(record.ARs.Name, s.ar.ID)
	s.do(s.officer, record.Update, s.ar, `{"notes":"Moved office."}`)
	s.Add(evidence.Event{Action: evidence.ActionPrune, SubjectType: evidence.SubjectLog, SubjectID: s.firm.ID}, "", "")
	expect(t, s.run(s.replica(), "", "control-bypassed"), "pass", "lawfully erased")
}

func TestAnOpenBreachMarkedFinalIsCaughtOnceSwept(t *testing.T) {
	s := newServer(t, "2012-01-03")
	b := s.do(s.officer, record.Create, &record.Breach{}, s.report(s.ar), func(d *draft) { d.Final = true })
	skipped := s.do(s.admin, "close", pretend(s.breach(), record.Resolved), "")
	s.on("2020-01-03")
	for _, r := range []record.Record{b, skipped} {
		s.erase(record.Breaches.Name, r.Base().ID)
		sweep := eventFor(evidence.ActionSweep, r)
		sweep.Final = true
		s.Add(sweep, "", "")
	}
	results := s.run(s.replica(), "", "control-bypassed")
	expect(t, results, "exception exception", "starts its retention period, but it is not")
	expect(t, results, "exception exception", "left the breach open, so “Close” was not possible")
}
