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
	// genuine are the records that were written here, or checked against the log.
	genuine map[recordKey]bool
	// ledgers are by AR, and hold only those that have been searched.
	ledgers map[uuid.UUID]ledger
}

type recordKey struct {
	kind *record.Kind
	id   uuid.UUID
}

func newRecordCache() recordCache {
	return recordCache{
		records: map[recordKey]record.Record{}, lists: map[recordKey][]uuid.UUID{}, genuine: map[recordKey]bool{},
		ledgers: map[uuid.UUID]ledger{},
	}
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
	if e, ok := r.(*record.LedgerEntry); ok && c.ledgers[e.ARID] != nil {
		c.ledgers[e.ARID].add(e)
	}
	c.hold(r)
}

// hold keeps a record that is known to be genuine.
func (c recordCache) hold(r record.Record) {
	key := recordKey{record.KindOf(r), r.Base().ID}
	c.records[key], c.genuine[key] = r, true
}

// Get implements [record.Source]. What is written next will be signed, so it refuses
// a row that was changed behind the log's back. The record is shared: do not change it.
func (t *LogTx) Get(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	key := recordKey{kind, id}
	if t.cache.genuine[key] {
		return t.cache.records[key], nil
	}
	r, err := t.getGenuine(kind, id)
	if err == nil {
		t.cache.hold(r)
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
	records, err := t.listGenuine(kind, ar)
	if err != nil {
		return nil, err
	}
	ids := make([]uuid.UUID, len(records))
	for i, r := range records {
		ids[i] = r.Base().ID
		if key := (recordKey{kind, ids[i]}); !t.cache.genuine[key] {
			t.cache.records[key] = r
		}
	}
	t.cache.lists[recordKey{kind, ar}] = ids
	return records, nil
}

// maxKeptARs is the most ARs that [LogTx.Release] keeps. An import names each of its ARs again and again.
const maxKeptARs = 10_000

// Release sends what is pending, and lets go of the records that the transaction has read and written.
func (t *LogTx) Release() error {
	if err := t.Flush(); err != nil {
		return err
	}
	kept := newRecordCache()
	kept.ledgers = t.cache.ledgers
	for key := range t.cache.genuine {
		if key.kind == record.ARs && len(kept.records) < maxKeptARs {
			kept.hold(t.cache.records[key])
		}
	}
	t.cache, t.journal, t.released, t.heldBytes = kept, nil, t.Head.Mark(), 0
	return nil
}
