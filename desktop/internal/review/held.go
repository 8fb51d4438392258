package review

import (
	"context"
	"errors"
	"time"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

const showLimit = 10 * time.Second

// showCheckpoint shows the server the newest checkpoint held here. A server that has gone back in time then
// stops the firm's writes, before a sign-in or a step-up from this laptop can fork its log.
//
// The answer is not needed. A server of release 0.1 has no such route, and one that has stopped says so to what follows.
func (r *Review) showCheckpoint(ctx context.Context, c *client.Client) {
	state := r.Replica.State()
	if state.Size() == 0 {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, showLimit)
	defer cancel()
	_ = c.ShowHeld(ctx, api.Held{
		Firm: state.Settings.Account.Firm, Checkpoint: string(state.Checkpoint.Note), Holder: replicaName(),
	})
}

// mayHaveGoneBack reports whether a sync ended as one does against a database that was restored.
func mayHaveGoneBack(err error) bool {
	if judged, ok := errors.AsType[*replica.StatusError](err); ok {
		return judged.Status == replica.Behind || judged.Status == replica.Diverged
	}
	code := refusal.Of(err).Code
	return NeedsSignIn(err) || code == refusal.Unavailable || code == refusal.LogIntegrity
}
