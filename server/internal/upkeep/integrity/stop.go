package integrity

import (
	"context"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"unicode"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// A Listener hears the checkpoints that replicas show before they sign in.
type Listener struct {
	Checker Checker
	// alerted holds the tenants about which the operator has been sent an email, so that no stranger can send many.
	alerted sync.Map
}

// Hear compares a replica's checkpoint with the firm's log, and refuses if that has stopped its writes.
// It answers alike for a checkpoint that is held, one that is not the firm's, and a firm that does not exist.
func (l *Listener) Hear(ctx context.Context, held api.Held) error {
	checkpoint, err := evidence.ParseCheckpoint([]byte(held.Checkpoint))
	if err != nil {
		return refusal.Field("checkpoint", "%v", err)
	} else if strings.ContainsFunc(held.Holder, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return refusal.Field("holder", "A holder's name is one line of text.")
	}
	db := l.Checker.Writer.Store
	tenant, err := db.TenantBySlug(ctx, held.Firm)
	if err != nil || tenant == uuid.Nil {
		return err
	}
	verdict, err := db.Confront(ctx, tenant, checkpoint, fmt.Sprintf("a replica that calls itself %q", held.Holder))
	switch {
	case err == nil && verdict == store.Lacked:
		return store.StopRefusal(&checkpoint.Size)
	case err == nil && verdict == store.LackedOldKey:
		l.alert(ctx, tenant, held.Firm, checkpoint)
	}
	return err
}

func (l *Listener) alert(ctx context.Context, tenant uuid.UUID, slug string, c evidence.Checkpoint) {
	if l.Checker.Alert == nil || l.Checker.Operator == "" {
		return
	}
	if _, told := l.alerted.LoadOrStore(tenant, true); told {
		return
	}
	text := fmt.Sprintf("Someone has shown the server a checkpoint of %s entries that the log of %s does not hold. "+
		"It is signed by one of the firm's keys that is not in force, so writes go on. Either that key has leaked, "+
		"or the database was restored from an older backup before the key was changed.\n\n%s",
		evidence.Number(c.Size), slug, c.Note)
	err := l.Checker.Alert(ctx, []string{l.Checker.Operator}, "Counterfoil: a checkpoint under an old key: "+slug, text)
	if err != nil {
		l.alerted.Delete(tenant)
		slog.Error("checkpoint under an old key not emailed", "tenant", tenant, "error", err)
	}
}

// stopIfForked stops the firm's writes if its log, though genuine, has grown past a checkpoint that it does
// not hold. The check before each write goes by sizes, and so cannot see that.
func (c Checker) stopIfForked(ctx context.Context, r *Report) {
	if r.unheld.Size > 0 && r.unheld.Size <= r.Entries && !r.Stopped {
		r.Stopped = c.Writer.Store.StopIfLacking(ctx, r.Tenant, r.unheld)
	}
}

// noteStops returns the checkpoints that stopped the firm.
func (r *Report) noteStops(tx *store.Tx) (shown []evidence.Checkpoint, err error) {
	r.stops, err = tx.Stops()
	r.Stopped = len(r.stops) > 0
	for _, stop := range r.stops {
		if stop.Checkpoint.Size > 0 {
			shown = append(shown, stop.Checkpoint)
		}
	}
	return shown, err
}

// NextSteps tells the operator how to bring back a firm that has gone back in time. It is empty for any other.
// It may name a computer, so unlike a finding it is not stored.
func (r *Report) NextSteps() (lines []string) {
	command := func(format string) string { return "    counterfoil-server " + fmt.Sprintf(format, r.Firm) }
	if r.unheld.Size == 0 {
		if !r.Stopped {
			return nil
		}
		return []string{
			"Writes are stopped. Have the newest laptop sync, and run check again. If it still passes:",
			command("resume-writes %s"),
		}
	}
	holder := "the durable copy, or the newest laptop"
	for _, stop := range r.stops {
		if stop.Checkpoint.Root == r.unheld.Root && stop.Holder != store.KeptByServer {
			holder = stop.Holder
		}
	}
	return []string{
		fmt.Sprintf("Look for the log of %s entries in %s.", evidence.Number(r.unheld.Size), holder),
		"On a laptop, counterfoil export --replica DIR --out pack.zip saves it. Leave out --pack for the durable copy:",
		command("restore %s --key KEY --pack pack.zip"),
		`If restore finds two histories, see "A fork" in recovery.md. If nobody has the entries:`,
		command("admit-loss %s --reason REASON"),
	}
}
