package store_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
)

// A resident is an AR, with its user.
type resident struct{ tenant, ar, user uuid.UUID }

// populate puts a row in every table, and an AR's row in every table that can hold one.
func (f *fixture) populate() resident {
	ar := f.newAR()
	for _, kind := range record.Kinds() {
		if kind.OfAR {
			check(f.t, f.save(blank(kind, ar)))
		}
		if kind.OrFirm || !kind.OfAR && kind.Since > record.FirstEdition {
			check(f.t, f.save(blank(kind, uuid.Nil)))
		}
	}
	for _, kind := range []*record.Kind{record.SMFHolders, record.Risks, record.Controls, record.CalendarItems} {
		check(f.t, f.save(blank(kind, uuid.Nil)))
	}
	user := f.AddUser(record.ARUser, ar).ID
	check(f.t, f.Store.Run(f.t.Context(), store.Firm(f.ID), func(tx *store.Tx) error {
		_, err := tx.Exec(strings.NewReplacer(":tenant", "'"+f.ID.String()+"'",
			":ar", "'"+ar.String()+"'", ":user", "'"+user.String()+"'").Replace(`
			INSERT INTO sessions VALUES (:tenant, :user, :user, :ar, :user, '', now(), now());
			INSERT INTO replicas VALUES (:tenant, :user, :user, NULL, :user, '', now(), now());
			INSERT INTO links VALUES (:tenant, :user, 'reset', :ar, :user, now());
			INSERT INTO outbox VALUES (:tenant, :user, 'reset', NULL, :user, '', now(), now());
			INSERT INTO undelivered VALUES (:tenant, :user, 'reset', NULL, now(), '');
			INSERT INTO idempotency_keys VALUES (:tenant, :user, 'key', :ar, '', 0, 0, 0, now());
			INSERT INTO cosignatures VALUES (:tenant, :user, NULL, 0, '', '');
			INSERT INTO form_replies VALUES (:tenant, NULL, :user, NULL, now());
			INSERT INTO anchor_failures VALUES (:tenant, :user, NULL, now(), now(), '', '');
			INSERT INTO released_files VALUES (:tenant, :user);
			INSERT INTO api_credentials VALUES (:tenant, :user, NULL, :user, '', now(), '');
			INSERT INTO export_records VALUES (:tenant, 0, :ar, '', '');
			INSERT INTO reminders VALUES (:tenant, NULL, '') ON CONFLICT DO NOTHING;
			INSERT INTO integrity_checks VALUES (:tenant, NULL, now(), 0, true) ON CONFLICT DO NOTHING;
			INSERT INTO incidents VALUES (:tenant, :user, NULL, now(), now(), NULL, '', '[]');
			INSERT INTO sign_in_policies VALUES (:tenant, '', '', '', 'nobody', :user, false) ON CONFLICT DO NOTHING;
			INSERT INTO factors VALUES (:tenant, :user, :user, :ar, 'passkeys', '', :user, '', '', now(), now());
			INSERT INTO waiting_entries SELECT :tenant, count(*), :ar, '' FROM waiting_entries;
			INSERT INTO spent_proofs VALUES (:tenant, :user, NULL, now());
			INSERT INTO failed_sign_ins VALUES (:tenant, NULL, '', now());
			INSERT INTO spent_step_ups VALUES (:tenant, 0) ON CONFLICT DO NOTHING`))
		return err
	}))
	return resident{f.ID, ar, user}
}

// A neighbourhood is two ARs of one firm, and an AR of another.
type neighbourhood struct {
	*fixture
	superuser              *pgx.Conn
	own, neighbour, others resident
}

func newNeighbourhood(t *testing.T) *neighbourhood {
	f := newFixture(t, poolOfOne)
	rival := &fixture{Server: f.Server, Firm: f.NewFirm("rival"), t: t}
	n := &neighbourhood{f, harness.Connect(t, f.SuperuserURL), f.populate(), f.populate(), rival.populate()}
	// This table is filled last, since nothing can be appended afterwards.
	check(t, errors.Join(f.Store.StopWrites(t.Context(), f.ID), f.Store.StopWrites(t.Context(), rival.ID)))
	return n
}

