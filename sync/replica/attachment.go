package replica

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/vault"
)

const chunkSize = 1 << 20

// fetchAttachments stores each file that a staged entry lists, unless it is held already.
// The source may lack only those that the verified log admits are lost.
func (w *writer) fetchAttachments(source Source, log evidence.State) error {
	for from, hash := w.saved.Size(), []byte{0}; ; {
		var file evidence.Attachment
		err := w.db.QueryRow(`SELECT seq, sha256, name, size FROM listings l
			WHERE (seq, sha256) > (?, ?) AND size IS NOT (SELECT sum(length(data)) FROM chunks WHERE sha256 = l.sha256) ORDER BY seq, sha256 LIMIT 1`, from, hash).
			Scan(&from, &hash, &file.Name, &file.Size)
		if errors.Is(err, sql.ErrNoRows) {
			return nil
		} else if err != nil {
			return err
		}
		copy(file.SHA256[:], hash)
		err = w.fetchAttachment(source, file)
		if missing := errors.Is(err, fs.ErrNotExist); missing && log.Lost(file.SHA256) {
			continue
		} else if missing || errors.Is(err, evidence.ErrAttachmentChanged) {
			entry, err := w.logOf(from + 1).Entry(from)
			if err != nil {
				return err
			}
			return evidence.FileFailure(&entry.Parsed, file, missing)
		} else if err != nil {
			return err
		}
	}
}

// The file is checked in memory before it is stored, so the source never holds the lock.
func (w *writer) fetchAttachment(source Source, file evidence.Attachment) error {
	if file.Size > record.MaxAttachmentSize {
		return errors.New("the log lists an attachment of over 50 MB, which needs a newer Counterfoil")
	}
	content, err := w.download(source, file)
	if err != nil {
		return err
	}
	chunks := slices.Collect(slices.Chunk(content, chunkSize))
	if len(chunks) == 0 {
		chunks = [][]byte{{}}
	}
	return vault.Transact(w.db, func(tx *sql.Tx) error {
		for part, data := range chunks {
			if _, err := tx.Exec(`INSERT OR REPLACE INTO chunks VALUES (?, ?, coalesce(?, x''))`, file.SHA256[:], part, data); err != nil {
				return err
			}
		}
		return dropUnfinished(tx, file)
	})
}

// Attachment returns a file's content, having hashed it again.
func (l Log) Attachment(file evidence.Attachment) ([]byte, error) {
	if err := l.replica.State().usable(); err != nil {
		return nil, err
	}
	content, err := l.attachment(file)
	return content, l.replica.noteDamage(err)
}

func (l Log) attachment(file evidence.Attachment) ([]byte, error) {
	var content []byte
	for part := 0; int64(len(content)) < file.Size; part++ {
		var data []byte
		err := l.db.QueryRow(`SELECT data FROM chunks WHERE sha256 = ? AND part = ?`, file.SHA256[:], part).Scan(&data)
		if errors.Is(err, sql.ErrNoRows) {
			break
		} else if err != nil {
			return nil, err
		}
		content = append(content, data...)
	}
	if content == nil && l.replica.State().Log.Lost(file.SHA256) {
		return nil, fmt.Errorf("the firm has admitted losing the attachment %.80q: %w", file.Name, fs.ErrNotExist)
	}
	if file.Copy(io.Discard, bytes.NewReader(content)) != nil {
		return nil, damage("the attachment %.80q does not match its hash", file.Name)
	}
	return content, nil
}

// A Listing is an attachment, and the first entry that lists it under its name.
type Listing struct {
	evidence.Attachment
	Seq int64
}

// Attachments returns the files that the log's bodies still list, oldest first.
func (l Log) Attachments() ([]Listing, error) {
	if err := l.replica.State().usable(); err != nil {
		return nil, err
	}
	listings, err := queryAll(l.db, func(rows *sql.Rows) (listing Listing, err error) {
		var hash []byte
		err = rows.Scan(&hash, &listing.Name, &listing.Size, &listing.Seq)
		copy(listing.SHA256[:], hash)
		return listing, err
	}, `SELECT sha256, name, size, min(seq) AS first FROM listings WHERE seq < ?
		GROUP BY sha256, name ORDER BY first, name`, l.Size)
	return listings, l.replica.noteDamage(err)
}
