package replica

import (
	"database/sql"
	"database/sql/driver"
	"errors"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/internal/index"
	"example.com/counterfoil/sync/vault"
)

// store saves the next entries, in one transaction with their index. made are any segments of it that are ready.
func (w *writer) store(batch []evidence.Checked, made []index.Stored) error {
	return vault.Transact(w.db, func(tx *sql.Tx) error {
		if err := insert(tx, batch); err != nil {
			return err
		}
		for _, segment := range made {
			if err := offerSegment(tx, segment); err != nil {
				return err
			}
		}
		return extendIndex(tx, batch[len(batch)-1].Parsed.Seq+1)
	})
}

// An indexer makes segments of entries as they arrive. That spares the one core on which SQLite writes,
// for which a long sync waits. It begins the first where a segment nearly always begins, and each
// other where the last ended.
type indexer struct {
	builder *index.Builder
	made    []index.Stored
}

func (x *indexer) add(c *evidence.Checked) {
	if x.builder == nil && c.Parsed.Seq%index.MaxEntries == 0 {
		x.builder = index.NewBuilder(c.Parsed.Seq)
	}
	if x.builder == nil {
		return
	}
	x.builder.Add(c)
	if x.builder.Full() {
		x.made, x.builder = append(x.made, x.builder.Finish()), index.NewBuilder(x.builder.Below())
	}
}

// take returns the segments that have been finished since it was last called.
func (x *indexer) take() (made []index.Stored) {
	made, x.made = x.made, nil
	return made
}

// offerSegment indexes all that comes before a segment, and stores it if it is then the next.
func offerSegment(tx *sql.Tx, segment index.Stored) error {
	if err := extendIndex(tx, segment.First); err != nil {
		return err
	}
	if next, err := indexedBelow(tx); err != nil || next != segment.First {
		return err
	}
	return storeSegment(tx, segment)
}

func insert(tx *sql.Tx, batch []evidence.Checked) error {
	addEntry, err1 := tx.Prepare(`INSERT INTO entries VALUES (?, ?, ?, ?, ?)`)
	addListing, err2 := tx.Prepare(`INSERT OR IGNORE INTO listings VALUES (?, ?, ?, ?)`)
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	for i := range batch {
		c := &batch[i]
		_, err := addEntry.Exec(c.Parsed.Seq, c.Hash[:], c.Event, optional(c.Body), optional(c.Client))
		for _, file := range c.Attachments {
			if err == nil {
				_, err = addListing.Exec(file.SHA256[:], c.Parsed.Seq, file.Name, file.Size)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// optional makes nil NULL, rather than an empty blob.
func optional(b []byte) driver.Value {
	if b == nil {
		return nil
	}
	return b
}
