package store

import (
	"fmt"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/record"
)

// Exposure returns the totals of the ledger entries in scope, in the order of [record.Exposures].
func (t *Tx) Exposure() ([]record.Exposure, error) {
	totals, err := pgx.CollectRows(t.Query(`SELECT coalesce(of_ar, $1), currency, entries, regulated_revenue::bigint,
		other_financial_revenue::bigint, non_financial_revenue::bigint, commission::bigint, redress::bigint
		FROM ledger_exposure ORDER BY currency COLLATE "C", 1`, uuid.Nil), pgx.RowToStructByPos[record.Exposure])
	if err != nil {
		return nil, fmt.Errorf("read the exposure: %w", err)
	}
	return totals, nil
}
