package store

import (
	"fmt"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// SigningEntry drafts an event about a user's key, or their countersignature.
func SigningEntry(action string, by Author, data countersign.Data) Draft {
	draft := AccessEntry(action, by, record.Facts{})
	draft.data = func() ([]byte, error) { return json.Marshal(data) }
	return draft
}

// Keyring reads the users' keys from the log. It needs the scope of the whole firm.
func (t *Tx) Keyring() (*countersign.Keyring, error) {
	// The actions are written into the SQL so that the planner can use the partial index audit_events_of_keys.
	entries := t.entries(`SELECT event, body, NULL::bytea FROM audit_events
		WHERE action IN ('auth.enrol-key', 'auth.endorse-key', 'auth.revoke-key') ORDER BY seq`)
	return countersign.ReadKeyring(func(yield func(evidence.Checked, error) bool) {
		for entry, err := range entries {
			checked := evidence.Checked{Entry: entry}
			if err == nil {
				checked.Parsed, err = evidence.ParseEvent(entry.Event)
			}
			if !yield(checked, err) {
				return
			}
		}
	})
}

// LastNote returns the hash of a key's newest countersignature, or zero if the log holds none.
func (t *Tx) LastNote(key *countersign.Enrolment) (evidence.Hash, error) {
	for entry, err := range t.entries(`SELECT event, body, NULL::bytea FROM audit_events
		WHERE actor_id = $1 AND seq > $2 AND action = $3 AND position($4 IN body) > 0 ORDER BY seq DESC LIMIT 1`,
		key.User, key.Seq, countersign.ActionCountersign, []byte(key.Key.String())) {
		if err != nil {
			return evidence.Hash{}, err
		}
		note, err := countersign.NoteIn(entry.Body)
		if err != nil {
			return evidence.Hash{}, fmt.Errorf("read the key's last countersignature: %w", err)
		}
		return note.Hash(), nil
	}
	return evidence.Hash{}, nil
}
