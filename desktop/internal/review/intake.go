package review

import (
	"context"
	"time"

	"example.com/counterfoil/desktop/internal/intake"
	"example.com/counterfoil/sync/replica"
)

// ReadFirstDelivery reads a firm's files, for [StartIntake] to seal.
func ReadFirstDelivery(ctx context.Context, h intake.Handover, progress replica.Progress) (*intake.Draft, error) {
	return intake.Prepare(ctx, nil, h, time.Now(), progress)
}

// StartIntake makes a replica in dir, and the key that seals it. If it fails or is killed, there is no replica.
func StartIntake(ctx context.Context, dir, passphrase string, first *intake.Draft, progress replica.Progress) (*Review, error) {
	return begin(dir, passphrase, func() (*replica.Replica, error) {
		return replica.CreateOwn(dir, passphrase, first.Tenant(), func(r *replica.Replica) error {
			return first.Seal(ctx, r, progress)
		})
	})
}

// ReadDelivery reads more of the firm's files beside those that are held, for [Review.SealDelivery].
func (r *Review) ReadDelivery(ctx context.Context, h intake.Handover, progress replica.Progress) (*intake.Draft, error) {
	if !r.Replica.State().Own {
		return nil, intake.ErrNotOwn
	}
	latest, err := r.View("")
	if err != nil {
		return nil, err
	}
	// The reviewer's key must never extend a log that has not been verified.
	if _, err := r.Verified(ctx, latest, progress); err != nil {
		return nil, err
	}
	h.Skip = r.Dir()
	return intake.Prepare(ctx, latest, h, r.Replica.Now(), progress)
}

// SealDelivery adds a later delivery, all of it or none.
func (r *Review) SealDelivery(ctx context.Context, d *intake.Draft, progress replica.Progress) error {
	return d.Seal(ctx, r.Replica, progress)
}
