package write

import (
	"context"
	"errors"
	"io"

	"example.com/counterfoil/server/internal/core/blob"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/notary"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
)

// Sync hands send a signed checkpoint and the entries from a seq up to it, from
// one snapshot. It is logged unless it would deliver nothing but other access
// events and timestamps, so idle laptops do not grow the log.
func (w *Writer) Sync(
	ctx context.Context, c *auth.Caller, replica uuid.UUID, from int64,
	send func(evidence.Checkpoint, evidence.Entries) error,
) error {
	logIfNews := func(tx *store.LogTx) error {
		// The laptop would record for good that the server was behind, when the operator is already mending that.
		if stopped := tx.Head.Stopped(); stopped != nil && from > tx.Head.Tree.Size {
			return stopped
		}
		idle, err := tx.OnlyAccessFrom(from)
		if err == nil && !idle {
			_, err = tx.Append(store.AccessEntry(record.ActionSync, c.Author,
				record.Facts{Replica: replica.String(), From: &from}))
		}
		return err
	}
	return w.Notary.SignAfterAccess(ctx, c.Tenant, logIfNews, func(signed notary.Signed) error {
		return send(signed.Checkpoint, signed.Entries(from, signed.Checkpoint.Size))
	})
}

// Export logs the export and writes a pack that ends with that entry: the whole
// log or, for an AR user, the AR's slice. begin is called once nothing can be refused.
func (w *Writer) Export(ctx context.Context, c *auth.Caller, stepUp string, begin func(evidence.Checkpoint) io.Writer) error {
	logExport := func(tx *store.LogTx) error {
		return w.act(tx, c, stepUp, func() (store.Draft, error) {
			return store.AccessEntry(evidence.ActionExport, c.Author, record.Facts{}), w.Guard.CountExport(tx, c)
		})
	}
	var sent *api.Export
	err := w.Notary.SignAfter(ctx, c.Tenant, logExport, func(signed notary.Signed) (err error) {
		contents := pack.Contents{
			Key: signed.Key, Checkpoint: signed.Checkpoint, Entries: signed.Entries(0, signed.Checkpoint.Size),
			Attachment: blob.Opener(w.Files, c.Tenant),
		}
		if c.Role == record.ARUser {
			contents.Entries = signed.Slice(c.ARID, signed.Checkpoint.Size)
			if contents.Proofs, err = prove(signed, contents.Entries); err != nil {
				return err
			}
		}
		sent, err = w.writePack(begin(signed.Checkpoint), c, contents)
		return err
	})
	if sent != nil {
		err = errors.Join(err, w.recordExport(ctx, c, sent))
	}
	return w.logRefusal(ctx, c, record.Facts{Action: evidence.ActionExport}, err)
}

func prove(signed notary.Signed, slice evidence.Entries) ([]evidence.Inclusion, error) {
	var seqs []int64
	for entry, err := range slice {
		if err != nil {
			return nil, err
		}
		event, err := evidence.ParseEvent(entry.Event)
		if err != nil {
			return nil, err
		}
		seqs = append(seqs, event.Seq)
	}
	prover, err := evidence.NewProver(signed.Checkpoint.Size, seqs)
	if err != nil {
		return nil, err
	}
	for hash, err := range signed.Hashes(0, signed.Checkpoint.Size) {
		if err != nil {
			return nil, err
		}
		prover.Append(hash)
	}
	proofs := make([]evidence.Inclusion, len(seqs))
	for i, seq := range seqs {
		if proofs[i], err = prover.Inclusion(seq); err != nil {
			return nil, err
		}
	}
	return proofs, nil
}
