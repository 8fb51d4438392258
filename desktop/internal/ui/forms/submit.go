package forms

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
)

// A submission is a write, or a series of them, on its way from a dialog to the verified replica.
type submission struct {
	screen.Env
	form *window.Dialog
	// send runs in the background, under the dialog that it is given.
	send func(context.Context, *window.Dialog, *review.Credentials) (client.Receipt, error)
	// terminal is the action that cannot be undone, if there is one, and records how many it is taken on.
	terminal *record.Action
	records  int
	done     func(client.Receipt)
	refused  func(error)
}

// Submit sends a dialog's write, asking for a step-up, or a sign-in, only if it needs one. done runs once
// the dialog has closed and the pages show the write. If it fails, refused runs, with the dialog still open.
func Submit(env screen.Env, d *window.Dialog, write review.Write, done func(client.Receipt), refused func(error)) {
	s := &submission{Env: env, form: d, terminal: write.Terminal, records: 1, done: done, refused: refused}
	s.send = func(ctx context.Context, _ *window.Dialog, typed *review.Credentials) (client.Receipt, error) {
		return env.Review.Do(ctx, write, typed)
	}
	s.attempt(d, nil)
}

// submitSeries is [Submit] for a series that ends with the action last, and takes it on a number of records.
func submitSeries(
	env screen.Env, d *window.Dialog, series *review.Series, last *record.Action, records int, done func(), refused func(error),
) {
	s := &submission{Env: env, form: d, terminal: widget.If(last.Terminal, last, nil), records: records,
		done: func(client.Receipt) { done() }, refused: refused}
	s.send = func(ctx context.Context, under *window.Dialog, typed *review.Credentials) (client.Receipt, error) {
		return client.Receipt{}, env.Review.DoSeries(ctx, series, typed, under.Progress)
	}
	s.attempt(d, nil)
}

// wrongCredentials are the refusals after which a step-up's dialog stays open for another try.
var wrongCredentials = []refusal.Code{
	refusal.BadCredentials, refusal.CodeUsed, refusal.FactorRequired, refusal.LockedOut, refusal.RateLimited,
}

// attempt runs under the dialog d, which is the form itself or the step-up above it.
func (s *submission) attempt(d *window.Dialog, typed *review.Credentials) {
	do := func(ctx context.Context) (client.Receipt, error) { return s.send(ctx, d, typed) }
	window.Run(d, do, func(receipt client.Receipt, err error) {
		switch {
		case err == nil:
			d.SetBusy(true)
			s.Reload(func() { s.verified(receipt) })
		case errors.Is(err, review.ErrDiffers):
			s.form.Close()
			s.Reload(nil)
			s.Dialog("The server recorded something else", 560,
				widget.Notice(view.Bad, s.Explain(err)+" "+review.AfterDiffering))
		case errors.Is(err, review.ErrUnconfirmed):
			s.form.Close()
			s.Sync()
			why := widget.If(errors.Is(err, context.Canceled), review.ErrUnconfirmed, err)
			s.Tell("Saved, but not yet verified", s.Explain(why)+" Do not make it again: it will appear after a sync.")
		case errors.Is(err, review.ErrStepUp) && d != s.form:
			d.Fail(errors.New("the rest needs a further code"))
		case errors.Is(err, review.ErrStepUp):
			s.stepUp()
		case d == s.form:
			s.fail(err)
		case slices.Contains(wrongCredentials, refusal.Of(err).Code), errors.Is(err, review.ErrNoProof):
			d.Fail(err)
		default:
			d.Close()
			s.fail(err)
		}
	})
}

func (s *submission) verified(receipt client.Receipt) {
	s.form.Close()
	if s.Connection.Err != nil {
		s.Sync() // The server has just answered, so that error is out of date.
	}
	if s.View != nil {
		s.done(receipt)
	}
}

func (s *submission) fail(err error) {
	switch {
	case review.NeedsSignIn(err):
		SignIn(s.Env, func() { s.attempt(s.form, nil) })
	case errors.Is(err, context.Canceled):
		s.Sync()
		s.refused(errors.New("you stopped waiting, but the server may already have made the change. " +
			"If so, the list will show it. Sending it again from here cannot make it twice"))
	case errors.Is(err, client.ErrOffline):
		s.Sync() // The badge says what the last sync found.
		s.refused(fmt.Errorf("%w. What you typed is kept, and it is safe to try again", err))
	default:
		s.refused(err)
	}
}

func (s *submission) stepUp() {
	credentials := screen.NewCredentials()
	why := widget.Notice(view.Neutral, "Every change needs you to prove who you are. "+
		"This step-up is good for five minutes of ordinary changes.")
	if s.terminal != nil {
		covers := "so it takes a step-up of its own"
		if s.records > 1 {
			covers = fmt.Sprintf("and this step-up covers just the %d %s that you ticked, as you saw them",
				s.records, s.terminal.Kind().Nouns())
		}
		why = widget.Notice(view.Warn, "“"+s.terminal.Label+"” cannot be undone, "+covers+
			". It also renews your five minutes of ordinary changes.")
	}
	body := widget.Column(widget.Inset(2, 4, why), credentials.Object)
	credentials.Ask(s.Window, "Confirm that it is you", 520, body, "Confirm",
		func(d *window.Dialog, typed review.Credentials) {
			s.attempt(d, &typed)
		})
}

// SignIn starts a new session, syncs, and calls then, unless that is nil.
func SignIn(env screen.Env, then func()) {
	credentials, account := screen.NewCredentials(), env.Review.Replica.State().Settings.Account
	body := widget.Column(widget.Muted("As "+account.Email+", at "+account.Server.URL+"."), credentials.Object)
	credentials.Ask(env.Window, "Sign in again", 520, body, "Sign in",
		func(d *window.Dialog, typed review.Credentials) {
			d.Finish(func(ctx context.Context) error { return env.Review.SignIn(ctx, typed) }, func() {
				env.Sync()
				if then != nil {
					then()
				}
			})
		})
}

// Send submits a write that changes no record, and announces that it was done.
func Send(env screen.Env, d *window.Dialog, news string, write review.Write) {
	Submit(env, d, write, func(client.Receipt) { env.Announce(news) }, d.Fail)
}
