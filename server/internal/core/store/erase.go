package store

import (
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// EraseUser deletes the parts that the user.erase event at cover accounts for. It
// asks the verifier's own rules which those are, so the log verifies afterwards.
func (t *LogTx) EraseUser(user uuid.UUID, cover int64) error {
	if err := t.Flush(); err != nil {
		return err
	}
	erasures := evidence.NewErasures(t.store.Now())
	const related = `SELECT event, NULL::bytea, NULL::bytea FROM audit_events
		WHERE subject_id = $1 OR actor_id = $1 ORDER BY seq`
	for entry, err := range t.entries(related, user) {
		if err != nil {
			return err
		}
		event, err := t.parse(entry)
		if err != nil {
			return err
		}
		erasures.Observe(&event, evidence.BodyPart, evidence.ClientPart)
	}
	covered := map[evidence.Part][]int64{}
	for ruling := range erasures.Rulings() {
		if ruling.CoveredBy == cover {
			covered[ruling.Part] = append(covered[ruling.Part], ruling.Seq)
		}
	}
	_, err := t.Exec(`SELECT erase_user($1, $2, $3)`, cover, covered[evidence.BodyPart], covered[evidence.ClientPart])
	if err != nil {
		return fmt.Errorf("erase parts: %w", err)
	}
	return nil
}
