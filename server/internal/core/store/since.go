package store

import (
	"cmp"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A Mark is a place in a log, with the hash of the entry before it. The hash tells a mark from one made at the
// same place by a transaction that was rolled back, or in a history that was lost.
type Mark struct {
	size int64
	last evidence.Hash
}

// Mark returns the place where the log ends.
func (h *Head) Mark() Mark { return Mark{h.Tree.Size, h.Last} }

// Size returns the number of entries before the mark.
func (m Mark) Size() int64 { return m.size }

// A step is an entry that a [LogTx] has appended, with its record if it has one.
type step struct {
	hash   evidence.Hash
	record record.Record
}

// Changes are what has happened to a firm's records since a mark.
type Changes struct {
	// ARs are those whose records earlier transactions changed, or this one before its last [LogTx.Release].
	ARs []uuid.UUID
	// Saved are the records, of any kind, that this transaction has saved since then, in order.
	Saved []record.Record
}

// Since returns the changes to records of some kinds, or nil if the log does not pass
// through the mark. It needs the whole firm's scope, and asks the database only if
// the mark is older than the entries in memory.
func (t *LogTx) Since(m Mark, kinds []*record.Kind) (*Changes, error) {
	var changes Changes
	journalStart := cmp.Or(t.released, t.Start)
	own := m.size - journalStart.size
	switch {
	case m == journalStart:
	case m.size == 0, own == 0, own > int64(len(t.journal)), own > 0 && t.journal[own-1].hash != m.last:
		return nil, nil
	case own < 0:
		names := make([]string, len(kinds))
		for i, kind := range kinds {
			names[i] = kind.Name
		}
		var before []byte
		err := t.QueryRow(`SELECT (SELECT event FROM audit_events WHERE seq = $1::bigint - 1),
			ARRAY(SELECT DISTINCT ar_id
				FROM (SELECT ar_id, subject_type FROM audit_events WHERE seq >= $1 ORDER BY seq LIMIT $2) since
				WHERE subject_type = ANY ($3) AND ar_id IS NOT NULL)`, m.size, -own, names).Scan(&before, &changes.ARs)
		if err != nil {
			return nil, fmt.Errorf("read the latest changes: %w", err)
		} else if evidence.Sum(before) != m.last {
			return nil, nil
		}
	}
	for _, s := range t.journal[max(own, 0):] {
		if s.record != nil {
			changes.Saved = append(changes.Saved, s.record)
		}
	}
	return &changes, nil
}
