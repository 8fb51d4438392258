package store

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A recordCache holds what a [LogTx] has read or written. No one else can change
// a record while the head is held, so it cannot go stale.
type recordCache struct {
	records map[recordKey]record.Record
	// lists are keyed by AR, or by the zero UUID for the whole firm.
	lists map[recordKey][]uuid.UUID
}

type recordKey struct {
	kind *record.Kind
	id   uuid.UUID
}

func newRecordCache() recordCache {
	return recordCache{map[recordKey]record.Record{}, map[recordKey][]uuid.UUID{}}
}

func (c recordCache) put(r record.Record) {
	kind, id := record.KindOf(r), r.Base().ID
	if _, known := c.records[recordKey{kind, id}]; !known {
		for owner := range map[uuid.UUID]bool{record.Owner(r): true, uuid.Nil: true} {
			if list, ok := c.lists[recordKey{kind, owner}]; ok {
				c.lists[recordKey{kind, owner}] = append(list, id)
			}
		}
	}
	c.records[recordKey{kind, id}] = r
}

// Get implements [record.Source]. The record is shared: do not change it.
func (t *LogTx) Get(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	if r, ok := t.cache.records[recordKey{kind, id}]; ok {
		return r, nil
	}
	r, err := t.Tx.Get(kind, id)
	if err == nil {
		t.cache.records[recordKey{kind, id}] = r
	}
	return r, err
}

// List implements [record.Source]. The records are shared: do not change them.
func (t *LogTx) List(kind *record.Kind, ar uuid.UUID) ([]record.Record, error) {
	if ids, ok := t.cache.lists[recordKey{kind, ar}]; ok {
		records := make([]record.Record, len(ids))
		for i, id := range ids {
			records[i] = t.cache.records[recordKey{kind, id}]
		}
		return records, nil
	}
	if err := t.Flush(); err != nil {
		return nil, err
	}
	records, err := t.Tx.List(kind, ar)
	if err != nil {
		return nil, err
	}
	ids := make([]uuid.UUID, len(records))
	for i, r := range records {
		ids[i] = r.Base().ID
		t.cache.records[recordKey{kind, ids[i]}] = r
	}
	t.cache.lists[recordKey{kind, ar}] = ids
	return records, nil
}
