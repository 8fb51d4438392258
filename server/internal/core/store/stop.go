package store

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Stop is a reason why a firm takes no writes. Any entry would fork a log that has gone back in time.
type Stop struct {
	At time.Time
	// Checkpoint is one that the log was found to lack, and Holder is who has it, on their own word.
	// Both are zero for a restored backup, and for the operator's own stop.
	Checkpoint evidence.Checkpoint
	Holder     string
	// Remembered means that the key folder knew of as long a log, and so did not go back with the database.
	Remembered bool
}

// selectStop gives NULL unless the firm is stopped, and otherwise the size of the longest checkpoint that stopped it.
const selectStop = `(SELECT max(size) FROM stops)`

// Stops returns the firm's stops, those of the longest checkpoints first.
func (t *Tx) Stops() ([]Stop, error) {
	rows := t.Query(`SELECT at, checkpoint, holder, remembered FROM stops ORDER BY size DESC`)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (stop Stop, err error) {
		var note []byte
		err = row.Scan(&stop.At, &note, &stop.Holder, &stop.Remembered)
		stop.Checkpoint, _ = evidence.ParseCheckpoint(note) // One that cannot be read still stops the firm.
		return stop, err
	})
}

// AddStop stops the firm's writes. A new checkpoint also brings the next integrity check forward.
func (t *Tx) AddStop(stop Stop) error {
	c := stop.Checkpoint
	added, err := t.Exec(`INSERT INTO stops VALUES ($1, NULL, $2, $3, $4, coalesce($5::bytea, ''), $6, $7)
		ON CONFLICT DO NOTHING`, t.Scope.Tenant, stop.At, c.Size, c.Root[:], c.Note, stop.Holder, stop.Remembered)
	if err == nil && added > 0 && c.Size > 0 {
		_, err = t.Exec(`UPDATE integrity_checks SET suspect = true`)
	}
	if err != nil {
		return fmt.Errorf("stop the firm's writes: %w", err)
	}
	return nil
}

// StopWrites stops the firm's writes on every server, once any that is under way has ended.
func (s *Store) StopWrites(ctx context.Context, tenant uuid.UUID) error {
	return s.Run(ctx, Firm(tenant), func(tx *Tx) error {
		if err := tx.lockHead(); err != nil {
			return err
		}
		return tx.AddStop(Stop{At: s.Now()})
	})
}

// ClearStops lets the firm write again.
func (t *Tx) ClearStops() error {
	_, err := t.Exec(`DELETE FROM stops`)
	return err
}

// ClearStops also lets this transaction append.
func (t *LogTx) ClearStops() error {
	t.Head.stoppedBy = nil
	return t.Tx.ClearStops()
}

func (t *Tx) lockHead() error {
	_, err := t.Exec(`SELECT FROM log_heads FOR UPDATE`)
	return err
}

// Stopped returns the refusal for a firm whose writes are stopped, or nil.
func (h *Head) Stopped() error { return StopRefusal(h.stoppedBy) }

// StopRefusal explains a stop by a checkpoint of the given size, or by none if that is 0. For nil it returns nil.
func StopRefusal(size *int64) error {
	switch {
	case size == nil:
		return nil
	case *size == 0:
		return refusal.New(refusal.Unavailable, "This firm's writes are stopped, as they are after a restore from a "+
			"backup, until the server's operator resumes them. If you hold a copy of its log, keep it: it may be newer.")
	}
	return refusal.New(refusal.LogIntegrity, "The server signed a log of %s entries that its database did not hold. "+
		"The cause may be a restore from an older backup. This firm's writes are stopped until its operator "+
		"resumes them. Keep your own copy, and export a pack of it for the operator, who can restore from that.",
		evidence.Number(*size))
}

// takingEvidence are the acts by which a user gets at the log. They go on during a stop.
var takingEvidence = []string{
	record.ActionSignIn, record.ActionSignInFailed, record.ActionSignOut, evidence.ActionStepUp,
	record.ActionStepUpFailed, record.ActionEnrolReplica, record.ActionSync, evidence.ActionExport,
}

// passStop stands in for appending while the firm is stopped. What may go on is told to the server's own log.
func (t *LogTx) passStop(d Draft) error {
	// An AR's slice is whole only if it ends with the entry of its own export.
	slice := d.action == evidence.ActionExport && d.subject.ar != uuid.Nil
	if slice || !slices.Contains(takingEvidence, d.action) {
		return t.Head.Stopped()
	}
	slog.Warn("not in the firm's log, whose writes are stopped",
		"tenant", t.Scope.Tenant, "action", d.action, "user", d.author.ID)
	return nil
}

var errUnloggedStepUp = refusal.New(refusal.StepUpRequired,
	"That step-up was made while the firm's writes were stopped. Step up again.")
