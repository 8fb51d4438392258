package store

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// isolationFaults lists, in words, each way in which the connected role could
// get round tenant isolation or change the log.
const isolationFaults = `
WITH tenant_tables AS (
	SELECT c.*, CASE WHEN EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND attname = 'ar_id')
		THEN '((tenant_id = current_tenant()) AND COALESCE((ar_id = current_ar()), (current_ar() IS NULL)))'
		ELSE '(tenant_id = current_tenant())' END AS rule
	FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attname = 'tenant_id'
	WHERE c.relnamespace = 'public'::regnamespace AND c.relkind IN ('r', 'p')
)
SELECT format('the role %s is a superuser or bypasses row-level security', rolname) FROM pg_roles
	WHERE (rolsuper OR rolbypassrls) AND pg_has_role(oid, 'MEMBER')
UNION ALL SELECT format('the role owns %s', relname) FROM tenant_tables WHERE pg_has_role(relowner, 'MEMBER')
UNION ALL SELECT format('%s does not have row-level security enabled and forced', relname) FROM tenant_tables
	WHERE NOT (relrowsecurity AND relforcerowsecurity)
UNION ALL SELECT format('%s lacks the tenant_isolation policy, or it was altered', relname) FROM tenant_tables t
	WHERE NOT EXISTS (SELECT FROM pg_policy WHERE polrelid = t.oid AND polname = 'tenant_isolation' AND polcmd = '*'
		AND pg_get_expr(polqual, polrelid) = t.rule AND pg_get_expr(polwithcheck, polrelid) = t.rule)
UNION ALL SELECT format('the policy %s widens what the role sees of %s', polname, relname)
	FROM tenant_tables t JOIN pg_policy ON polrelid = t.oid AND polname <> 'tenant_isolation' AND polpermissive
	WHERE EXISTS (SELECT FROM unnest(polroles) r WHERE CASE r WHEN 0 THEN true ELSE pg_has_role(r, 'MEMBER') END)
UNION ALL SELECT format('the role can truncate %s', relname) FROM tenant_tables WHERE has_table_privilege(oid, 'TRUNCATE')
UNION ALL SELECT 'the role can change or delete entries of audit_events'
	WHERE has_any_column_privilege('audit_events', 'UPDATE') OR has_table_privilege('audit_events', 'DELETE')
UNION ALL SELECT 'a trigger that keeps audit_events append-only is missing or disabled'
	WHERE (SELECT count(*) FROM pg_trigger WHERE tgrelid = 'audit_events'::regclass
		AND tgname IN ('append_only', 'only_erasure') AND tgenabled IN ('O', 'A')) < 2
LIMIT 5`

func checkDatabase(ctx context.Context, pool *pgxpool.Pool) error {
	const noTable, noPrivilege = "42P01", "42501"
	var version int
	err := pool.QueryRow(ctx, `SELECT max(version_id) FROM goose_db_version`).Scan(&version)
	if fault, ok := errors.AsType[*pgconn.PgError](err); ok && (fault.Code == noTable || fault.Code == noPrivilege) {
		return fmt.Errorf("the database is not set up for this role: run migrate first (%w)", err)
	} else if err != nil {
		return fmt.Errorf("read the database's version: %w", err)
	}
	if version < SchemaVersion() {
		return fmt.Errorf("the database is at version %d, and this program needs %d: run migrate", version, SchemaVersion())
	} else if version > SchemaVersion() {
		return fmt.Errorf("the database is at version %d, which needs a newer program", version)
	}
	rows, _ := pool.Query(ctx, isolationFaults)
	faults, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return fmt.Errorf("check tenant isolation: %w", err)
	}
	if len(faults) > 0 {
		return errors.New("refusing to start, because tenants would not be isolated: " + strings.Join(faults, "; "))
	}
	return nil
}
