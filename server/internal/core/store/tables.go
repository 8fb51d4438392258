package store

import (
	"slices"
	"strings"

	"example.com/counterfoil/shared/record"
)

// A recordTable holds one kind.
type recordTable struct {
	kind *record.Kind
	name string
	// shared means that it has no ar_id: the firm's ARs read it too.
	shared bool
	// appendOnly means that a row never changes.
	appendOnly bool
}

// firstTables are those of the first edition. Each comes after those that it refers to.
var firstTables = []recordTable{
	{kind: record.Firms, name: "firms", shared: true},
	{kind: record.ARs, name: "appointed_reps"},
	{kind: record.Users, name: "users"},
	{kind: record.Profiles, name: "profiles"},
	{kind: record.SMFHolders, name: "smf_holders"},
	{kind: record.Breaches, name: "breaches"},
	{kind: record.Rubrics, name: "rubrics"},
	{kind: record.Reviews, name: "reviews"},
	{kind: record.MIReturns, name: "mi_returns"},
	{kind: record.AnnualReviews, name: "annual_reviews"},
	{kind: record.ConductEvents, name: "conduct_events"},
	{kind: record.RiskScores, name: "risk_scores", appendOnly: true},
	{kind: record.LedgerEntries, name: "ledger_entries", appendOnly: true},
	{kind: record.Risks, name: "risks"},
	{kind: record.Controls, name: "controls"},
	{kind: record.CalendarItems, name: "calendar_items"},
}

// recordTables has a table for every kind, each after those that it refers to. A
// later kind's table is named for its route, with underscores for hyphens.
var recordTables = func() []recordTable {
	tables := slices.Clone(firstTables)
	placed := map[*record.Kind]bool{}
	for _, table := range tables {
		placed[table.kind] = true
	}
	var place func(*record.Kind)
	place = func(kind *record.Kind) {
		if kind == nil || placed[kind] {
			return
		}
		placed[kind] = true
		for _, field := range kind.Fields() {
			place(record.Lookup(field.Ref))
		}
		changes := slices.ContainsFunc(kind.Actions, func(a record.Action) bool { return !a.Makes })
		tables = append(tables, recordTable{kind: kind, name: strings.ReplaceAll(kind.Route, "-", "_"), appendOnly: !changes})
	}
	for _, kind := range record.Kinds() {
		if kind != record.ActionItems && kind != record.Addenda {
			place(kind)
		}
	}
	// These two can name a record of any kind before them.
	place(record.ActionItems)
	place(record.Addenda)
	return tables
}()

func tableOf(kind *record.Kind) recordTable {
	for _, table := range recordTables {
		if table.kind == kind {
			return table
		}
	}
	panic("no table for " + kind.Name)
}

// privileges returns all that the app's role may do, as the middles of GRANT statements.
func privileges() []string {
	grants := []string{
		"USAGE ON SCHEMA public",
		"SELECT ON ledger_exposure, goose_db_version",
		"SELECT, INSERT ON tenants, audit_events, spent_step_ups",
		"SELECT, INSERT, UPDATE ON log_heads",
		"SELECT, INSERT, DELETE ON stops, waiting_entries",
		"USAGE ON SCHEMA control",
		"SELECT, INSERT ON export_records, control.acts",
		"SELECT, INSERT, UPDATE ON reminders, control.operators",
		"SELECT, INSERT, UPDATE, DELETE ON api_credentials",
		"SELECT, INSERT, UPDATE, DELETE ON form_replies",
		"SELECT, INSERT, UPDATE, DELETE ON cosignatures, anchor_failures, released_files",
		"SELECT, INSERT, UPDATE, DELETE ON undelivered",
		"EXECUTE ON FUNCTION sweep_records, prune_parts, purge_tenant",
		"SELECT, INSERT, UPDATE ON integrity_checks, incidents",
		"SELECT, INSERT, UPDATE, DELETE ON credentials, sessions, replicas, failed_sign_ins, idempotency_keys, links, outbox",
		"SELECT, INSERT, UPDATE, DELETE ON sign_in_policies, factors, spent_proofs",
		"EXECUTE ON FUNCTION tenant_by_slug, tenant_ids, every_tenant, set_terms, tenants_with_mail, erase_user",
	}
	for _, table := range recordTables {
		if table.appendOnly {
			grants = append(grants, "SELECT, INSERT ON "+table.name)
		} else {
			grants = append(grants, "SELECT, INSERT, UPDATE ON "+table.name)
		}
	}
	return grants
}
