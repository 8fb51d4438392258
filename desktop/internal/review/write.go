package review

import (
	"context"
	"errors"
	"fmt"

	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
)

// ErrUnconfirmed wraps the error of a write that the server says it made, but
// that the replica has not yet seen. It must not be made again.
var ErrUnconfirmed = errors.New("the server accepted the change, but it is not yet in your verified copy")

// Do sends a write, syncs, and finds in the verified log just what the write asked for.
// With nil credentials it uses the step-up in hand, or returns [ErrStepUp].
func (r *Review) Do(ctx context.Context, write Write, typed *Credentials) (receipt client.Receipt, err error) {
	c, err := r.Client()
	if err != nil {
		return receipt, err
	}
	token, err := r.token(ctx, c, write, typed)
	if err != nil {
		return receipt, err
	}
	from := r.firstSent(write.Key)
	receipt, err = write.Send(ctx, c, client.Authority{StepUp: token, IdempotencyKey: write.Key})
	if refusal.Of(err).Code == refusal.StepUpRequired && typed == nil {
		r.keepStepUp("")
		return receipt, ErrStepUp
	} else if err != nil {
		return receipt, err
	}
	if err = r.Sync(ctx, nil); err == nil {
		err = write.confirm(confirmation{r.Replica, receipt, r.Replica.State().Settings.Account.UserID, from})
	}
	if err != nil {
		return receipt, fmt.Errorf("%w: %w", ErrUnconfirmed, err)
	}
	return receipt, nil
}

// firstSent returns where the replica ended when a write with this key was first sent.
func (r *Review) firstSent(key string) int64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	if _, sent := r.sentAt[key]; !sent {
		r.sentAt[key] = r.Replica.State().Size()
	}
	return r.sentAt[key]
}
