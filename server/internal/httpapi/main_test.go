package httpapi_test

import (
	"testing"

	"example.com/counterfoil/server/internal/harness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func TestMain(m *testing.M) { harness.Main(m) }

func TestAWriteBecomesEvidence(t *testing.T) {
	s := harness.Start(t)
	f := s.NewFirm("example")
	admin, auditor := f.Admin.SignIn(), f.Auditor.SignIn()
	ar := harness.Create[*record.AR](admin, `{"legalName":"Example Mortgages Ltd","type":"AR"}`)
	ar = harness.Change(admin, ar, "activate", nil)
	user := f.AddUser(record.ARUser, ar.ID).SignIn()
	b := harness.Create[*record.Breach](user, `{"title":"Late disclosure","category":"disclosure","severity":"material","customerImpact":"none","awareAt":"2026-01-05T09:00:00Z"}`)
	harness.Change(admin, b, "notify-fca", nil)
	auditor.Get("/api/openapi.json").Want(200)
	auditor.Get("/api/audit").Want(200)
	before := auditor.Verified()
	if _, err := auditor.Export().Verify(t.Context(), f.Key, evidence.Options{}, nil); err != nil {
		t.Error(err)
	}
	if _, err := user.Export().VerifySlice(t.Context(), f.Key, s.Now()); err != nil {
		t.Error(err)
	}
	f.Rewrite(0, "Example Principal", "Another Principal", true)
	auditor.Verified()
	if _, err := auditor.Sync(before.State); err == nil {
		t.Error("a rewritten log extended the old one")
	}
}
