package store

import (
	"crypto/hmac"
	"encoding/binary"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// canonical undoes what jsonb does to a record's text.
func canonical(text []byte) []byte {
	value := jsontext.Value(slices.Clone(text))
	if value.Canonicalize() != nil {
		return text
	}
	return value
}

// RowMAC returns the MAC that shows that this server wrote the record in the entry at seq.
// Comparing a row with its entry would not show that: whoever can edit one can edit both,
// and only a pass over the whole chain would notice.
func RowMAC(ring *keys.Ring, tenant uuid.UUID, seq int64, text []byte) []byte {
	return rowMAC(ring, tenant, seq, canonical(text))
}

func rowMAC(ring *keys.Ring, tenant uuid.UUID, seq int64, canonicalText []byte) []byte {
	return ring.MAC("record row", tenant[:], binary.BigEndian.AppendUint64(nil, uint64(seq)), canonicalText)[:16]
}

// A Row is a record as its table holds it.
type Row struct {
	ID  uuid.UUID
	Seq int64
	// Text is the record in canonical JSON.
	Text []byte
	// Genuine means that the MAC is good, and the other columns follow from the record.
	Genuine bool
}

// Kinds returns the kinds that have tables, each after those that it refers to.
func Kinds() (kinds []*record.Kind) {
	for _, table := range recordTables {
		kinds = append(kinds, table.kind)
	}
	return kinds
}

// Rows streams every row of a kind.
func (s *Store) Rows(tx *Tx, kind *record.Kind) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		table, owner := tableOf(kind), "ar_id"
		if table.shared {
			owner = "NULL::uuid"
		}
		rows := tx.Query(`SELECT id, seq, record, mac, updated_at, ` + owner + ` FROM ` + table.name)
		defer rows.Close()
		for rows.Next() {
			var row Row
			var mac []byte
			var updated time.Time
			var ar uuid.NullUUID
			err := rows.Scan(&row.ID, &row.Seq, &row.Text, &mac, &updated, &ar)
			row.Text = canonical(row.Text)
			if r, unreadable := kind.Decode(row.Text); unreadable == nil {
				row.Genuine = hmac.Equal(mac, rowMAC(s.Keys, tx.Scope.Tenant, row.Seq, row.Text)) &&
					r.Base().UpdatedAt.Time().Equal(updated) && record.Owner(r) == ar.UUID
			}
			if !yield(row, err) {
				return
			}
		}
		if err := rows.Err(); err != nil {
			yield(Row{}, fmt.Errorf("read %s: %w", table.name, err))
		}
	}
}

// A StoredEntry is an entry, with the columns by which it is found.
type StoredEntry struct {
	evidence.Entry
	Seq int64

	ar, actor           uuid.NullUUID
	subject             uuid.UUID
	arSeq               int64
	at                  time.Time
	action, subjectType string
}

// Under reports whether the columns are those of the event.
func (f *StoredEntry) Under(e *evidence.Event) bool {
	return f.Seq == e.Seq && f.ar.UUID == e.ARID && f.arSeq == e.ARSeq && f.at.Equal(e.At) && f.action == e.Action &&
		f.actor.UUID == e.ActorUserID && f.subjectType == e.SubjectType && f.subject == e.SubjectID
}

// StoredEntries is like [Tx.Entries], with the columns, and in memory that the caller may keep.
func (t *Tx) StoredEntries(from, to int64) iter.Seq2[StoredEntry, error] {
	return func(yield func(StoredEntry, error) bool) {
		if _, err := t.Exec(`SET LOCAL enable_sort = off`); err != nil {
			yield(StoredEntry{}, fmt.Errorf("read entries: %w", err))
			return
		}
		defer t.Exec(`SET LOCAL enable_sort = DEFAULT`) //nolint:errcheck // If this fails, so does the commit.
		rows := t.Query(`SELECT event, body, client, seq, ar_id, actor_id, subject_id, coalesce(ar_seq, -1), at, action, subject_type
			FROM audit_events WHERE seq >= $1 AND seq < $2 ORDER BY seq`, from, to)
		defer rows.Close()
		for rows.Next() {
			var f StoredEntry
			err := rows.Scan(&f.Event, &f.Body, &f.Client, &f.Seq, &f.ar, &f.actor,
				&f.subject, &f.arSeq, &f.at, &f.action, &f.subjectType)
			if !yield(f, err) {
				return
			}
		}
		if err := rows.Err(); err != nil {
			yield(StoredEntry{}, fmt.Errorf("read entries: %w", err))
		}
	}
}
