package cli_test

import (
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func TestAListTakesARangeOfDatesAndIsGroupedWithTotals(t *testing.T) {
	s, l, ar := newShell(t), newLog(t), uuid.New()
	putAR(l, ar, "Example One Ltd")
	l.Now = l.Now.AddDate(0, 1, 0)
	for i, on := range []day.Date{"2025-03-31", "2025-04-01", "2025-04-30", "2025-05-01"} {
		replicatest.Put(l, record.Create, &record.LedgerEntry{
			Meta: record.Meta{ARID: ar}, TxID: string(on), Kind: record.Redress, Pence: 100 << i, Currency: "GBP", Date: on,
		})
	}
	s.run(0, "open --replica review --trust-pack-key", l.Pack())

	const april = " ledger --replica review --from 2025-04-01 --to 30/04/2025"
	equal(t, "entries in April", len(objects[record.LedgerEntry](s.run(0, "list"+april+" --json"))), 2)
	s.run(0, "list"+april+" --group-by ar").says("Example One Ltd", "£6.00", "All")
	s.run(0, "list"+april+" --group-by date --json").
		says(`{"column":"date","value":"2025-04","label":"April 2025","count":2,"totals":[{"field":"pence","currency":"GBP","sum":600}]}`)
	s.run(0, "export"+april+" --group-by kind --out totals.csv")
	equal(t, "the file has the total", strings.Contains(s.read("totals.csv"), "Redress,2,6.00"), true)
	s.run(0, "list ledger --replica review --date createdAt --to 2025-12-31").says("none")
	s.run(0, "list audit --replica review --to 2026-01-05 --descending --limit 1").says("Example One Ltd")
	s.run(0, "list audit --replica review --to 2020-01-01").says("none")
	s.run(0, "search 2025 --kind ars --replica review").says("No record")

	for flags, want := range map[string]string{
		"list ledger --from 2025-05-01 --to 2025-04-01": "backwards", "list ledger --from 31/02/2025": "--from",
		"list ledger --date txId --to 2025-04-01": "createdAt", "list ledger --date date": "--from",
		"list ledger --group-by colour": "colour", "list ledger --group-by kind --limit 1": "--limit",
		"list audit --group-by who": "audit log", "search fee --kind colour": "colour", "search kind:colour fee": "colour",
	} {
		s.run(2, flags+" --replica review").warns(want)
	}
}
