package control_test

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (f *fixture) issue(name, environment string) control.Issued {
	return did[control.Issued](f.root, "/tenants/example/credentials", control.CredentialRequest{
		Reason: because.Reason, Name: name, Environment: environment, Days: 1,
	})
}

func (f *fixture) program(credential control.Issued, method, path string) *harness.Reply {
	return f.Stranger().Do(method, path, nil, "Authorization", "Bearer "+credential.Secret)
}

func TestAnAPICredentialReadsItsOwnFirmInTheLogAndNeverWritesOrSyncs(t *testing.T) {
	f := newFixture(t)
	admin, credential := f.Admin.SignIn(), f.issue("warehouse", "")
	ours := harness.Create[*record.AR](admin, newAR, "GB")
	theirs := harness.Create[*record.AR](f.NewFirm("rival").Admin.SignIn(), newAR, "GB")
	f.program(credential, http.MethodGet, harness.Path(theirs)).Want(http.StatusNotFound)
	for _, path := range []string{"/api/ars", "/api/audit", "/api/exports", harness.Path(ours)} {
		f.program(credential, http.MethodGet, path).Want(http.StatusOK)
	}
	event, facts := f.last(record.ActionRead)
	equal(t, "the reader", event.ActorRole, string(record.APIClient))
	equal(t, "what was read", facts, record.Facts{Credential: "warehouse (production)", Path: "ars", SubjectID: ours.ID})

	for _, path := range []string{"/api/me", "/api/sync/entries", "/api/sync/checkpoint", "/api/sessions"} {
		f.program(credential, http.MethodGet, path).Refused(http.StatusForbidden, refusal.Forbidden)
	}
	for _, path := range []string{"/api/ars", "/api/auth/step-up", "/api/audit/export"} {
		f.program(credential, http.MethodPost, path).Refused(http.StatusForbidden, refusal.Forbidden)
	}
	_, facts = f.last(record.ActionRefused)
	equal(t, "what was refused", facts.Action, "POST /api/audit/export")
	admin.Verified()
}

func TestAnAPICredentialWorksOnlyInItsEnvironmentAndUntilItEnds(t *testing.T) {
	f := newFixture(t)
	mustBeDead := func(c control.Issued) {
		f.program(c, http.MethodGet, "/api/ars").Refused(http.StatusUnauthorized, refusal.Unauthenticated)
	}
	staging, revoked, old := f.issue("trial", "staging"), f.issue("revoked", ""), f.issue("old", "")
	mustBeDead(staging)
	f.root.post("/tenants/example/credentials/"+revoked.ID.String()+"/revoke", because).Want(http.StatusOK)
	mustBeDead(revoked)
	f.program(old, http.MethodGet, "/api/ars").Want(http.StatusOK)
	f.Advance(24 * time.Hour)
	mustBeDead(old)
	f.Tamper(`UPDATE api_credentials SET expires_at = expires_at + '1 year'`)
	mustBeDead(old)
}

func TestEachExportLeavesARecordThatTheFirmAndOperatorsCanList(t *testing.T) {
	f := newFixture(t)
	admin := f.Admin.SignIn()
	ar := harness.Create[*record.AR](admin, newAR, "GB")
	arUser := f.AddUser(record.ARUser, ar.ID).SignIn()
	whole := admin.Post("/api/audit/export", nil).Want(http.StatusOK).Content
	size := int64(len(f.Log()))
	want := api.Export{
		Seq: size - 1, At: record.At(f.Now()), UserID: f.Admin.ID, Role: record.Admin, Scope: "firm", Type: "pack", Rows: size,
		SHA256: fmt.Sprintf("%x", sha256.Sum256(whole)), Complete: true, Environment: "production",
	}
	slice := arUser.Post("/api/audit/export", nil).Want(http.StatusOK).Content

	exports := list[api.Export](f.root, "/tenants/example/exports")
	equal(t, "the pack's record", exports[1], want)
	equal(t, "the slice's record", fmt.Sprintf("%s %s %s", exports[0].Type, exports[0].ARID, exports[0].SHA256),
		fmt.Sprintf("slice %s %x", ar.ID, sha256.Sum256(slice)))
	equal(t, "the firm's list", harness.Decode[api.Page[api.Export]](admin.Get("/api/exports?limit=1")).Total, 2)
	equal(t, "the AR's list", harness.Decode[api.Page[api.Export]](arUser.Get("/api/exports")).Total, 1)

	f.Tamper(`UPDATE export_records SET record = '{"rows":1}'`)
	equal(t, "shown as altered", list[api.Export](f.root, "/tenants/example/exports")[0].Altered, true)
}
