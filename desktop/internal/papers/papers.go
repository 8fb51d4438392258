// Package papers keeps a reviewer's working papers: the engagement, marks,
// findings, samples and the list of exports.
//
// They have a file of their own in the replica's vault, so that they outlive any
// damage to the replica, and nothing here can reach the firm's server. Whatever
// refers to the evidence does so by a [Pin].
package papers

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/migrations"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/vault"
)

// ErrDamaged wraps each error that means the file failed its own check. A method
// that lists papers returns those that are whole along with it.
var ErrDamaged = errors.New("the working papers are damaged")

// Papers are one vault's working papers. They are safe for concurrent use.
type Papers struct {
	// Now is the laptop's clock.
	Now func() time.Time

	dir  string
	file *vault.File
	db   *sql.DB
	// err is why the file could not be opened.
	err error
}

// Open opens the vault's papers, or starts them.
func Open(v *vault.Vault) (*Papers, error) {
	file, err := v.File("papers", migrations.Papers())
	if err != nil {
		return nil, explain(err)
	}
	return &Papers{Now: time.Now, dir: v.Dir(), file: file, db: file.Writer()}, nil
}

// Unavailable stands in for papers that [Open] refused. Its methods return err.
func Unavailable(v *vault.Vault, err error) *Papers {
	return &Papers{Now: time.Now, dir: v.Dir(), err: err}
}

// Close locks the papers.
func (p *Papers) Close() error {
	if p.err != nil {
		return nil
	}
	return errors.Join(p.db.Close(), p.file.Close())
}

func explain(err error) error {
	if vault.IsDamage(err) {
		return fmt.Errorf("%w (%w): move papers.db out of the replica's folder, then restore a backup", ErrDamaged, err)
	}
	return err
}

// stamp returns the time as it will read when it has been stored.
func (p *Papers) stamp() time.Time { return p.Now().UTC().Truncate(time.Microsecond) }

// newID returns an id that sorts after those before it.
func newID() uuid.UUID { return uuid.Must(uuid.NewV7()) }

// A paper is anything that is stored.
type paper interface {
	key() (kind, uuid.UUID)
	check() error
}

type kind string

const (
	engagementKind kind = "engagement"
	markKind       kind = "mark"
	findingKind    kind = "finding"
	sampleKind     kind = "sample"
	exportKind     kind = "export"
)

// A row is a paper as it is stored.
type row struct {
	id   []byte
	kind kind
	text []byte
	sum  []byte
}

func rowOf(content paper) (r row, err error) {
	if err := content.check(); err != nil {
		return r, err
	}
	kind, id := content.key()
	r = row{id: id[:], kind: kind}
	r.text, err = json.Marshal(content, json.Deterministic(true))
	r.sum = r.hash()
	return r, err
}

func (r row) hash() []byte {
	sum := evidence.Sum(slices.Concat(r.id, []byte(r.kind), r.text))
	return sum[:]
}

func (r row) whole() bool { return bytes.Equal(r.sum, r.hash()) }

func (r row) store(tx *sql.Tx) error {
	_, err := tx.Exec(`INSERT OR REPLACE INTO papers VALUES (?, ?, ?, ?)`, r.id, r.kind, r.text, r.sum)
	return err
}

func (p *Papers) transact(fn func(*sql.Tx) error) error {
	if p.err != nil {
		return p.err
	}
	return explain(vault.Transact(p.db, fn))
}

// put stores a paper in place of any with its id.
func (p *Papers) put(content paper) error {
	r, err := rowOf(content)
	if err != nil {
		return err
	}
	return p.transact(r.store)
}

// Delete removes a mark, a finding or a sample. An export stays listed.
func (p *Papers) Delete(id uuid.UUID) error {
	return p.transact(func(tx *sql.Tx) error {
		result, err := tx.Exec(`DELETE FROM papers WHERE id = ? AND kind IN (?, ?, ?)`, id[:], markKind, findingKind, sampleKind)
		if err != nil {
			return err
		}
		if n, err := result.RowsAffected(); err != nil || n > 0 {
			return err
		}
		return fmt.Errorf("the working papers have no mark, finding or sample with the id %s", id)
	})
}
