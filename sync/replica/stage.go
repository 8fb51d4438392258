package replica

import (
	"database/sql"
	"errors"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/vault"
)

// A batch is written in one transaction. It is gathered first, so that a slow
// source never holds the file's lock.
const (
	batchEntries = 4000
	batchBytes   = 8 << 20
)

// stage stores the entries as they pass the verifier. If the stream breaks, what
// arrived is kept, to resume from.
func (w *writer) stage(verifier *evidence.Verifier, entries evidence.Entries, progress func(done int64)) error {
	var batch []evidence.Checked
	var size int
	flush := func() error {
		full := batch
		if batch, size = batch[:0], 0; len(full) == 0 {
			return nil
		}
		defer progress(full[len(full)-1].Parsed.Seq + 1)
		return vault.Transact(w.db, func(tx *sql.Tx) error { return insert(tx, full) })
	}
	err := verifier.Feed(entries, func(c *evidence.Checked) error {
		kept := *c
		kept.Entry = c.Clone()
		batch, size = append(batch, kept), size+len(c.Event)+len(c.Body)+len(c.Client)
		if len(batch) < batchEntries && size < batchBytes {
			return nil
		}
		return flush()
	})
	return errors.Join(err, flush())
}

func insert(tx *sql.Tx, batch []evidence.Checked) error {
	addEntry, err1 := tx.Prepare(`INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`)
	addWords, err2 := tx.Prepare(`INSERT INTO words (rowid, text) VALUES (?, ?)`)
	addListing, err3 := tx.Prepare(`INSERT OR IGNORE INTO listings VALUES (?, ?, ?, ?)`)
	if err := errors.Join(err1, err2, err3); err != nil {
		return err
	}
	for i := range batch {
		c, e := &batch[i], &batch[i].Parsed
		_, err := addEntry.Exec(e.Seq, c.Hash[:], e.At.UnixMicro(), e.Action, e.SubjectType, e.SubjectID[:],
			optional(idBytes(e.ActorUserID)), optional(idBytes(e.ARID)), c.Event, optional(c.Body), optional(c.Client))
		if words := wordsOf(c); err == nil && words != "" {
			_, err = addWords.Exec(e.Seq, words)
		}
		for _, file := range c.Attachments {
			if err == nil {
				_, err = addListing.Exec(file.SHA256[:], e.Seq, file.Name, file.Size)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func idBytes(id uuid.UUID) []byte {
	if id == uuid.Nil {
		return nil
	}
	return id[:]
}

// optional makes nil NULL, rather than an empty blob.
func optional(b []byte) sql.Null[[]byte] { return sql.Null[[]byte]{V: b, Valid: b != nil} }

const dropUnlistedFiles = `DELETE FROM chunks WHERE sha256 NOT IN (SELECT sha256 FROM listings)`

func (w *writer) dropStaged() error {
	return vault.Transact(w.db, func(tx *sql.Tx) error {
		for _, rows := range []string{"entries WHERE seq", "words WHERE rowid", "listings WHERE seq"} {
			if _, err := tx.Exec(`DELETE FROM `+rows+` >= ?`, w.saved.Size()); err != nil {
				return err
			}
		}
		_, err := tx.Exec(dropUnlistedFiles)
		return err
	})
}
