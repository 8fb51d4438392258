package review

import (
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/migrations"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/vault"
)

// A journal keeps, in the vault, what countersigning must not forget if the computer dies.
type journal struct {
	file *vault.File
	db   *sql.DB
}

// A savedRequest is a write that has been sent, or was about to be, and has yet to be countersigned.
type savedRequest struct {
	asked
	SentAt time.Time `json:"sentAt"`
}

// progress is how far the owner's own entries have been read, and what they showed.
type progress struct {
	// Below is the first entry not yet read, or 0 before the first reading.
	Below int64 `json:"below"`
	// Unsigned are the owner's acts that none of their keys has countersigned, in order.
	Unsigned []int64 `json:"unsigned,omitzero"`
	// LastNotes has the hash of each of their keys' newest note.
	LastNotes map[string]evidence.Hash `json:"lastNotes,omitzero"`
	// KeysSeenBelow is the first entry whose key the owner has not already been told of, and dismissed.
	KeysSeenBelow int64 `json:"keysSeenBelow,omitzero"`
}

func openJournal(v *vault.Vault) (*journal, error) {
	file, err := v.File("signing", migrations.Signing())
	if err != nil {
		return nil, explainJournal(err)
	}
	return &journal{file, file.SmallWriter()}, nil
}

func explainJournal(err error) error {
	if vault.IsDamage(err) {
		return fmt.Errorf("signing.db is damaged (%w): delete it from the replica's folder, which loses no key", err)
	}
	return err
}

func (j *journal) close() error { return errors.Join(j.db.Close(), j.file.Close()) }

// id is the same for each sending of one write, unless it was changed in between.
func (a asked) id() []byte {
	text, _ := json.Marshal(a) // Saving it reports any error.
	sum := evidence.Sum(text)
	return sum[:]
}

// save reports whether the request is new.
func (j *journal) save(request savedRequest) (isNew bool, err error) {
	text, err := json.Marshal(request)
	if err != nil {
		return false, err
	}
	result, err := j.db.Exec(`INSERT OR IGNORE INTO requests VALUES (?, ?)`, request.id(), text)
	if err != nil {
		return false, explainJournal(err)
	}
	added, err := result.RowsAffected()
	return added > 0, err
}

func (j *journal) forget(id []byte) error {
	_, err := j.db.Exec(`DELETE FROM requests WHERE id = ?`, id)
	return explainJournal(err)
}

// requests returns those that are saved, by id.
func (j *journal) requests() (map[string]savedRequest, error) {
	rows, err := j.db.Query(`SELECT id, request FROM requests`)
	if err != nil {
		return nil, explainJournal(err)
	}
	defer rows.Close()
	saved := map[string]savedRequest{}
	for rows.Next() {
		var id, text []byte
		var request savedRequest
		if err := rows.Scan(&id, &text); err != nil {
			return nil, explainJournal(err)
		}
		if err := json.Unmarshal(text, &request); err != nil {
			return nil, fmt.Errorf("read a request in signing.db: %w", err)
		}
		saved[string(id)] = request
	}
	return saved, explainJournal(rows.Err())
}

func (j *journal) progress() (p progress, err error) {
	var text []byte
	switch err = j.db.QueryRow(`SELECT progress FROM progress`).Scan(&text); {
	case errors.Is(err, sql.ErrNoRows):
		return p, nil
	case err != nil:
		return p, explainJournal(err)
	}
	err = json.Unmarshal(text, &p)
	return p, err
}

// begin saves the progress, unless another process has already saved some.
func (j *journal) begin(p progress) error {
	text, err := json.Marshal(p)
	if err == nil {
		_, err = j.db.Exec(`INSERT OR IGNORE INTO progress VALUES (1, ?)`, text)
	}
	return explainJournal(err)
}

// advance saves the progress, and deletes the requests that are finished with.
func (j *journal) advance(p progress, finished []string) error {
	text, err := json.Marshal(p)
	if err != nil {
		return err
	}
	return explainJournal(vault.Transact(j.db, func(tx *sql.Tx) error {
		for _, id := range finished {
			if _, err := tx.Exec(`DELETE FROM requests WHERE id = ?`, []byte(id)); err != nil {
				return err
			}
		}
		_, err := tx.Exec(`INSERT OR REPLACE INTO progress VALUES (1, ?)`, text)
		return err
	}))
}
