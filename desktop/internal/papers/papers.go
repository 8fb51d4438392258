// Package papers keeps a review team's working papers: the engagement and its
// questions, requests, dispositions, marks, samples, findings and sign-offs.
//
// The papers are a list of items that only grows. An [Item] is one version of one
// paper, with its author and time, and names the versions that it replaces. What the
// papers say is a function of the set of items, so to merge two copies is to take
// their union. A new type of paper needs key and check methods, and a line in decoders.
//
// They have a file of their own in the replica's vault, so that they outlive any
// damage to the replica, and nothing here can reach the firm's server. Whatever
// refers to the evidence does so by a [Pin].
package papers

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/migrations"
	"example.com/counterfoil/sync/vault"
)

// ErrDamaged wraps each error that means the file failed its own check. A method
// that lists papers returns those that are whole along with it.
var ErrDamaged = errors.New("the working papers are damaged")

// Papers are one vault's working papers. They are safe for concurrent use.
type Papers struct {
	// Now is the laptop's clock.
	Now func() time.Time
	// Firm, if set, is the tenant under review. A backup names it, so that another review's is not merged by mistake.
	Firm uuid.UUID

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
	_ = os.Remove(filepath.Join(v.Dir(), notBegun)) // It is there only the first time.
	return &Papers{Now: time.Now, dir: v.Dir(), file: file, db: file.SmallWriter()}, nil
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

	questionKind    kind = "question"
	requestKind     kind = "request"
	dispositionKind kind = "disposition"
	signOffKind     kind = "sign-off"
	sealKind        kind = "seal"
	addendumKind    kind = "addendum"
	outsideKind     kind = "outside"
	outsideFileKind kind = "outside-file"
	fingerprintKind kind = "fingerprint"
)

func (p *Papers) transact(fn func(*sql.Tx) error) error {
	if p.err != nil {
		return p.err
	}
	return explain(vault.Transact(p.db, fn))
}
