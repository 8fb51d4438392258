package control_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestSuspensionStopsOneFirmsWritesAtOnceAndIsInItsLog(t *testing.T) {
	f := newFixture(t)
	admin, rival := f.Admin.SignIn(), f.NewFirm("rival").Admin.SignIn()
	for _, reason := range []string{" ", "Two\nlines.", "\x1b[2J"} {
		f.root.post("/tenants/example/suspend", control.Reason{Reason: reason}).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	}
	f.root.post("/tenants/nobody/suspend", because).Refused(http.StatusNotFound, refusal.NotFound)
	f.root.post("/tenants/example/reinstate", because).Refused(http.StatusConflict, refusal.IllegalTransition)

	equal(t, "status", did[control.Tenant](f.root, "/tenants/example/suspend", because).Status, store.Suspended)
	admin.Post("/api/ars", fmt.Sprintf(newAR, "GB")).Refused(http.StatusForbidden, refusal.TenantInactive)
	harness.Create[*record.AR](rival, newAR, "GB")
	event, facts := f.last(record.ActionSuspendService)
	equal(t, "the actor", fmt.Sprint(event.ActorRole, " ", event.ActorUserID), "operator "+f.root.Operator.ID.String())
	equal(t, "the facts", facts, record.Facts{Reason: because.Reason, Operator: "example-root"})

	f.root.post("/tenants/example/reinstate", because).Want(http.StatusOK)
	harness.Create[*record.AR](admin, newAR, "GB")
	admin.Verified()
}

func TestTerminationIsFinalEvenForSomeoneWithTheDatabase(t *testing.T) {
	f := newFixture(t)
	admin := f.Admin.SignIn()
	f.root.post("/tenants/example/terminate", because).Want(http.StatusOK)
	admin.Get("/api/me").Want(http.StatusUnauthorized)
	f.signIn(f.Admin).Want(http.StatusUnauthorized)
	f.root.post("/tenants/example/reinstate", because).Refused(http.StatusConflict, refusal.IllegalTransition)
	equal(t, "the fault", list[control.Tenant](f.root, "/tenants")[0].Fault, "")

	f.Tamper(`UPDATE tenants SET status = 'active'`)
	admin.Get("/api/me").Want(http.StatusUnauthorized)
	f.signIn(f.Admin).Refused(http.StatusServiceUnavailable, refusal.LogIntegrity)
	if fault := list[control.Tenant](f.root, "/tenants")[0].Fault; !strings.Contains(fault, "status or gates") {
		t.Errorf("the operator is told %q", fault)
	}
	if failed := f.failures(); !strings.Contains(failed, "By its log it is terminated") {
		t.Errorf("the checklist says %q", failed)
	}
}

func TestEachCapabilityCanBeWithheldAndGivenBack(t *testing.T) {
	f := newFixture(t)
	admin, auditor := f.Admin.SignIn(), f.Auditor.SignIn()
	ar := harness.Create[*record.AR](admin, newAR, "GB")
	arUser := f.AddUser(record.ARUser, ar.ID).SignIn()
	uses := map[store.Capability]func() *harness.Reply{
		store.Portal:        func() *harness.Reply { return arUser.Get("/api/me") },
		store.AuditorAccess: func() *harness.Reply { return auditor.Get("/api/ars") },
		store.Sync:          func() *harness.Reply { return admin.Get("/api/sync/entries") },
		store.Import: func() *harness.Reply {
			return admin.Post("/api/ars/import",
				fmt.Sprintf(`{"source":"example.csv","records":[{"legalName":"Example %d Ltd","type":"IAR"}]}`, len(f.Log())))
		},
		store.Ledger: func() *harness.Reply {
			return admin.Post("/api/ledger",
				fmt.Sprintf(`{"arId":%q,"txId":"T%d","kind":"commission","pence":100,"date":"2024-01-05"}`, ar.ID, len(f.Log())))
		},
	}
	for _, withheld := range store.Capabilities {
		f.gate(control.GateChange{Disable: []store.Capability{withheld}, Enable: store.Except([]store.Capability{withheld})})
		for capability, use := range uses {
			if reply := use(); capability == withheld {
				reply.Refused(http.StatusForbidden, refusal.Forbidden)
			} else if reply.StatusCode >= 300 {
				t.Errorf("%s with %s withheld: %s", capability, withheld, reply.Content)
			}
		}
	}
	f.gate(control.GateChange{Disable: store.Capabilities})
	f.signIn(f.Auditor).Refused(http.StatusForbidden, refusal.Forbidden)
	enrolling := f.Admin.Credentials()
	enrolling.Replica = &api.Enrolment{Name: "Example laptop"}
	f.Stranger().Do(http.MethodPost, "/api/auth/session", enrolling).Refused(http.StatusForbidden, refusal.Forbidden)

	f.Tamper(`UPDATE tenants SET withheld = '{}'`)
	f.signIn(f.Auditor).Refused(http.StatusServiceUnavailable, refusal.LogIntegrity)
}

func TestAnARMustBeInAPermittedJurisdiction(t *testing.T) {
	f := newFixture(t)
	admin := f.Admin.SignIn()
	abroad := harness.Create[*record.AR](admin, newAR, "GI")
	account := f.AddUser(record.ARUser, abroad.ID)
	f.root.post("/tenants/example/gates", `{"reason":"Example.","jurisdictions":["gb"]}`).
		Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	f.root.post("/tenants/example/gates", `{"reason":"Example.","disable":["cards"]}`).
		Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	f.gate(control.GateChange{Jurisdictions: []string{"GB"}})

	admin.Post("/api/ars", fmt.Sprintf(newAR, "FR")).Refused(http.StatusForbidden, refusal.Forbidden)
	admin.Patch(harness.Create[*record.AR](admin, newAR, "GB"), `{"jurisdiction":"GI"}`).Refused(http.StatusForbidden, refusal.Forbidden)
	admin.Patch(abroad, `{"notes":"Winding down."}`).Want(http.StatusOK)
	f.signIn(account).Refused(http.StatusForbidden, refusal.Forbidden)
	f.gate(control.GateChange{Jurisdictions: []string{}})
	f.signIn(account).Want(http.StatusOK)
}

// failures returns the checklist's items that fail, with their advice.
func (f *fixture) failures() (text string) {
	for _, item := range list[control.Item](f.root, "/tenants/example/checklist") {
		if item.Result == control.Fail {
			text += item.Item + ": " + item.Advice + "\n"
		}
	}
	return text
}

func TestTheChecklistPassesOnceAFirmIsSetUpAndFailsOnAnIncident(t *testing.T) {
	f := newFixture(t)
	equal(t, "failures at first", strings.Count(f.failures(), "\n"), 2)
	f.gate(control.GateChange{Jurisdictions: []string{"GI", "GB"}, Disable: []store.Capability{store.Sync, store.Ledger}})
	f.Tamper(`INSERT INTO integrity_checks (tenant_id, checked_at, entries, ok) VALUES ($1, now(), 1, true)`, f.ID)
	equal(t, "failures", f.failures(), "")

	f.Tamper(`INSERT INTO incidents (tenant_id, id, opened_at, summary, findings)
		VALUES ($1, $1, now(), 'Entry 3 was changed.', '[]')`, f.ID)
	equal(t, "the incident", list[control.Tenant](f.root, "/tenants")[0].Incident, "Entry 3 was changed.")
	equal(t, "failures with an incident", strings.Count(f.failures(), "Entry 3"), 1)
}
