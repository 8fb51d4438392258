package recovery

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/blob"
	"example.com/counterfoil/server/internal/core/inventory"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/upkeep/durable"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// An Admission asks for a log.loss of all that a tenant's log is found to lack.
type Admission struct {
	Tenant uuid.UUID
	Reason string
	// Seen are checkpoints that others hold, which the server may have forgotten signing.
	Seen []evidence.Checkpoint
	// DryRun only says what would be admitted.
	DryRun bool
}

// Admitted is a loss, and the key that is in force after it.
type Admitted struct {
	evidence.Loss
	Key evidence.Key
}

// ErrNothingLost is returned for a log that lacks nothing.
var ErrNothingLost = errors.New("nothing is missing from this firm's log, so there is no loss to admit")

const maxReason = 2000

// Admit appends the loss. If the log falls short of a checkpoint, that is abandoned,
// and the log moves to a new key and origin.
func Admit(ctx context.Context, writer *write.Writer, copied *durable.Copy, a Admission) (done Admitted, err error) {
	if strings.TrimSpace(a.Reason) == "" || len(a.Reason) > maxReason || !utf8.ValidString(a.Reason) ||
		strings.ContainsFunc(a.Reason, unicode.IsControl) {
		return done, refusal.Field("reason", "A loss needs a reason: one line of up to 2,000 bytes.")
	}
	err = writer.Store.AppendDespiteLoss(ctx, a.Tenant, func(tx *store.LogTx) error {
		if done.Loss, err = gaps(writer, tx); err != nil {
			return err
		}
		if done.Abandoned, err = furthest(ctx, writer, copied, tx, a.Seen); err != nil {
			return err
		}
		done.Seq, done.Reason = tx.Head.Tree.Size, a.Reason
		facts := evidence.LogFacts{
			Reason: a.Reason, Checkpoint: string(done.Abandoned.Note),
			Ranges: done.Ranges, Attachments: done.Attachments,
		}
		switch {
		case facts.Checkpoint == "" && facts.Ranges == nil && facts.Attachments == nil:
			return ErrNothingLost
		case a.DryRun:
		case facts.Checkpoint == "":
			_, err = tx.AppendLog(evidence.ActionLoss, store.System, facts)
		default:
			_, err = tx.Rotate(evidence.ActionLoss, store.System, evidence.OriginAfter(done.Abandoned.Origin), facts)
		}
		done.Key = tx.Head.Key
		return err
	})
	if err != nil || a.DryRun {
		return done, err
	}
	return done, writer.Notary.Sign(ctx, a.Tenant, nil)
}

// gaps returns the parts and files that are gone. A loss cannot excuse what was changed.
func gaps(writer *write.Writer, tx *store.LogTx) (loss evidence.Loss, err error) {
	const notALoss = "a change is not a loss, and must be mended with restore first. %w"
	verifier, err := evidence.NewHeadVerifier(tx.Head.Key, tx.Head.Tree, evidence.Options{Now: tx.Now(), AnyLoss: true})
	if err != nil {
		return loss, err
	}
	found, err := inventory.Take(verifier, tx.Entries(0, tx.Head.Tree.Size), inventory.Options{Now: tx.Now()})
	if _, failed := errors.AsType[*evidence.Failure](err); failed {
		return loss, fmt.Errorf(notALoss, err)
	} else if err != nil {
		return loss, err
	}
	loss.Ranges = found.Withheld
	bad, err := found.CheckFiles(blob.Opener(writer.Files, tx.Scope.Tenant))
	for _, file := range bad {
		if file.Fault != evidence.Withheld {
			return loss, fmt.Errorf(notALoss, file.Failure)
		}
		loss.Attachments = append(loss.Attachments, file.SHA256)
	}
	return loss, err
}

// furthest returns the newest checkpoint that the head falls short of, if there is
// one. It refuses to give up entries that the durable copy could bring back.
func furthest(
	ctx context.Context, writer *write.Writer, copied *durable.Copy, tx *store.LogTx, seen []evidence.Checkpoint,
) (none evidence.Checkpoint, err error) {
	head := &tx.Head
	for _, checkpoint := range seen {
		if err := checkpoint.SignedBy(head.Key); err != nil {
			return none, err
		}
	}
	known, err := writer.Store.Keys.AllSigned(head.Tenant)
	if err != nil {
		return none, err
	}
	if log, err := copied.Read(ctx, head.Tenant); err == nil {
		checkpoint, _ := log.Checkpoint()
		known = append(known, checkpoint)
		if head.Behind(checkpoint) {
			if _, err := log.Inventory(head.Key, inventory.Options{Now: tx.Now()}); err == nil {
				return none, fmt.Errorf("the durable copy holds %s entries, and they verify: restore from it first",
					evidence.Number(checkpoint.Size))
			}
		}
	} else if !errors.Is(err, durable.ErrEmpty) {
		return none, fmt.Errorf("the durable copy may hold what is missing, and cannot be read: %w", err)
	}
	known = slices.DeleteFunc(append(known, seen...), func(c evidence.Checkpoint) bool { return !head.Behind(c) })
	if len(known) == 0 {
		return none, nil
	}
	return slices.MaxFunc(known, func(a, b evidence.Checkpoint) int {
		return cmp.Or(cmp.Compare(evidence.Generation(a.Origin), evidence.Generation(b.Origin)), cmp.Compare(a.Size, b.Size))
	}), nil
}
