package retention

import (
	"context"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// SetHold stops all deletion for the tenant, and returns the entry that says so.
func (s Sweeper) SetHold(ctx context.Context, tenant uuid.UUID, reason string) (seq int64, err error) {
	return s.hold(ctx, tenant, record.ActionHold, reason)
}

// LiftHold lets deletion go on, and returns the entry that says so.
func (s Sweeper) LiftHold(ctx context.Context, tenant uuid.UUID, reason string) (seq int64, err error) {
	return s.hold(ctx, tenant, record.ActionLiftHold, reason)
}

func (s Sweeper) hold(ctx context.Context, tenant uuid.UUID, action, reason string) (seq int64, err error) {
	reason = strings.TrimSpace(reason)
	if reason == "" {
		return 0, refusal.Field("reason", "Give a reason, for the firm's log.")
	}
	err = s.Writer.Notary.SignAfter(ctx, tenant, func(tx *store.LogTx) error {
		switch held, err := tx.OnHold(); {
		case err != nil:
			return err
		case held && action == record.ActionHold:
			return refusal.New(refusal.IllegalTransition, "This firm is already under a legal hold.")
		case !held && action == record.ActionLiftHold:
			return refusal.New(refusal.IllegalTransition, "This firm is under no legal hold.")
		}
		seq, err = tx.AppendLog(action, store.System, evidence.LogFacts{Reason: reason})
		return err
	}, nil)
	return seq, err
}
