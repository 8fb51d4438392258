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

// Do sends a write, syncs, finds in the verified log just what the write asked for, and countersigns that.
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
	request, err := write.ask()
	if err != nil {
		return receipt, err
	}
	request.Key, request.From = write.Key, r.firstSent(write.Key)
	receipt, err = r.send(ctx, c, write, request, token)
	if refusal.Of(err).Code == refusal.StepUpRequired && typed == nil {
		r.keepStepUp("")
		return receipt, ErrStepUp
	} else if err != nil {
		return receipt, err
	}
	return receipt, r.confirm(ctx, c, request, receipt)
}

// send saves the request first, so that it can be countersigned even if this computer dies before the reply.
func (r *Review) send(
	ctx context.Context, c *client.Client, write Write, request asked, stepUp string,
) (receipt client.Receipt, err error) {
	var isNew bool
	err = r.withSigner(func(s *signer) error {
		// A key's own events are not countersigned, and revoking one should not enrol another.
		if request.Event.Key != "" {
			return nil
		}
		if err := s.enrol(ctx, c, stepUp); err != nil {
			return err
		}
		isNew, err = s.journal.save(savedRequest{request, r.Replica.Now()})
		return err
	})
	if err != nil {
		return receipt, err
	}
	receipt, err = write.Send(ctx, c, client.Authority{StepUp: stepUp, IdempotencyKey: write.Key})
	// A server that refuses a write and then makes it gets no signature. But an earlier sending may have got through.
	if code := refusal.Of(err).Code; isNew && code != "" && code != refusal.Unavailable && code != refusal.Internal {
		err = errors.Join(err, r.abandon(request))
	}
	return receipt, err
}

func (r *Review) abandon(request asked) error {
	return r.withSigner(func(s *signer) error { return s.journal.forget(request.id()) })
}

func (r *Review) confirm(ctx context.Context, c *client.Client, request asked, receipt client.Receipt) error {
	if err := r.pull(ctx, c, nil); err != nil {
		return fmt.Errorf("%w: %w", ErrUnconfirmed, err)
	}
	seqs, err := request.confirm(confirmation{r.Replica, receipt, r.Replica.State().Settings.Account.UserID, request.From})
	switch {
	case errors.Is(err, ErrDiffers):
		err = errors.Join(err, r.abandon(request))
	case err != nil:
		return fmt.Errorf("%w: %w", ErrUnconfirmed, err)
	}
	r.countersign(ctx, c, confirmed{string(request.id()): seqs})
	return err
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
