package store

import (
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// An AnchorFailure says that a witness or a timestamp authority has not signed since it failed to.
type AnchorFailure struct {
	// Party names it for a reader: "witness NAME", say.
	Party  string
	Since  time.Time
	Detail string
	// Forked is the origin under which a witness has cosigned another history, or "".
	Forked string
}

// anchorFailureLasts is how long a party's failure counts once it is no longer asked.
const anchorFailureLasts = 48 * time.Hour

// SaveAnchorFailure notes a failure that has just happened. A later, lesser one does not displace a fork.
func (t *Tx) SaveAnchorFailure(f AnchorFailure) error {
	_, err := t.Exec(`INSERT INTO anchor_failures AS old VALUES ($1, $2, NULL, $3, $3, $4, $5)
		ON CONFLICT (tenant_id, party) DO UPDATE SET last_at = $3,
			detail = CASE WHEN old.forked <> '' AND $5 = '' THEN old.detail ELSE $4 END,
			forked = coalesce(nullif($5, ''), old.forked)`,
		t.Scope.Tenant, f.Party, f.Since, strings.ToValidUTF8(strings.ReplaceAll(f.Detail, "\x00", ""), "?"), f.Forked)
	return err
}

// ClearAnchorFailure notes that the party has signed.
func (t *Tx) ClearAnchorFailure(party string) error {
	_, err := t.Exec(`DELETE FROM anchor_failures WHERE party = $1`, party)
	return err
}

// AnchorFailures returns those of the parties that are still being asked.
func (t *Tx) AnchorFailures(now time.Time) ([]AnchorFailure, error) {
	rows := t.Query(`SELECT party, first_at, detail, forked FROM anchor_failures WHERE last_at > $1 ORDER BY party`,
		now.Add(-anchorFailureLasts))
	failures, err := pgx.CollectRows(rows, pgx.RowToStructByPos[AnchorFailure])
	if err != nil {
		return nil, fmt.Errorf("read the failures of witnesses and authorities: %w", err)
	}
	return failures, nil
}