func (n *neighbourhood) tablesWith(column string) []string {
	return harness.TablesWith(n.t, n.superuser, column)
}

// mustWallOff checks that, in the scope, a table's rows that meet a condition can be neither
// read, changed nor planted, and that all its other rows can be read.
func (n *neighbourhood) mustWallOff(scope store.Scope, table, foreign string) {
	rows := harness.Column[string](n.t, n.superuser, `SELECT to_jsonb(t)::text FROM `+table+` t WHERE `+foreign)
	if len(rows) == 0 {
		n.t.Fatalf("%s has no row where %s: add one to populate", table, foreign)
	}
	seen, err := n.exec(scope, `SELECT FROM `+table)
	check(n.t, err)
	equal(n.t, "rows seen of "+table, seen,
		harness.Column[int64](n.t, n.superuser, `SELECT count(*) FROM `+table+` WHERE NOT (`+foreign+`)`)[0])

	for _, sql := range []string{`SELECT FROM %s WHERE %s`, `UPDATE %s SET tenant_id = tenant_id WHERE %s`, `DELETE FROM %s WHERE %s`} {
		if touched, err := n.exec(scope, fmt.Sprintf(sql, table, foreign)); touched != 0 || err != nil && sqlState(err) != notAllowed {
			n.t.Errorf(sql+": touched %d rows: %v", table, foreign, touched, err)
		}
	}
	columns := strings.Join(harness.Column[string](n.t, n.superuser,
		`SELECT quote_ident(attname) FROM pg_attribute
			WHERE attrelid = $1::text::regclass AND attnum > 0 AND NOT attisdropped AND attgenerated = ''`, table), ", ")
	for _, row := range rows {
		_, err := n.exec(scope, fmt.Sprintf(`INSERT INTO %s (%s) SELECT %[2]s
			FROM jsonb_populate_record(NULL::%[1]s, $1::text::jsonb)`, table, columns), row)
		if sqlState(err) != notAllowed || !strings.Contains(err.Error(), "row-level security") {
			n.t.Errorf("planting a row in %s: %v", table, err)
		}
	}
}

// mustNotReferTo checks that no row in the scope can be made to point at the resident.
func (n *neighbourhood) mustNotReferTo(scope store.Scope, other resident) {
	for column, id := range map[string]uuid.UUID{"tenant_id": other.tenant, "ar_id": other.ar, "user_id": other.user} {
		for _, table := range n.tablesWith(column) {
			if id == scope.Tenant {
				continue
			}
			touched, err := n.exec(scope,
				fmt.Sprintf(`UPDATE %s SET %s = $1 WHERE ctid = (SELECT min(ctid) FROM %[1]s)`, table, column), id)
			refused := slices.Contains([]string{notAllowed, noSuchParent, checkViolated}, sqlState(err))
			if touched != 0 || err != nil && !refused {
				n.t.Errorf("pointing %s.%s at another's: touched %d rows: %v", table, column, touched, err)
			}
		}
	}
}

func TestATenantReadsWritesAndRefersToOnlyItsOwnRows(t *testing.T) {
	n := newNeighbourhood(t)
	scope := store.Firm(n.ID)
	for _, table := range n.tablesWith("tenant_id") {
		n.mustWallOff(scope, table, fmt.Sprintf("tenant_id <> '%s'", n.ID))
	}
	n.mustNotReferTo(scope, n.others)
	check(t, n.Resume())
	for _, kind := range record.Kinds() {
		if kind.OfAR {
			equal(t, "a "+kind.Name+" of another tenant's AR", sqlState(n.save(blank(kind, n.others.ar))), noSuchParent)
		}
	}
}

