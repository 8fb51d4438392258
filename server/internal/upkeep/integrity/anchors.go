package integrity

import (
	"fmt"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/day"
)

// examineAnchors fails a log of which a witness has cosigned another history, and warns
// of each witness or timestamp authority that merely is not signing.
func examineAnchors(tx *store.Tx, origin string, r *Report) error {
	failures, err := tx.AnchorFailures(r.CheckedAt)
	for _, f := range failures {
		// An admitted loss moves the log to another origin, and so answers for a fork under the old one.
		if f.Forked != "" && f.Forked == origin {
			r.addf(InWitness, "The %s refuses this log: %s.", f.Party, f.Detail)
		} else {
			r.Warnings = append(r.Warnings,
				fmt.Sprintf("The %s has been failing since %s: %s.", f.Party, day.Clock(f.Since), f.Detail))
		}
	}
	return err
}
