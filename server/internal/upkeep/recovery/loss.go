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
var ErrNothingLost = errors.New("nothing is missing from this firm's log, so there is no loss to admit. " +
	"If a laptop holds another history, have it sync, or give its diverged-ours.checkpoint with --checkpoint")

const maxReason = 2000

// Admit appends the loss. If the log lacks a checkpoint, that is abandoned, and the log
// moves to a new key and origin. Either way it clears any stop, since it is a write.
func Admit(ctx context.Context, writer *write.Writer, copied *durable.Copy, a Admission) (done Admitted, err error) {
	if strings.TrimSpace(a.Reason) == "" || len(a.Reason) > maxReason || !utf8.ValidString(a.Reason) ||
		strings.ContainsFunc(a.Reason, unicode.IsControl) {
		return done, refusal.Field("reason", "A loss needs a reason: one line of up to 2,000 bytes.")
	}
	err = writer.Store.AppendDespiteLoss(ctx, a.Tenant, func(tx *store.LogTx) error {
		if done.Loss, err = gaps(writer, tx); err != nil {
			return err
		}
		if done.Abandoned, err = furthest(ctx, writer.Store, copied, tx, a.Seen); err != nil {
			return err
		}
		done.Seq, done.Reason = tx.Head.Tree.Size, a.Reason
		facts := evidence.LogFacts{
			Reason: a.Reason, Checkpoint: string(done.Abandoned.Note),
			Ranges: done.Ranges, Attachments: done.Attachments,
		}
		if facts.Checkpoint == "" && facts.Ranges == nil && facts.Attachments == nil {
			return ErrNothingLost
		} else if !a.DryRun {
			err = appendLoss(tx, done.Abandoned, facts)
		}
		done.Key = tx.Head.Key
		return err
	})
	if err != nil || a.DryRun {
		return done, err
	}
	return done, writer.Notary.Sign(ctx, a.Tenant, nil)
}

func appendLoss(tx *store.LogTx, abandoned evidence.Checkpoint, facts evidence.LogFacts) error {
	if err := clearStops(tx); err != nil {
		return err
	}
	if abandoned.Size == 0 {
		_, err := tx.AppendLog(evidence.ActionLoss, store.System, facts)
		return err
	}
	_, err := tx.Rotate(evidence.ActionLoss, store.System, evidence.OriginAfter(abandoned.Origin), facts)
	return err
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

// furthest returns the newest checkpoint that the log lacks, if there is one.
func furthest(
	ctx context.Context, db *store.Store, copied *durable.Copy, tx *store.LogTx, seen []evidence.Checkpoint,
) (none evidence.Checkpoint, err error) {
	for _, checkpoint := range seen {
		if ours, err := db.Keys.Signed(tx.Scope.Tenant, checkpoint); err != nil || !ours {
			return none, cmp.Or(err, checkpoint.SignedBy(tx.Head.Key))
		}
	}
	known, log, err := ownCheckpoints(ctx, db, copied, tx.Scope.Tenant)
	if err == nil && log != nil {
		err = refuseIfRestorable(log, tx)
	}
	if err != nil {
		return none, err
	}
	shown, err := shownCheckpoints(db, tx)
	if err != nil {
		return none, err
	}
	return longestLacked(tx, slices.Concat(known, shown, seen))
}
