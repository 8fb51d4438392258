package checks

import (
	"fmt"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A server writes a world's log by the rules, until it is told to cheat.
type server struct {
	*world
	admin, officer, adviser record.Actor
	ar                      *record.AR
	rubric                  uuid.UUID
	// last is the entry of the latest write.
	last int64
}

// A draft is an honest write, before it is logged.
type draft struct {
	evidence.Event
	record record.Record
	facts  record.Facts
}

type cheat func(*draft)

var system = record.Actor{Role: record.System}

func newServer(t *testing.T, first day.Date) *server {
	return newServerOf(t, first, record.LatestEdition)
}

func newServerOf(t *testing.T, first day.Date, edition record.Edition) *server {
	s := &server{world: newWorldOn(t, first)}
	s.byRules = true
	if edition > record.FirstEdition {
		s.upgrade(edition)
	}
	s.admin = s.join(system, `{"role":"principal-admin"}`)
	s.do(s.admin, record.Update, s.firm, `{"frn":"990001","materialNoticeDays":5,"significantNoticeDays":1,"miDueDays":30,"replicaLockDays":30}`)
	s.do(s.admin, record.SetWeights, s.firm, `{"weights":{"complaints":2000,"breaches":3000,"fileReviews":2500,"time":1000,"miAnomaly":1500}}`)
	s.officer = s.join(s.admin, `{"role":"principal-compliance-officer"}`)
	s.ar = s.newAR()
	s.adviser = s.join(s.admin, fmt.Sprintf(`{"role":"ar-user","arId":%q}`, s.ar.ID))
	s.rubric = s.do(system, record.Create, &record.Rubric{}, `{"name":"Example","items":[{"item":"1","question":"Suitable?"},{"item":"2","question":"Disclosed?"}]}`).Base().ID
	return s
}

// do applies a verb to the record with r's kind and id, or makes one, and logs it after a step-up.
func (s *server) do(by record.Actor, verb string, r record.Record, patch string, cheats ...cheat) record.Record {
	s.t.Helper()
	next, err := s.ask(by, verb, r, patch, cheats...)
	s.must(err)
	return next
}

// ask is do for a write that the rules may refuse.
func (s *server) ask(by record.Actor, verb string, r record.Record, patch string, cheats ...cheat) (record.Record, error) {
	kind, id := record.KindOf(r), r.Base().ID
	change := &record.Change{Actor: by, ID: id, Records: s}
	if i := s.index(kind, id); i >= 0 {
		change.Before = s.records[i]
	}
	action, err := kind.Choose(by, verb, change.Before, s.Now)
	if err != nil {
		return nil, err
	}
	var stepUp int64
	switch {
	case action.Terminal:
		stepUp = s.stepUp(by, record.Facts{Action: action.Name(), SubjectID: id})
	case by.Role != record.System && verb != record.AcceptInvitation:
		stepUp = s.stepUp(by, record.Facts{})
	}
	change.Now, change.AsFound = s.Now, true // Like the first release, it lets impossible dates through.
	next, err := action.Apply([]byte(patch), change)
	if err != nil {
		return nil, err
	}
	d := draft{eventFor(action.Name(), next), next, change.Facts}
	d.ActorRole, d.ActorUserID, d.SessionID, d.StepUpSeq = string(by.Role), by.ID, by.ID, stepUp
	for _, cheat := range cheats {
		cheat(&d)
	}
	seq := s.append(d.Event, d.facts, d.record)
	if action.Then != nil {
		sequel, other, err := action.Then(next, change)
		s.must(err)
		if other != nil {
			s.do(system, sequel.Verb, other, string(sequel.Patch(nil, other, record.Facts{})))
		}
	}
	s.last = seq
	return d.record, nil
}

// stepUp uses the actor's id for their session's.
func (s *server) stepUp(by record.Actor, purpose record.Facts) int64 {
	return s.append(evidence.Event{
		Action: evidence.ActionStepUp, ActorRole: string(by.Role), ActorUserID: by.ID, SessionID: by.ID,
		SubjectType: evidence.SubjectAccess, SubjectID: by.ID, ARID: by.ARID,
	}, purpose, nil)
}

// as puts a write in another's name, with a good ordinary step-up of theirs.
func (s *server) as(by record.Actor) cheat {
	return func(d *draft) {
		d.ActorRole, d.ActorUserID, d.SessionID, d.StepUpSeq = string(by.Role), by.ID, by.ID, s.stepUp(by, record.Facts{})
	}
}

// altering changes the record after the rules have been applied.
func altering[R record.Record](alter func(R)) cheat {
	return func(d *draft) {
		alter(d.record.(R))
		d.Final = record.KindOf(d.record).Final(d.record)
	}
}

func (s *server) join(by record.Actor, account string) record.Actor {
	user := s.do(by, record.Invite, &record.User{}, account).(*record.User)
	s.do(by, record.Create, &record.Profile{Meta: record.Meta{ID: user.ID}}, `{"name":"Example User","email":"user@example.com"}`)
	actor := user.Actor("Example User")
	s.do(actor, record.AcceptInvitation, user, "")
	return actor
}

func account(a record.Actor) *record.User { return &record.User{Meta: record.Meta{ID: a.ID}} }

func profile(a record.Actor) *record.Profile { return &record.Profile{Meta: record.Meta{ID: a.ID}} }

func (s *server) newAR() *record.AR {
	ar := s.do(s.admin, record.Create, &record.AR{}, `{"legalName":"Example Advisers Ltd","type":"AR"}`)
	return s.do(s.admin, "activate", ar, "").(*record.AR)
}

// breach reports a breach, and takes it through the verbs.
func (s *server) breach(verbs ...string) record.Record {
	b := s.do(s.officer, record.Create, &record.Breach{}, s.report(s.ar))
	for _, verb := range verbs {
		b = s.do(s.admin, verb, b, "")
	}
	return b
}

func (s *server) report(ar *record.AR) string {
	return fmt.Sprintf(`{"arId":%q,"title":"Fee not disclosed","category":"conduct","severity":"material","customerImpact":"none","awareAt":%q}`, ar.ID, record.At(s.Now))
}

func (s *server) complain(received day.Date) record.Record {
	return s.do(s.officer, record.Create, &record.ConductEvent{},
		fmt.Sprintf(`{"arId":%q,"type":"complaint","detail":"A fee.","occurredAt":%q}`, s.ar.ID, noon(received)))
}

// marked returns a review that is ready to complete, with a score of 50.
func (s *server) marked() record.Record {
	r := s.do(s.officer, record.Create, &record.Review{}, fmt.Sprintf(`{"arId":%q,"caseRef":"EX-1","rubricId":%q}`, s.ar.ID, s.rubric))
	s.do(s.officer, "start", r, "")
	return s.do(s.officer, record.Update, r, `{"findings":[{"item":"1","outcome":"pass"},{"item":"2","outcome":"fail"}]}`)
}

func (s *server) inReview() record.Record {
	r := s.do(s.officer, record.Create, &record.AnnualReview{}, fmt.Sprintf(`{"arId":%q,"cycleYear":%d}`, s.ar.ID, s.Now.Year()))
	return s.do(s.officer, "submit", r, "")
}

func (s *server) submitted(quarter int) record.Record {
	m := s.do(s.adviser, record.Create, &record.MIReturn{}, fmt.Sprintf(`{"year":2010,"quarter":%d,"newBusinessCount":4}`, quarter))
	return s.do(s.adviser, "submit", m, "")
}
