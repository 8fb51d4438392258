package replica

import (
	"database/sql"
	"errors"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/internal/index"
	"example.com/counterfoil/sync/vault"
)

// A batch is written in one transaction. It is gathered first, so that a slow
// source never holds the file's lock.
const (
	batchEntries = 2 * index.MaxEntries
	batchBytes   = 12 << 20
)

// stage stores the entries as they pass the verifier, and hands each to note. If the
// stream breaks, what arrived is kept, to resume from.
func (w *writer) stage(verifier *evidence.Verifier, entries evidence.Entries, note func(*evidence.Checked) error, progress func(done int64)) error {
	var batch []evidence.Checked
	var size int
	flush := func() error {
		full := batch
		if batch, size = batch[:0], 0; len(full) == 0 {
			return nil
		}
		below := full[len(full)-1].Parsed.Seq + 1
		defer progress(below)
		return vault.Transact(w.db, func(tx *sql.Tx) error {
			if err := insert(tx, full); err != nil {
				return err
			}
			return extendIndex(tx, below, full)
		})
	}
	err := verifier.Feed(entries, func(c *evidence.Checked) error {
		if err := note(c); err != nil {
			return err
		}
		kept := *c
		kept.Entry = c.Clone()
		batch, size = append(batch, kept), size+len(c.Event)+len(c.Body)+len(c.Client)
		// A batch that ends where a segment does is indexed without being read back.
		if (c.Parsed.Seq+1)%batchEntries != 0 && size < batchBytes {
			return nil
		}
		return flush()
	})
	return errors.Join(err, flush())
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

const dropUnlistedFiles = `DELETE FROM chunks WHERE sha256 NOT IN (SELECT sha256 FROM listings)`

func (w *writer) dropStaged() error {
	w.staged.forget()
	return vault.Transact(w.db, func(tx *sql.Tx) error {
		for _, rows := range []string{"entries WHERE seq >=", "listings WHERE seq >=", "segments WHERE below >"} {
			if _, err := tx.Exec(`DELETE FROM `+rows+` ?`, w.saved.Size()); err != nil {
				return err
			}
		}
		_, err := tx.Exec(`DELETE FROM words WHERE first NOT IN (SELECT first FROM segments); ` + dropUnlistedFiles)
		return err
	})
}
