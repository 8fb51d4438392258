// Package replica is a laptop's encrypted copy of one firm's log.
//
// It does not trust its source. Entries are staged as they arrive, and become
// visible only when they reach a checkpoint that the pinned key vouches for.
// Nothing that a source sends can make it drop or replace a verified entry; a
// part goes only when the log's own rules of erasure cover it.
//
// Readers hold read-only connections. Only [Replica.Sync] and the owner's few
// decisions write, one process at a time.
package replica

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"example.com/counterfoil/migrations"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/internal/index"
	"example.com/counterfoil/sync/vault"
)

// ErrDamaged wraps each error that means the local file failed its own check.
var ErrDamaged = errors.New("this replica is damaged")

// A Replica is an unlocked replica. It is safe for concurrent use.
type Replica struct {
	// Now is the laptop's clock.
	Now func() time.Time

	vault  *vault.Vault
	file   *vault.File
	reader *vault.Reader
	own    bool

	mu    sync.Mutex
	state State
	// indexCache is for the state's revision. It is made on first use.
	indexCache *indexCache
}

const fileName = "replica"

// CreateIn makes a vault in dir with an empty replica in it. If it fails or is
// killed, there is no vault, and it can be called again.
func CreateIn(dir, passphrase string, key evidence.Key, settings Settings) (r *Replica, err error) {
	err = vault.CreateWith(dir, passphrase, fileName, func(v *vault.Vault) error {
		r, err = create(v, key, settings)
		return err
	})
	if err != nil && r != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, err
}

// create makes an empty replica in a new vault, pinned to the key.
func create(v *vault.Vault, key evidence.Key, settings Settings) (*Replica, error) {
	r := &Replica{
		Now: time.Now, vault: v,
		state: State{Settings: settings, Key: key, Log: evidence.Trust(key), Status: Verified, Edition: index.Edition},
	}
	if err := r.openFile(); err != nil {
		return nil, err
	}
	db := r.file.Writer()
	if err := errors.Join(vault.Transact(db, r.state.save), db.Close()); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// Open opens the vault's replica. One that cannot be read opens as [Damaged], so
// that its owner can still reach the working papers beside it.
func Open(v *vault.Vault) (*Replica, error) {
	r := &Replica{Now: time.Now, vault: v}
	err := r.openFile()
	if err == nil {
		r.state, err = readState(r.reader)
		r.noteOwnKey()
	}
	if err == nil && r.state.Edition != index.Edition {
		err = r.write(context.Background(), func(*writer) error { return nil })
	}
	if err = r.noteDamage(err); err != nil && !errors.Is(err, ErrDamaged) {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func (r *Replica) openFile() (err error) {
	if r.file, err = r.vault.File(fileName, migrations.Replica()); err == nil {
		r.reader = r.file.Reader()
	}
	return err
}

// Close locks the replica.
func (r *Replica) Close() error {
	if r.file == nil {
		return nil
	}
	return errors.Join(r.reader.Close(), r.file.Close())
}

// Vault returns the folder that the replica is in.
func (r *Replica) Vault() *vault.Vault { return r.vault }

// State returns the replica's state, as of its opening or its last write.
func (r *Replica) State() State {
	r.mu.Lock()
	defer r.mu.Unlock()
	state := r.state
	state.Own = r.own
	return state
}

func (r *Replica) setState(state State) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.state.Revision != state.Revision {
		r.indexCache = nil
	}
	if r.state.Status != Damaged {
		r.state = state
	}
}

// A damageError says how the replica is damaged.
type damageError string

func (e damageError) Error() string { return ErrDamaged.Error() + ": " + string(e) }

func (damageError) Unwrap() error { return ErrDamaged }

func damage(format string, args ...any) error { return damageError(fmt.Sprintf(format, args...)) }

// damagedDetail begins the [State.Detail] of a damaged replica.
const damagedDetail = "This replica is damaged: "

// noteDamage returns err, and marks the replica if err shows that it is damaged.
// The mark is not saved: a damaged file is left as it is, and fails again.
func (r *Replica) noteDamage(err error) error {
	if vault.IsDamage(err) {
		err = damage("%v", err)
	}
	if how, ok := errors.AsType[damageError](err); ok {
		state := r.State()
		state.Status, state.Detail = Damaged, damagedDetail+string(how)
		r.setState(state)
	}
	return err
}
