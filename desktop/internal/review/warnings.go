package review

import (
	"fmt"
	"time"

	"example.com/counterfoil/shared/day"
)

// clockSlack is more than a clock drifts between corrections.
const clockSlack = 10 * time.Minute

// Warnings says what is amiss on this computer: with the working papers' file, or with the clock.
func (r *Review) Warnings() []string {
	warnings := r.Papers.Warnings()
	if now, synced := r.Replica.Now(), r.Replica.State().SyncedAt; now.Before(synced.Add(-clockSlack)) {
		warnings = append(warnings, fmt.Sprintf("This computer's clock says %s, which is before the last sync, on %s. "+
			"Check the clock: deadlines and the dates on your papers come from it.", day.Clock(now), day.Clock(synced)))
	}
	return warnings
}
