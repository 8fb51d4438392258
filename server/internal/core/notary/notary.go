// Package notary signs checkpoints. It signs only a committed head that bears the
// server's MAC, and only once it has hashed its way from the last checkpoint that
// it signed to that head. So it never signs two histories.
package notary

import (
	"context"
	"errors"
	"sync"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
)

// A Notary signs for every tenant of a store.
type Notary struct {
	store *store.Store
	grown sync.Map // of tenant ids
}

// New returns a notary that hears of each append to the store.
func New(s *store.Store) *Notary {
	n := &Notary{store: s}
	s.OnAppend = func(tenant uuid.UUID) { n.grown.Store(tenant, true) }
	return n
}

// A Signed is a checkpoint, with the snapshot of the database that it is of.
type Signed struct {
	*store.Tx
	Checkpoint evidence.Checkpoint
	Key        evidence.Key
}

// Sign signs the tenant's head, and runs read, if there is one, on the same snapshot.
func (n *Notary) Sign(ctx context.Context, tenant uuid.UUID, read func(Signed) error) error {
	return n.SignAfter(ctx, tenant, nil, read)
}

// SignAfter is like [Notary.Sign], but first runs last in a transaction and commits it. The checkpoint
// ends with what last appended, even if other writers have since added more.
func (n *Notary) SignAfter(
	ctx context.Context, tenant uuid.UUID, last func(*store.LogTx) error, read func(Signed) error,
) error {
	return n.lockAndSign(ctx, tenant, lastStep{run: last}, read)
}

// SignAfterAccess is like [Notary.SignAfter], but runs last by [store.Store.AppendAccess].
// Beside an import, the checkpoint is of the log as it stood before that.
func (n *Notary) SignAfterAccess(
	ctx context.Context, tenant uuid.UUID, last func(*store.LogTx) error, read func(Signed) error,
) error {
	return n.lockAndSign(ctx, tenant, lastStep{run: last, isAccess: true}, read)
}

// A lastStep is the transaction to commit just before signing. The zero value is none.
type lastStep struct {
	run      func(*store.LogTx) error
	isAccess bool
}

// commit returns the head as the step left it, or nil if there is no step.
func (l lastStep) commit(ctx context.Context, db *store.Store, tenant uuid.UUID) (left *store.Head, err error) {
	run := func(tx *store.LogTx) error {
		left = &tx.Head
		return l.run(tx)
	}
	if l.isAccess {
		err = db.AppendAccess(ctx, store.Firm(tenant), run)
	} else if l.run != nil {
		err = db.AppendEvenIfStopped(ctx, store.Firm(tenant), run)
	}
	return left, err
}

func (n *Notary) lockAndSign(ctx context.Context, tenant uuid.UUID, last lastStep, read func(Signed) error) error {
	// The lock comes first: a snapshot taken before it might be older than what is signed meanwhile.
	unlock, err := n.store.Keys.LockSigning(ctx, tenant)
	if err != nil {
		return err
	}
	return n.signLocked(ctx, tenant, unlock, last, read)
}

func (n *Notary) signLocked(
	ctx context.Context, tenant uuid.UUID, unlock func(), last lastStep, read func(Signed) error,
) error {
	unlock = sync.OnceFunc(unlock)
	defer unlock()

	left, err := last.commit(ctx, n.store, tenant)
	if err != nil {
		return err
	}
	err = n.store.Snapshot(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		head, err := n.store.Head(tx)
		if err != nil {
			return err
		}
		if left != nil {
			head = *left
		} else if err := n.awaitStandby(ctx, &head); err != nil {
			return err
		}
		checkpoint, err := n.sign(tx, head)
		unlock()
		if err != nil || read == nil {
			return err
		}
		if checkpoint.Cosigned, err = tx.Cosigned(checkpoint.Size); err != nil {
			return err
		}
		return read(Signed{Tx: tx, Checkpoint: checkpoint, Key: head.Key})
	})
	if strayed, ok := errors.AsType[strayedError](err); ok {
		n.store.StopIfLacking(ctx, tenant, strayed.from)
	}
	return err
}

// awaitStandby has no need to wait for a head that is signed already.
func (n *Notary) awaitStandby(ctx context.Context, head *store.Head) error {
	if last, err := n.store.Keys.LastCheckpoint(head.Tenant); err != nil || last.Matches(head.Tree) {
		return err
	}
	return n.store.AwaitStandby(ctx, head)
}

// A strayedError is the refusal of a log that has grown, but not from the last signed checkpoint.
type strayedError struct {
	error
	from evidence.Checkpoint
}

func (e strayedError) Unwrap() error { return e.error }

func (n *Notary) sign(tx *store.Tx, head store.Head) (none evidence.Checkpoint, err error) {
	ring := n.store.Keys
	signed, err := ring.LastSigned(head.Tenant)
	if err != nil || signed.Checkpoint.Matches(head.Tree) {
		return signed.Checkpoint, err
	}
	tree := signed.Tree
	if evidence.Generation(signed.Checkpoint.Origin) < evidence.Generation(head.Key.Name()) {
		tree = evidence.Tree{} // An admitted loss has abandoned that checkpoint, and this origin has signed nothing.
	} else if head.Behind(signed.Checkpoint) {
		return none, store.RolledBack(&head, signed.Checkpoint)
	}
	for hash, err := range tx.Hashes(tree.Size, head.Tree.Size) {
		if err != nil {
			return none, err
		}
		tree.Append(hash)
	}
	if tree.Size != head.Tree.Size || tree.Root() != head.Tree.Root() {
		err := store.Tampered(head.Tenant, "its entries do not lead from the last signed checkpoint to its head")
		return none, strayedError{err, signed.Checkpoint}
	}
	signer, err := ring.Signer(head.Key)
	if err != nil {
		return none, err
	}
	checkpoint, err := evidence.SignCheckpoint(signer, tree)
	if err != nil {
		return none, err
	}
	return checkpoint, ring.Remember(head.Tenant, keys.Signed{Checkpoint: checkpoint, Tree: tree})
}
