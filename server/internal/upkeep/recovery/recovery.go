// Package recovery puts a tenant back from evidence kept outside the database, and
// admits in the log whatever cannot be put back.
package recovery

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/blob"
	"example.com/counterfoil/server/internal/core/inventory"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/upkeep/integrity"
	"example.com/counterfoil/shared/evidence"
)

// A Source is a pack or the durable copy. Nothing in it is taken on trust.
type Source interface {
	Checkpoint() (evidence.Checkpoint, error)
	Entries() evidence.Entries
	Attachment(evidence.Attachment) (io.ReadCloser, error)
}

// A Request asks for one tenant to be restored.
type Request struct {
	Source Source
	// Key is the operator's word for which log is the tenant's.
	Key  evidence.Key
	Slug string
	// OwnerURL reaches Postgres as the tables' owner.
	OwnerURL   string
	AcceptLoss []int64
	// Incomplete goes on although some parts or files are nowhere to be had.
	Incomplete bool
	// DiscardRest deletes whatever entries the database has beyond the source's.
	DiscardRest bool
	// DiscardFork replaces another history that the server wrote, which must then be admitted lost.
	DiscardFork bool
}

// Restored says what a restore did, and what it left to do.
type Restored struct {
	Entries                    int64
	Added, Replaced, Discarded int
	Rows, Erased, Files        int
	// Gaps describe the parts and files that are still missing.
	Gaps []string
	// Stranded counts the users who must be readmitted.
	Stranded int
	// Forked means that another history was discarded.
	Forked bool
}

// Restore makes the tenant's log the source's, followed by any later entries that
// the database holds and the server's keys vouch for. It then erases what that log
// has erased, and makes every row the record of its last entry. It changes the
// database in one transaction, or not at all.
func Restore(ctx context.Context, writer *write.Writer, req Request) (Restored, error) {
	r := &restore{
		Request: req, writer: writer, tenant: req.Key.Tenant(),
		options: evidence.Options{Now: writer.Store.Now(), AcceptLoss: req.AcceptLoss},
	}
	err := writer.Store.Mend(ctx, req.OwnerURL, r.tenant, req.Slug, func(m *store.Mender) error {
		r.Mender = m
		return r.run()
	})
	for _, hash := range r.released {
		if err == nil {
			err = writer.Files.Delete(ctx, r.tenant, hash)
		}
	}
	return r.done, err
}

type restore struct {
	Request
	*store.Mender
	writer  *write.Writer
	tenant  uuid.UUID
	options evidence.Options

	done     Restored
	outdated auth.Outdated
	// released are the files that only erased bodies list.
	released []evidence.Hash
}

func (r *restore) run() error {
	goal, err := r.merge()
	if err != nil {
		return err
	}
	found, records, err := r.inventoryMerged(goal)
	if err != nil {
		return err
	}
	if _, err := r.writer.Store.Keys.Signer(found.Keys.Current()); err != nil {
		return fmt.Errorf("the key folder lacks the private half of the key in force (%s), "+
			"so the log could not go on: restore the key folder first", found.Keys.Current().Fingerprint())
	}
	r.done.Entries = goal.Size
	for part, seqs := range found.Erased {
		r.done.Erased += len(seqs)
		if err == nil {
			err = r.EraseParts(part, seqs)
		}
	}
	if err != nil {
		return err
	}
	if err := r.mendFiles(found); err != nil {
		return err
	}
	if err := r.mendRows(records); err != nil {
		return err
	}
	stranded, err := auth.WithoutPassword(r.Tx)
	r.done.Stranded = len(stranded)
	if err != nil {
		return err
	}
	if err := r.PutHead(found.State); err != nil {
		return err
	}
	return r.clearRemembered()
}

// inventoryMerged verifies the log as the database now has it.
func (r *restore) inventoryMerged(goal evidence.Tree) (found inventory.Inventory, records *integrity.Records, err error) {
	// A loss beyond the source's end is one that this server wrote itself.
	verifier, err := evidence.NewHeadVerifier(r.Key, goal, evidence.Options{Now: r.options.Now, AnyLoss: true})
	if err != nil {
		return found, nil, err
	}
	records, listed := new(integrity.Records), map[evidence.Hash]bool{}
	found, err = inventory.Take(verifier, r.Entries(0, goal.Size), inventory.Options{Now: r.options.Now,
		FindErased: true, Each: func(c *evidence.Checked) error {
			records.Note(c)
			for _, file := range c.Attachments {
				listed[file.SHA256] = true
			}
			return nil
		}})
	if _, failed := errors.AsType[*evidence.Failure](err); failed {
		return found, nil, fmt.Errorf("the database's entries beyond the source's do not verify: "+
			"restore from a newer source, or give them up with --discard-rest. %w", err)
	}
	for _, file := range found.Files {
		delete(listed, file.SHA256)
	}
	r.released = slices.Collect(maps.Keys(listed))
	return found, records, err
}

func (r *restore) mendFiles(found inventory.Inventory) error {
	for _, gap := range found.Withheld {
		r.done.Gaps = append(r.done.Gaps, integrity.Withheld(gap))
	}
	held := blob.Opener(r.writer.Files, r.tenant)
	for _, file := range found.Files {
		if file.Copy(io.Discard, held) == nil {
			continue
		}
		var content bytes.Buffer
		err := file.Copy(&content, r.Source.Attachment)
		if failure, failed := errors.AsType[*evidence.Failure](err); failed {
			if !found.Lost(file.SHA256) {
				r.done.Gaps = append(r.done.Gaps, failure.Message)
			}
			continue
		} else if err != nil {
			return err
		}
		if _, err := r.writer.Files.Put(r.tenant, file.Name, &content); err != nil {
			return err
		}
		r.done.Files++
	}
	if gaps := r.done.Gaps; len(gaps) > 0 && !r.Incomplete {
		return &evidence.Failure{Fault: evidence.Withheld, Seq: evidence.NoSeq, Message: fmt.Sprintf(
			"%s Gaps in all: %d. Use a source that has them, or go on without them with --incomplete.", gaps[0], len(gaps))}
	}
	return nil
}