func TestAnARReadsWritesAndRefersToOnlyItsOwnRows(t *testing.T) {
	n := newNeighbourhood(t)
	scope, walled := store.Scope{Tenant: n.ID, AR: n.own.ar}, n.tablesWith("ar_id")
	for _, table := range walled {
		n.mustWallOff(scope, table, fmt.Sprintf("ar_id IS DISTINCT FROM '%s'", n.own.ar))
	}
	n.mustNotReferTo(scope, n.others)

	// With the neighbour's own rows gone, only a foreign key can be what refuses.
	n.Tamper(`DELETE FROM credentials WHERE ar_id = $1`, n.neighbour.ar)
	n.Tamper(`DELETE FROM links WHERE ar_id = $1`, n.neighbour.ar)
	n.Tamper(`DELETE FROM idempotency_keys WHERE ar_id = $1`, n.neighbour.ar)
	n.mustNotReferTo(scope, n.neighbour)

	shared := slices.DeleteFunc(n.tablesWith("tenant_id"), func(table string) bool { return slices.Contains(walled, table) })
	equal(t, "tables that every AR sees", fmt.Sprint(shared), "[firms log_heads tenants]")
	_, err := n.exec(scope, `UPDATE firms SET seq = seq`)
	equal(t, "an AR changing the firm's settings", sqlState(err), notAllowed)
}

func TestWithNoTenantSetNoRowIsSeen(t *testing.T) {
	n := newNeighbourhood(t)
	conn := harness.Connect(t, strings.Replace(n.Config.DatabaseURL, "&pool_max_conns=1", "", 1))
	mustSeeNothing := func(when string) {
		for _, table := range n.tablesWith("tenant_id") {
			equal(t, table+" "+when, harness.Column[int64](t, conn, `SELECT count(*) FROM `+table)[0], 0)
		}
	}
	mustSeeNothing("on a new connection")
	// A connection that has had a tenant gives back '' for it, rather than nothing.
	_, err := conn.Exec(t.Context(),
		fmt.Sprintf(`BEGIN; SET LOCAL app.tenant_id = '%s'; SET LOCAL app.ar_id = '%s'; COMMIT`, n.ID, n.own.ar))
	check(t, err)
	mustSeeNothing("on a used connection")
}

func TestAScopeDoesNotOutliveItsTransactionOnAPoolOfOne(t *testing.T) {
	n := newNeighbourhood(t)
	for _, want := range []struct {
		scope    store.Scope
		breaches int64
	}{{store.Scope{Tenant: n.ID, AR: n.own.ar}, 1}, {store.Firm(n.ID), 4}, {store.Scope{}, 0}, {store.Firm(n.others.tenant), 2}} {
		check(t, n.Store.Run(t.Context(), want.scope, func(tx *store.Tx) error {
			breaches, err := tx.List(record.Breaches, uuid.Nil)
			equal(t, "breaches seen", int64(len(breaches)), want.breaches)
			return err
		}))
		var leftOver *string
		check(t, n.Store.Pool().QueryRow(t.Context(), `SELECT coalesce(current_tenant(), current_ar())::text`).Scan(&leftOver))
		equal(t, "the scope left on the connection", leftOver, nil)
	}
}

// Foreign keys, unique indexes, views and SECURITY DEFINER functions all ignore row-level security.
func TestNothingInTheSchemaReachesAcrossTenants(t *testing.T) {
	t.Parallel()
	conn := harness.Connect(t, harness.NewDatabase(t).SuperuserURL)
	for sql, want := range map[string]string{
		`SELECT tablename::text FROM pg_tables WHERE schemaname = 'public'
			AND NOT EXISTS (SELECT FROM pg_attribute WHERE attrelid = tablename::regclass AND attname = 'tenant_id')`: "[goose_db_version]",
		`SELECT indexname::text FROM pg_indexes WHERE schemaname = 'public'
			AND indexdef NOT LIKE '%(tenant_id%' ORDER BY 1`: "[goose_db_version_pkey tenants_slug_key]",
		`SELECT conname::text FROM pg_constraint
			WHERE contype = 'f' AND pg_get_constraintdef(oid) NOT LIKE 'FOREIGN KEY (tenant_id%'`: "[]",
		`SELECT relname::text FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind IN ('v', 'm')
			AND NOT coalesce('security_invoker=true' = ANY (reloptions), false)`: "[]",
		`SELECT proname::text FROM pg_proc WHERE pronamespace = 'public'::regnamespace AND prosecdef
			AND (proconfig IS NULL OR has_function_privilege('public', oid, 'EXECUTE'))`: "[]",
	} {
		equal(t, sql, fmt.Sprint(harness.Column[string](t, conn, sql)), want)
	}
}
