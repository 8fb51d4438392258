package control_test

import (
	"fmt"
	"net/http"
	"testing"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/server/internal/upkeep/recovery"
)

func TestARestorePutsBackTheStatusAndGatesThatTheLogRecords(t *testing.T) {
	f := newFixture(t)
	f.gate(control.GateChange{Jurisdictions: []string{"GB"}, Disable: []store.Capability{store.Sync, store.Ledger}})
	f.root.post("/tenants/example/terminate", because).Want(http.StatusOK)
	check(t, f.Copy.Ship(t.Context(), f.ID))
	f.Tamper(`UPDATE tenants SET status = 'active', withheld = '{}', jurisdictions = '{}'`)

	source, err := f.Copy.Read(t.Context(), f.ID)
	check(t, err)
	_, err = recovery.Restore(t.Context(), f.Writer, recovery.Request{Key: f.Key, Slug: f.Slug, OwnerURL: f.OwnerURL, Source: source})
	check(t, err)
	got := list[control.Tenant](f.root, "/tenants")[0]
	equal(t, "the tenant", fmt.Sprintf("%s %v %v %q", got.Status, got.Capabilities, got.Jurisdictions, got.Fault),
		`terminated [portal auditor-access import] [GB] ""`)
}
