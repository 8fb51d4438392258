package record_test

import (
	"fmt"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

const firstQuarter = `{"year":2026,"quarter":1}`

func (f *firm) submittedReturn(patch string) *record.MIReturn {
	return change(f, f.arUser, "submit", create[*record.MIReturn](f, f.arUser, record.Create, patch), ``)
}

func (f *firm) queriedReturn() *record.MIReturn {
	return change(f, f.officer, "query", f.submittedReturn(firstQuarter), `{"query":"No cases?"}`)
}

func (f *firm) expectStanding(want ...uuid.UUID) {
	f.t.Helper()
	returns, _ := record.List[*record.MIReturn](f, f.ar.ID)
	var got []uuid.UUID
	for _, m := range record.Standing(returns) {
		got = append(got, m.ID)
	}
	equal(f.t, "standing returns", fmt.Sprint(got), fmt.Sprint(want))
}

func TestAQuarterHasOneReturnAndSubmittingFreezesIt(t *testing.T) {
	f := newFirm(t)
	m := f.submittedReturn(firstQuarter)
	equal(t, "AR", m.ARID, f.ar.ID)
	equal(t, "submitted", m.SubmittedAt, record.At(f.now))
	f.do(f.arUser, record.Update, m, `{"cancellations":1}`).refused(refusal.IllegalTransition, "is submitted")
	f.do(f.officer, "accept", m, `{"cancellations":1}`).refused(refusal.Invalid, "Cancellations cannot be set")
	f.try(record.MIReturns, f.arUser, record.Create, nil, firstQuarter).refused(refusal.IllegalTransition, "already a return for 2026 Q1")
	f.try(record.MIReturns, f.arUser, record.Create, nil, `{"year":2026,"quarter":3}`).refused(refusal.Invalid, "has not begun")
}

func TestACorrectionSupersedesOnceItIsSubmitted(t *testing.T) {
	f := newFirm(t)
	queried, older := f.queriedReturn(), f.submittedReturn(`{"year":2025,"quarter":4}`)
	wrong := fmt.Sprintf(`{"year":2026,"quarter":1,"supersedes":%q}`, older.ID)
	f.try(record.MIReturns, f.arUser, record.Create, nil, wrong).refused(refusal.Invalid, "must supersede the queried return")

	correction := create[*record.MIReturn](f, f.arUser, record.Create, firstQuarter)
	equal(t, "supersedes", correction.Supersedes, queried.ID)
	f.expectStanding(older.ID, queried.ID)
	correction = change(f, f.arUser, "submit", correction, ``)
	f.expectStanding(older.ID, correction.ID)
	f.do(f.officer, "accept", queried, ``).refused(refusal.IllegalTransition, "has corrected this return")

	change(f, f.officer, "query", correction, `{"query":"Still none?"}`)
	f.expectStanding(older.ID, f.submittedReturn(firstQuarter).ID)
}

func TestACorrectionLapsesIfTheOriginalIsAccepted(t *testing.T) {
	f := newFirm(t)
	queried := f.queriedReturn()
	correction := create[*record.MIReturn](f, f.arUser, record.Create, firstQuarter)
	change(f, f.officer, "accept", queried, ``)
	f.do(f.arUser, "submit", correction, ``).refused(refusal.IllegalTransition, "since been accepted")
	f.expectStanding(queried.ID)
}

func TestADiscardedDraftIsFrozenUntilItIsStartedAgain(t *testing.T) {
	f := newFirm(t)
	draft := create[*record.MIReturn](f, f.arUser, record.Create, firstQuarter)
	f.do(f.arUser, record.Restart, draft, ``).refused(refusal.IllegalTransition, "Only a discarded draft")
	draft = change(f, f.arUser, record.Discard, draft, ``)
	equal(t, "status", record.StatusLabel(draft), "Discarded")
	for _, verb := range []string{record.Update, record.Attach, "submit", record.Discard} {
		f.do(f.arUser, verb, draft, ``).refused(refusal.IllegalTransition, "was discarded on 15 May 2026")
	}
	f.try(record.MIReturns, f.arUser, record.Create, nil, firstQuarter).refused(refusal.IllegalTransition, "Start that one again")
	f.expectStanding()

	draft = change(f, f.arUser, record.Restart, draft, `{"newBusinessCount":4}`)
	f.expectStanding(change(f, f.arUser, "submit", draft, ``).ID)
}
