package replica

import (
	"database/sql"
	"errors"
	"sync"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/internal/index"
	"example.com/counterfoil/sync/vault"
)

// store saves the next entries with their index, in one transaction.
func (w *writer) store(batch []evidence.Checked) error {
	return vault.Transact(w.db, func(tx *sql.Tx) error {
		indexed, err := indexedBelow(tx)
		if err != nil {
			return err
		}
		// SQLite writes on one core, and a long sync waits for nothing else. So another core makes what segments it can.
		var made []index.Stored
		var making sync.WaitGroup
		if indexed == batch[0].Parsed.Seq {
			making.Go(func() { made = segmentsOf(batch) })
		}
		err = insert(tx, batch)
		making.Wait()
		for i := 0; err == nil && i < len(made); i++ {
			err = storeSegment(tx, made[i])
		}
		if err != nil {
			return err
		}
		return extendIndex(tx, batch[len(batch)-1].Parsed.Seq+1, batch)
	})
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
func optional(b []byte) sql.Null[[]byte] { return sql.Null[[]byte]{V: b, Valid: b != nil} }
