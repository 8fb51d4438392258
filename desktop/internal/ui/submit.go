package ui

import (
	"context"
	"errors"
	"fmt"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/desktop/internal/workspace"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// A submission is a write on its way from a dialog to the verified replica.
type submission struct {
	*session
	from  *modal
	write workspace.Write
	// done runs once the dialog has closed and the pages show the write. refused
	// runs instead if it failed, with the dialog still open.
	done    func(client.Receipt)
	refused func(error)
}

// submit sends a write, asking for a step-up, or a sign-in, only if it needs one.
func (s *session) submit(from *modal, write workspace.Write, done func(client.Receipt), refused func(error)) {
	(&submission{s, from, write, done, refused}).attempt(from, nil)
}

// attempt runs under the dialog m: the form itself, or the step-up above it.
func (sub *submission) attempt(m *modal, typed *workspace.Credentials) {
	var receipt client.Receipt
	m.run(func(ctx context.Context, _ replica.Progress) (err error) {
		receipt, err = sub.ws.Do(ctx, sub.write, typed)
		return err
	}, func(err error) {
		switch code := refusal.Of(err).Code; {
		case err == nil:
			m.hold(true)
			sub.synced(nil, func() {
				if sub.from.close(); sub.view != nil {
					sub.done(receipt)
				}
			})
		case errors.Is(err, workspace.ErrUnconfirmed):
			sub.from.close()
			sub.sync(false)
			sub.tell("Saved, but not yet verified", sub.explain(err)+" Do not make it again: it will appear after the next sync.")
		case errors.Is(err, workspace.ErrStepUp):
			sub.stepUp()
		case m != sub.from && (code == refusal.BadCredentials || code == refusal.CodeUsed || code == refusal.LockedOut || code == refusal.RateLimited):
			m.fail(err)
		default:
			if m != sub.from {
				m.close()
			}
			sub.fail(err)
		}
	})
}

func (sub *submission) fail(err error) {
	switch {
	case workspace.NeedsSignIn(err):
		sub.signIn(func() { sub.attempt(sub.from, nil) })
	case errors.Is(err, client.ErrOffline):
		sub.refused(fmt.Errorf("%w. What you typed is kept, and it is safe to try again", err))
	default:
		sub.refused(err)
	}
}

func (sub *submission) stepUp() {
	typed := newCredentials()
	why := look.Notice(view.Neutral, "Every change needs your password and a fresh code. This step-up is good for five minutes of ordinary changes.")
	if action := sub.write.Terminal; action != nil {
		why = look.Notice(view.Warn, "“"+action.Label+"” cannot be undone, so it takes a step-up of its own.")
	}
	sub.ask("Confirm that it is you", 520, look.Column(look.Inset(2, 4, why), typed.object()), "Confirm", func(m *modal) {
		sub.attempt(m, new(typed.take()))
	})
}
