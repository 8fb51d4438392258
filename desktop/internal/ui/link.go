package ui

import (
	"context"
	"errors"
	"time"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/workspace"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// A link is how the last sync left the window with its server.
type link struct {
	tried bool
	err   error
	// stop, while a sync runs, cancels it; done and total are its progress.
	stop        func()
	done, total int64
}

// fetching reports whether a sync is running, and has entries to bring.
func (l link) fetching() bool { return l.stop != nil && l.total > 0 }

func (l link) offline() bool {
	return errors.Is(l.err, client.ErrOffline) || errors.Is(l.err, context.Canceled)
}

// trouble is any error but the everyday ones, and those that the replica's status explains.
func (l link) trouble() error {
	if _, judged := errors.AsType[*replica.StatusError](l.err); judged || l.offline() || workspace.NeedsSignIn(l.err) || errors.Is(l.err, replica.ErrDamaged) {
		return nil
	}
	return l.err
}

// linkWord says where the window stands with its server, in a word or two.
func (s *session) linkWord() string {
	switch {
	case !s.ws.HasServer():
		return "from a pack"
	case !s.link.tried:
		return "connecting"
	case workspace.NeedsSignIn(s.link.err):
		return "signed out"
	case s.link.offline():
		return "offline"
	case s.link.err != nil:
		return "not syncing"
	}
	return "online"
}

// whyNoWrites says why write buttons are disabled, or returns "".
func (s *session) whyNoWrites() string {
	switch {
	case s.asOf != "":
		return "You are looking at a past date. Go back to today to make changes."
	case workspace.NeedsSignIn(s.link.err):
		return "You are signed out. Sign in to make changes."
	case s.link.offline():
		return "You are offline. Changes need the server."
	case s.link.err != nil:
		return "The replica cannot sync, so no change could be verified."
	}
	return ""
}

// writer returns the user, as the latest records have them, if they are one who ever writes.
func (s *session) writer() (record.Actor, bool) {
	if s.latest == nil {
		return record.Actor{}, false
	}
	actor := s.latest.Actor()
	return actor, actor.Role == record.Admin || actor.Role == record.Officer
}

// sync runs one, unless one is running. asked means that the user wants it, and is there to sign in.
func (s *session) sync(asked bool) {
	if !s.ws.HasServer() || s.link.stop != nil {
		return
	}
	progress := func(done, total int64) {
		s.post(func() {
			s.link.done, s.link.total = done, total
			s.frame.update()
		})
	}
	s.link.stop = s.background(func(ctx context.Context) error { return s.ws.Sync(ctx, progress) }, func(err error) {
		s.link.stop = nil
		s.synced(err, nil)
		switch {
		case !asked:
		case workspace.NeedsSignIn(err):
			s.signIn(nil)
		case s.link.offline():
			s.announce(s.explain(err))
		case err == nil:
			s.announce("Up to date.")
		}
	})
	s.frame.update()
}

// synced takes in the outcome of a sync, redraws what it changed, and calls then, if there is one.
func (s *session) synced(err error, then func()) {
	before, now := s.linkWord(), s.ws.Replica.State()
	s.link = link{tried: true, err: err, stop: s.link.stop}
	if v := s.latest; v == nil || then != nil || v.State.Size() != now.Size() || v.State.Status != now.Status ||
		v.State.Settings.Account.Ended != now.Settings.Account.Ended || day.Of(v.Now) != day.Of(time.Now()) && err == nil {
		s.reload(then)
	} else if s.linkWord() != before && (before != "connecting" || err != nil) {
		s.refresh()
	}
	s.frame.update()
}

// credentials are the two fields of a sign-in or a step-up.
type credentials struct{ password, code *look.Entry }

func newCredentials() credentials { return credentials{look.NewPassword(), look.NewEntry("", "")} }

func (c credentials) object() fyne.CanvasObject {
	return sideBySide(labelled("Password", c.password, ""), labelled("Code", c.code, "From your authenticator. Each works once."))
}

// take returns what was typed, and clears the code, which cannot be used again.
func (c credentials) take() workspace.Credentials {
	defer c.code.SetText("")
	return workspace.Credentials{Password: c.password.Text, Code: c.code.Text}
}

// signIn starts a new session, and then syncs or, if there is one, calls then.
func (s *session) signIn(then func()) {
	typed, account := newCredentials(), s.ws.Replica.State().Settings.Account
	s.ask("Sign in again", 520, look.Column(look.Muted("As "+account.Email+", at "+account.Server.URL+"."), typed.object()), "Sign in", func(m *modal) {
		given := typed.take()
		m.finish(func(ctx context.Context, _ replica.Progress) error { return s.ws.SignIn(ctx, given) }, func() {
			if s.sync(false); then != nil {
				then()
			}
		})
	})
}
