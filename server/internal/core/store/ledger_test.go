package store_test

import (
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
)

func TestTheDatabaseItselfKeepsTheLedgerUniqueAndAppendOnly(t *testing.T) {
	const duplicate = "23505"
	f := newFixture(t)
	ar := f.newAR()
	enter := func(txID, currency, reverses string) error {
		e := blank(record.LedgerEntries, ar).(*record.LedgerEntry)
		e.TxID, e.Currency, e.Reverses = txID, currency, reverses
		return f.save(e)
	}
	check(t, enter("T1", "GBP", ""))
	check(t, enter("T1", "EUR", ""))
	check(t, enter("R1", "GBP", "T1"))
	equal(t, "a replay", sqlState(enter("T1", "GBP", "")), duplicate)
	equal(t, "a second reversal", sqlState(enter("R2", "GBP", "T1")), duplicate)

	superuser := harness.Connect(t, f.SuperuserURL)
	for _, sql := range []string{`UPDATE ledger_entries SET seq = 0`, `DELETE FROM ledger_entries`, `TRUNCATE ledger_entries`} {
		_, err := superuser.Exec(t.Context(), sql)
		equal(t, sql, sqlState(err), notAllowed)
	}
}
