package vault

import (
	"database/sql"
	"errors"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// A Reader is connections that cannot write. There is no write-ahead log, so a
// reader holds up a commit: keep each query short.
type Reader struct {
	db   *sql.DB
	file *File
}

// Reader returns a new one, which the caller closes.
func (f *File) Reader() *Reader {
	db := f.open("mode=ro" + smallCache)
	db.SetMaxIdleConns(8)
	return &Reader{db, f}
}

// Close closes the connections.
func (r *Reader) Close() error { return r.db.Close() }

// Query is [sql.DB.Query].
func (r *Reader) Query(query string, args ...any) (*sql.Rows, error) {
	rows, err := r.db.Query(query, args...)
	if r.recovered(err) {
		return r.db.Query(query, args...)
	}
	return rows, err
}

// QueryRow is [sql.DB.QueryRow].
func (r *Reader) QueryRow(query string, args ...any) *sql.Row {
	row := r.db.QueryRow(query, args...)
	if r.recovered(row.Err()) {
		return r.db.QueryRow(query, args...)
	}
	return row
}

// recovered rolls back a commit that a killed process left half done, if err says
// that there is one. Only a connection that can write may do that.
func (r *Reader) recovered(err error) bool {
	if failed, ok := errors.AsType[*sqlite.Error](err); !ok || failed.Code() != sqlite3.SQLITE_READONLY_ROLLBACK {
		return false
	}
	db := r.file.Writer()
	defer db.Close()
	return db.QueryRow(`SELECT count(*) FROM sqlite_schema`).Scan(new(int)) == nil
}
