package vault

import (
	"crypto/hkdf"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
	"modernc.org/sqlite/vfs/xts"
)

// A File is one encrypted database in a vault.
type File struct {
	path, vfs string
	key       io.Closer
}

// File makes the named database, or brings it up to date with its migrations.
func (v *Vault) File(name string, migrations fs.FS) (*File, error) {
	key, err := hkdf.Key(sha256.New, v.secret, nil, "counterfoil "+name, 32)
	if err != nil {
		return nil, err
	}
	f := &File{path: filepath.Join(v.dir, name+".db")}
	if f.vfs, f.key, err = xts.Register("", key); err != nil {
		return nil, err
	}
	db := f.Writer()
	if err := errors.Join(migrate(db, migrations), db.Close()); err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", f.path, err), f.Close())
	}
	return f, nil
}

// Close forgets the file's key. Close its readers and writers first.
func (f *File) Close() error { return f.key.Close() }

// Writer returns a connection that can write, and that overwrites what it deletes.
func (f *File) Writer() *sql.DB { return f.writer("&_pragma=cache_size(-32000)") }

// SmallWriter is [File.Writer] with a small cache, for a connection that stays open. A program's connections
// share their caches, so its readers would in time fill whatever room an idle writer had.
func (f *File) SmallWriter() *sql.DB { return f.writer(smallCache) }

// smallCache is 32 pages. Left to itself, a connection would keep 500, or over 10 MB, and few are read twice.
const smallCache = "&_pragma=cache_size(-512)"

func (f *File) writer(cache string) *sql.DB {
	// Entries of a kilobyte or two would leave a quarter of each 4 KB page empty, and all of it is decrypted.
	db := f.open("mode=rwc&_txlock=immediate&_pragma=page_size(16384)&_pragma=secure_delete(1)" + cache)
	db.SetMaxOpenConns(1)
	return db
}

func (f *File) open(options string) *sql.DB {
	// Without "file:", mode=ro is ignored. A Windows path needs the leading slash.
	path := "/" + strings.TrimPrefix(filepath.ToSlash(f.path), "/")
	address := url.URL{
		Scheme: "file", Path: path,
		RawQuery: "vfs=" + url.QueryEscape(f.vfs) + "&_pragma=busy_timeout(120000)&" + options,
	}
	db, _ := sql.Open("sqlite", address.String()) // It only fails for an unknown driver.
	return db
}

func migrate(db *sql.DB, migrations fs.FS) error {
	names, err := fs.Glob(migrations, "*.sql")
	if err != nil {
		return err
	}
	var version int
	if err := db.QueryRow(`PRAGMA user_version`).Scan(&version); err != nil || version == len(names) {
		return err
	}
	return Transact(db, func(tx *sql.Tx) error {
		// Another process may have migrated while this one waited for the lock.
		if err := tx.QueryRow(`PRAGMA user_version`).Scan(&version); err != nil {
			return err
		}
		if version < 0 || version > len(names) {
			return errors.New("it was written by a newer Counterfoil: install that")
		}
		for _, name := range names[version:] {
			script, err := fs.ReadFile(migrations, name)
			if err == nil {
				_, err = tx.Exec(string(script))
			}
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
		_, err := tx.Exec(fmt.Sprintf(`PRAGMA user_version = %d`, len(names)))
		return err
	})
}

// Transact commits fn's work if it returns nil.
func Transact(db *sql.DB, fn func(*sql.Tx) error) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if err := fn(tx); err != nil {
		_ = tx.Rollback() // SQLite may have rolled back already, and err says why.
		return err
	}
	return tx.Commit()
}

// IsDamage reports whether err is SQLite finding that a file is not as it was written.
func IsDamage(err error) bool {
	failed, ok := errors.AsType[*sqlite.Error](err)
	return ok && (failed.Code()&0xff == sqlite3.SQLITE_CORRUPT || failed.Code()&0xff == sqlite3.SQLITE_NOTADB)
}
