package store_test

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
)

// grow gives the firm 100 ARs, with 15 records each of the kinds that hot queries read.
func (f *fixture) grow() (ar uuid.UUID, breach record.Record) {
	var records []record.Record
	for range 100 {
		records = append(records, blank(record.ARs, uuid.Nil))
		ar = records[len(records)-1].Base().ID
		for range 15 {
			breach = blank(record.Breaches, ar)
			records = append(records, breach, blank(record.RiskScores, ar), blank(record.Reviews, ar))
		}
	}
	check(f.t, f.save(records...))
	return ar, breach
}

// hotQueries runs what each write, sync and page does.
func hotQueries(tx *store.LogTx, ar uuid.UUID, breach record.Record) error {
	last := tx.Start.Size() - 1
	_, err1 := tx.Get(record.Breaches, breach.Base().ID)
	_, err2 := tx.List(record.Breaches, ar)
	_, _, err3 := tx.Page(record.Breaches, store.Filter{AR: ar}, uuid.Nil, 100)
	_, err4 := tx.Newest(record.RiskScores, []uuid.UUID{ar})
	err5 := tx.CheckRows(store.RowCheck{Kinds: []*record.Kind{record.Breaches, record.Reviews}, AR: ar, Since: tx.Head.Horizon})
	_, err6 := tx.OnlyAccessFrom(last)
	_, _, err7 := tx.LogPage(store.LogFilter{Subject: breach.Base().ID}, last, 100)
	_, _, err8 := tx.LogPage(store.LogFilter{AR: ar}, last, 100)
	for _, err := range tx.Entries(last, last+1) {
		if err != nil {
			return err
		}
	}
	return errors.Join(err1, err2, err3, err4, err5, err6, err7, err8, save(tx, blank(record.Breaches, ar)), tx.Flush())
}

const largeTables = "(audit_events|breaches|risk_scores|reviews)"

// A policy can cost a query its index, so this asks as the app's role, and about
// the very statements that the store has prepared on its one connection.
func TestHotQueriesUseIndexesUnderRowLevelSecurity(t *testing.T) {
	f := newFixture(t, poolOfOne)
	ar, breach := f.grow()
	f.Tamper(`ANALYZE`)
	for _, scope := range []store.Scope{store.Firm(f.ID), {Tenant: f.ID, AR: ar}} {
		f.Store.Pool().Reset()
		check(t, f.Store.Append(t.Context(), scope, func(tx *store.LogTx) error {
			check(t, hotQueries(tx, ar, breach))
			var read int
			check(t, tx.QueryRow(`SELECT sum(seq_tup_read + idx_tup_fetch) FROM pg_stat_xact_user_tables`).Scan(&read))
			if read > 600 {
				t.Errorf("one AR's queries read %d rows of the 9,000", read)
			}
			plans := explainPrepared(t, tx)
			equal(t, "ten or more statements were explained", len(plans) >= 10, true)
			for statement, plan := range plans {
				if regexp.MustCompile("Seq Scan on " + largeTables).MatchString(plan) {
					t.Errorf("%s\n%s", statement, plan)
				}
			}
			return nil
		}))
	}
}

func TestAWholeLogIsStreamedWithNoSort(t *testing.T) {
	f := newFixture(t, poolOfOne)
	const size = 20_000
	f.Tamper(`INSERT INTO audit_events (tenant_id, seq, at, action, subject_type, subject_id, event)
		SELECT $1, seq, now(), '', '', $1, repeat('x', 1000)::bytea FROM generate_series((SELECT size FROM log_heads), $2) seq`, f.ID, size)
	// Costly pages tempt the planner as a log ten times this size does. With no room to sort in, a sort is an error.
	f.Tamper(`DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET temp_file_limit = 0; ALTER DATABASE %1$I SET random_page_cost = 100', current_database()); END $$`)
	for _, statistics := range []string{`SELECT`, `ANALYZE`} {
		f.Tamper(statistics)
		f.Store.Pool().Reset()
		streamed := 0
		check(t, f.Store.Snapshot(t.Context(), store.Firm(f.ID), func(tx *store.Tx) error {
			for _, err := range tx.Entries(0, size) {
				check(t, err)
				streamed++
			}
			return nil
		}))
		equal(t, "entries streamed", streamed, size)
	}
}

// explainPrepared returns the plan that each query of a large table has for any arguments.
func explainPrepared(t *testing.T, tx *store.LogTx) map[string]string {
	type prepared struct {
		Name, SQL  string
		Parameters int
	}
	statements, err := pgx.CollectRows(tx.Query(`SELECT name, statement, cardinality(parameter_types) FROM pg_prepared_statements
		WHERE statement ~ $1`, "FROM "+largeTables), pgx.RowToStructByPos[prepared])
	check(t, err)
	_, err = tx.Exec(`SET LOCAL plan_cache_mode = force_generic_plan`)
	check(t, err)
	plans := map[string]string{}
	for _, s := range statements {
		sql := "EXPLAIN EXECUTE " + s.Name
		if s.Parameters > 0 {
			sql += fmt.Sprintf("(NULL%s)", strings.Repeat(", NULL", s.Parameters-1))
		}
		lines, err := pgx.CollectRows(tx.Query(sql, pgx.QueryExecModeSimpleProtocol), pgx.RowTo[string])
		check(t, err)
		plans[s.SQL] = strings.Join(lines, "\n")
	}
	return plans
}
