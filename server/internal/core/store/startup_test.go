package store_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
)

func mustRefuseToOpen(t *testing.T, url, says string) {
	t.Helper()
	s, err := store.Open(t.Context(), url, nil, nil)
	if err == nil {
		s.Close()
	}
	if err == nil || !strings.Contains(err.Error(), says) {
		t.Errorf("got %v, want an error that says %q", err, says)
	}
}

func TestStartUpRefusesEachKindOfFault(t *testing.T) {
	t.Parallel()
	const restore = "DROP POLICY IF EXISTS tenant_isolation ON breaches; CALL isolate('breaches')"
	d := harness.NewDatabase(t)
	// Roles are the whole cluster's, so the faults go to one that no other test uses.
	address, err := url.Parse(d.Config.DatabaseURL)
	check(t, err)
	password, _ := address.User.Password()
	role := strings.TrimPrefix(address.Path, "/")
	address.User = url.UserPassword(role, password)
	superuser := harness.Connect(t, d.SuperuserURL)
	run := func(sql string) {
		_, err := superuser.Exec(t.Context(), strings.ReplaceAll(sql, ":role", role))
		check(t, err)
	}
	run(fmt.Sprintf("CREATE ROLE :role LOGIN PASSWORD '%s' IN ROLE %s", password, app.AppRole))

	for _, fault := range []struct{ make, mend, says string }{
		{"ALTER ROLE :role SUPERUSER", "ALTER ROLE :role NOSUPERUSER", "superuser"},
		{"ALTER ROLE :role BYPASSRLS", "ALTER ROLE :role NOBYPASSRLS", "bypasses"},
		{"CREATE ROLE :role_above BYPASSRLS ROLE :role", "DROP ROLE :role_above", "bypasses"},
		{"GRANT counterfoil_owner TO :role", "REVOKE counterfoil_owner FROM :role", "owns"},
		{"ALTER TABLE breaches OWNER TO :role", "ALTER TABLE breaches OWNER TO counterfoil_owner", "owns breaches"},
		{"ALTER TABLE breaches DISABLE ROW LEVEL SECURITY", restore, "breaches does not have row-level security"},
		{"ALTER TABLE breaches NO FORCE ROW LEVEL SECURITY", restore, "breaches does not have row-level security"},
		{"DROP POLICY tenant_isolation ON breaches", restore, "breaches lacks the tenant_isolation policy"},
		{"ALTER POLICY tenant_isolation ON breaches USING (tenant_id = current_tenant())", restore, "altered"},
		{"ALTER POLICY tenant_isolation ON breaches WITH CHECK (true)", restore, "altered"},
		{"CREATE POLICY leak ON breaches USING (true)", "DROP POLICY leak ON breaches", "leak widens"},
		{"CREATE TABLE notes (tenant_id uuid)", "DROP TABLE notes", "notes does not have row-level security"},
		{"GRANT TRUNCATE ON breaches TO :role", "REVOKE ALL ON breaches FROM :role", "truncate breaches"},
		{"GRANT UPDATE (body) ON audit_events TO :role", "REVOKE ALL ON audit_events FROM :role", "change or delete entries"},
		{"GRANT DELETE ON audit_events TO :role", "REVOKE ALL ON audit_events FROM :role", "change or delete entries"},
		{"ALTER TABLE audit_events DISABLE TRIGGER append_only", "ALTER TABLE audit_events ENABLE TRIGGER append_only", "trigger"},
		{"ALTER TABLE audit_events DISABLE TRIGGER only_erasure", "ALTER TABLE audit_events ENABLE TRIGGER only_erasure", "trigger"},
		{
			"UPDATE goose_db_version SET version_id = version_id - 1",
			"UPDATE goose_db_version SET version_id = version_id + 1", "run migrate",
		},
		{
			"UPDATE goose_db_version SET version_id = version_id + 1",
			"UPDATE goose_db_version SET version_id = version_id - 1", "newer program",
		},
	} {
		run(fault.make)
		mustRefuseToOpen(t, address.String(), fault.says)
		run(fault.mend)
	}
	mended, err := store.Open(t.Context(), address.String(), nil, nil)
	check(t, err)
	mended.Close()
}

func TestMigratingSetsUpAnEmptyDatabaseOnce(t *testing.T) {
	t.Parallel()
	d := harness.EmptyDatabase(t)
	mustRefuseToOpen(t, d.Config.DatabaseURL, "run migrate first")
	for role, says := range map[string]string{app.OwnerRole: "must not run as the app's role", "nobody": "does not exist"} {
		if _, err := store.Migrate(t.Context(), d.OwnerURL, role); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("migrating for %s: got %v, want %q", role, err, says)
		}
	}
	for _, wantWork := range []bool{true, false} {
		applied, err := store.Migrate(t.Context(), d.OwnerURL, app.AppRole)
		check(t, err)
		equal(t, "migrations were applied", applied > 0, wantWork)
	}
	s, err := store.Open(t.Context(), d.Config.DatabaseURL, nil, nil)
	check(t, err)
	s.Close()
}
