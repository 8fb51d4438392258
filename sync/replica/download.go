package replica

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"errors"
	"io"
	"io/fs"
	"time"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/vault"
)

// A resumer is a [Source] that can send the rest of a file. It returns where its content begins, which may be 0.
type resumer interface {
	AttachmentFrom(ctx context.Context, file evidence.Attachment, offset int64) (io.ReadCloser, int64, error)
}

var _ resumer = (*client.Client)(nil)

// unfinished is the key of the chunks that have arrived of a file, whose parts are offsets.
// It is no hash, so nothing reads them as the file, and [dropUnlistedFiles] deletes them.
func unfinished(file evidence.Attachment) []byte { return append(file.SHA256[:], "unfinished"...) }

func dropUnfinished(tx *sql.Tx, file evidence.Attachment) error {
	_, err := tx.Exec(`DELETE FROM chunks WHERE sha256 = ?`, unfinished(file))
	return err
}

// download returns a file that matches its hash. If it is cut off or killed, the next goes on from what arrived.
func (w *writer) download(source Source, file evidence.Attachment) ([]byte, error) {
	d := &download{writer: w, file: file, content: make([]byte, 0, file.Size+1), savedAt: w.Now()}
	remote, err := d.open(source)
	if err == nil {
		defer remote.Close()
		_, err = io.Copy(d, io.LimitReader(remote, file.Size+1-int64(len(d.content))))
	}
	if err == nil {
		err = file.Copy(io.Discard, bytes.NewReader(d.content))
	}
	switch {
	case err == nil:
		return d.content, nil
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, evidence.ErrAttachmentChanged):
		return nil, cmp.Or(d.discard(), err)
	}
	return nil, cmp.Or(d.save(), err)
}

// A download gathers a file in memory, and stores what it has if that is taking long.
type download struct {
	*writer
	file    evidence.Attachment
	content []byte
	// stored is how much of the content is on disk, as of savedAt.
	stored  int
	savedAt time.Time
}

func (d *download) open(source Source) (io.ReadCloser, error) {
	resuming, can := source.(resumer)
	if !can {
		return source.Attachment(d.ctx, d.file)
	}
	parts, err := queryAll(d.db, func(rows *sql.Rows) (data []byte, err error) {
		err = rows.Scan(&data)
		return data, err
	}, `SELECT data FROM chunks WHERE sha256 = ? ORDER BY part`, unfinished(d.file))
	if err != nil {
		return nil, err
	}
	for _, data := range parts {
		d.content = append(d.content, data...)
	}
	d.stored = len(d.content)
	remote, begins, err := resuming.AttachmentFrom(d.ctx, d.file, min(int64(d.stored), d.file.Size))
	if err != nil || begins == int64(d.stored) {
		return remote, err
	}
	if err := d.discard(); err != nil {
		return nil, errors.Join(err, remote.Close())
	}
	return remote, nil
}

func (d *download) Write(p []byte) (int, error) {
	d.content = append(d.content, p...)
	if d.Now().Sub(d.savedAt) < saveEvery {
		return len(p), nil
	}
	return len(p), d.save()
}

func (d *download) save() error {
	if d.stored == len(d.content) {
		return nil
	}
	err := vault.Transact(d.db, func(tx *sql.Tx) error {
		_, err := tx.Exec(`INSERT OR REPLACE INTO chunks VALUES (?, ?, ?)`,
			unfinished(d.file), d.stored, d.content[d.stored:])
		return err
	})
	if err == nil {
		d.stored, d.savedAt = len(d.content), d.Now()
	}
	return err
}

func (d *download) discard() error {
	d.content, d.stored = d.content[:0], 0
	return vault.Transact(d.db, func(tx *sql.Tx) error { return dropUnfinished(tx, d.file) })
}
