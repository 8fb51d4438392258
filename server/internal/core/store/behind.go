package store

import (
	"context"
	"log/slog"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// Behind reports whether the head cannot be a continuation of the checkpoint, going
// by sizes alone. One that the log has since abandoned does not count.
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
// too, are compared until they have once agreed.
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
	if s.Copied != nil {
		copied, err := s.Copied(ctx, h)
		if err != nil {
			slog.Warn("the durable copy could not be asked how far the log had got", "tenant", h.Tenant, "error", err)
		}
		known = append(known, copied)
	}
	for _, checkpoint := range known {
		if h.Behind(checkpoint) {
			return RolledBack(h, checkpoint)
		}
	}
	s.upToDate.Store(h.Tenant, true)
	return nil
}

// AppendDespiteLoss is like [Store.Append], but takes a head that is behind a signed
// checkpoint. It is only for admitting that.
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

// Incident returns what to tell the firm's users while its integrity check is failing, or "".
func (s *Store) Incident(ctx context.Context, tenant uuid.UUID) (summary string, err error) {
	err = s.Run(ctx, Firm(tenant), func(tx *Tx) error {
		return tx.QueryRow(`SELECT coalesce((SELECT summary FROM incidents WHERE closed_at IS NULL), '')`).Scan(&summary)
	})
	return summary, err
}
