//go:build linux

package bench

import (
	"crypto/sha256"
	"database/sql"
	"os"
	"testing"
	"testing/fstest"

	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/vault"
)

// A bareCopy is the lines of a log in SQLite, under the same encryption and settings
// as a replica, with nothing parsed, checked or indexed. Each job unlocks it first, as the programs must.
type bareCopy struct{ dir string }

func create(dir, passphrase string) (made *vault.Vault, err error) {
	err = vault.CreateWith(dir, passphrase, "bare", func(v *vault.Vault) error {
		made = v
		return nil
	})
	return made, err
}

func open(b *testing.B, unlock func(dir, passphrase string) (*vault.Vault, error), dir string) *vault.File {
	v, err := unlock(dir, demotest.Passphrase)
	check(b, err)
	file, err := v.File("bare", fstest.MapFS{"1.sql": {Data: []byte(`CREATE TABLE lines (seq INTEGER PRIMARY KEY, event BLOB, body BLOB, client BLOB)`)}})
	check(b, err)
	return file
}

// insert is one transaction, which is quicker than any that could be resumed.
func (c bareCopy) insert(b *testing.B, path string) {
	lines, err := os.Open(path)
	check(b, err)
	defer lines.Close()
	file := open(b, create, c.dir)
	defer file.Close()
	db := file.Writer()
	defer db.Close()
	check(b, vault.Transact(db, func(tx *sql.Tx) error {
		add, err := tx.Prepare(`INSERT INTO lines VALUES (NULL, ?, ?, ?)`)
		if err != nil {
			return err
		}
		for entry, err := range evidence.ReadStream(lines) {
			if err == nil {
				_, err = add.Exec(entry.Event, entry.Body, entry.Client)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}))
}

func (c bareCopy) scan(b *testing.B) {
	file := open(b, vault.Open, c.dir)
	defer file.Close()
	db := file.Reader()
	defer db.Close()
	rows, err := db.Query(`SELECT event, body, client FROM lines`)
	check(b, err)
	defer rows.Close()
	var event, body, client sql.RawBytes
	for rows.Next() {
		if err := rows.Scan(&event, &body, &client); err != nil {
			b.Fatal(err)
		}
		sha256.Sum256(event)
		sha256.Sum256(body)
		sha256.Sum256(client)
	}
	check(b, rows.Err())
}
