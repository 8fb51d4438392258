package store

import (
	"cmp"
	"context"
	"log/slog"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// Behind reports whether the head cannot be a continuation of the checkpoint, going
// by sizes alone. One that the log has since abandoned does not count. It reads nothing, and
// so misses a fork that has grown past the checkpoint. [Tx.Lacks] does not.
func (h *Head) Behind(c evidence.Checkpoint) bool {
	if theirs, ours := evidence.Generation(c.Origin), evidence.Generation(h.Key.Name()); theirs != ours {
		return theirs > ours
	}
	return c.Size > h.Tree.Size || c.Size == h.Tree.Size && !c.Matches(h.Tree)
}

// RolledBack is the refusal for a head that is behind a signed checkpoint.
func RolledBack(h *Head, c evidence.Checkpoint) error {
	slog.Error("log integrity failure", "tenant", h.Tenant, "how", "the database is behind a signed checkpoint",
		"size", h.Tree.Size, "signed", c.Size)
	return refusal.New(refusal.LogIntegrity,
		"The server's database holds %s entries, which do not reach the checkpoint of %s that it signed. "+
			"That is how a restore from an older backup looks. "+
			"It takes no writes, sign-ins or syncs until its operator restores the rest or admits the loss. "+
			"Keep your own copy: they can restore from a pack of it.", evidence.Number(h.Tree.Size), evidence.Number(c.Size))
}

// checkNotBehind refuses a head that is older than a signed checkpoint. The MAC cannot show that, since
// a head restored from a backup has a valid one. This instance's last checkpoint is compared on every
// call. Those of other instances and of the durable copy, which matter if the key folder was restored
// too, are compared until they have once agreed. A copy that does not answer stops no write, and is asked again.
func (s *Store) checkNotBehind(ctx context.Context, h *Head) error {
	signed, err := s.Keys.LastCheckpoint(h.Tenant)
	if err != nil {
		return err
	} else if h.Behind(signed) {
		return RolledBack(h, signed)
	}
	if _, agreed := s.upToDate.Load(h.Tenant); agreed {
		return nil
	}
	known, err := s.Keys.AllSigned(h.Tenant)
	if err != nil {
		return err
	}
	copied, answered := s.askCopy(ctx, h)
	for _, checkpoint := range append(known, copied) {
		if h.Behind(checkpoint) {
			return RolledBack(h, checkpoint)
		}
	}
	if answered {
		s.upToDate.Store(h.Tenant, true)
	}
	return nil
}

// askCopy returns how far the durable copy has got. After a failure it waits ten times as long as that
// took before it asks again, so that a store which hangs holds up few of the firm's writes.
func (s *Store) askCopy(ctx context.Context, h *Head) (copied evidence.Checkpoint, answered bool) {
	began := s.Now()
	if s.Copied == nil {
		return copied, true
	} else if next, failed := s.askCopyAt.Load(h.Tenant); failed && began.Before(next.(time.Time)) {
		return copied, false
	}
	copied, err := s.Copied(ctx, h)
	if err != nil {
		slog.Warn("the durable copy could not be asked how far the log had got", "tenant", h.Tenant, "error", err)
		s.askCopyAt.Store(h.Tenant, s.Now().Add(10*s.Now().Sub(began)))
	}
	return copied, err == nil
}

// AppendDespiteLoss is like [Store.Append], but takes a head that is behind a signed
// checkpoint, or is stopped. It is only for admitting a loss, and for clearing a stop.
func (s *Store) AppendDespiteLoss(ctx context.Context, tenant uuid.UUID, fn func(*LogTx) error) error {
	return s.Run(ctx, Firm(tenant), func(tx *Tx) error {
		head, err := s.readHead(tx, new(pgx.Batch), "FOR UPDATE", nil)
		if err != nil {
			return err
		}
		return s.appendWith(tx, head, fn)
	})
}

// RecheckIfTampered asks for an early integrity check of the tenant, if err says
// that its log failed one of the server's checks.
func (s *Store) RecheckIfTampered(ctx context.Context, tenant uuid.UUID, err error) {
	if refusal.Of(err).Code != refusal.LogIntegrity {
		return
	}
	err = s.Run(ctx, Firm(tenant), func(tx *Tx) error {
		_, err := tx.Exec(`UPDATE integrity_checks SET suspect = true WHERE ok AND NOT suspect`)
		return err
	})
	if err != nil {
		slog.Error("integrity check not brought forward", "tenant", tenant, "error", err)
	}
}

// Incident returns what to tell the firm's users while its integrity check is failing or its writes are stopped, or "".
func (s *Store) Incident(ctx context.Context, tenant uuid.UUID) (summary string, err error) {
	var stoppedBy *int64
	err = s.Run(ctx, Firm(tenant), func(tx *Tx) error {
		return tx.QueryRow(`SELECT coalesce((SELECT summary FROM incidents WHERE closed_at IS NULL), ''), `+selectStop).
			Scan(&summary, &stoppedBy)
	})
	return cmp.Or(summary, refusal.Of(StopRefusal(stoppedBy)).Message), err
}
