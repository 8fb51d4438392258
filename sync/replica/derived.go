package replica

import (
	"bytes"
	"database/sql"
	"errors"
	"io/fs"
	"maps"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/internal/index"
)

// A derivedCheck follows the verified entries, makes again all that the replica
// derives from them, and compares that with what is stored.
type derivedCheck struct {
	log Log
	// unchecked are the stored segments still to come, and builder is making the first of them.
	unchecked []span
	builder   *index.Builder
	listings  map[listing]bool
	files     map[evidence.Hash]bool
}

type listing struct {
	sha256    string
	seq, size int64
}

func newDerivedCheck(log Log) (*derivedCheck, error) {
	stored, err := spans(log.db, `below <= ?`, log.Size)
	return &derivedCheck{log: log, unchecked: stored, listings: map[listing]bool{}, files: map[evidence.Hash]bool{}}, err
}

func (d *derivedCheck) entry(c *evidence.Checked) error {
	for _, file := range c.Attachments {
		d.listings[listing{string(file.SHA256[:]), c.Parsed.Seq, file.Size}] = true
		if !d.files[file.SHA256] {
			if _, err := d.log.attachment(file); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
			d.files[file.SHA256] = true
		}
	}
	if len(d.unchecked) == 0 || c.Parsed.Seq < d.unchecked[0].first {
		return nil
	}
	if d.builder == nil {
		d.builder = index.NewBuilder(c.Parsed.Seq)
	}
	d.builder.Add(c)
	if d.builder.Below() < d.unchecked[0].below && !d.builder.Full() {
		return nil
	}
	return d.endSegment()
}

func (d *derivedCheck) endSegment() error {
	made, s := d.builder.Finish(), d.unchecked[0]
	d.builder, d.unchecked = nil, d.unchecked[1:]
	directory, err1 := storedDirectory(d.log.db, s.first)
	words, err2 := storedWords(d.log.db, s.first)
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	if s != (span{made.First, made.Below}) || !bytes.Equal(directory, made.Directory) || !bytes.Equal(words, made.Words) {
		return badIndex(made.First)
	}
	return nil
}

func (d *derivedCheck) finish() error {
	if len(d.unchecked) > 0 {
		return badIndex(d.unchecked[0].first)
	}
	stored := map[listing]bool{}
	_, err := queryAll(d.log.db, func(rows *sql.Rows) (l listing, err error) {
		err = rows.Scan(&l.sha256, &l.seq, &l.size)
		stored[l] = true
		return l, err
	}, `SELECT sha256, seq, size FROM listings WHERE seq < ?`, d.log.Size)
	if err == nil && !maps.Equal(stored, d.listings) {
		return damage("its list of attachments does not match its entries")
	}
	// Every row of the other tables has just been read and compared. The schema's own check covers the free pages.
	for _, table := range []string{"listings", "sqlite_schema"} {
		var verdict string
		if err == nil {
			err = d.log.db.QueryRow(`PRAGMA integrity_check(` + table + `)`).Scan(&verdict)
		}
		if err == nil && verdict != "ok" {
			return damage("its file is not sound (%.200s)", verdict)
		}
	}
	return err
}
