package ui

import (
	"context"
	"time"

	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/shared/day"
)

// A runningSync is the sync in progress. It is zero when there is none.
type runningSync struct {
	cancel      func()
	done, total int64
}

// fetching reports whether a sync is running and has entries to bring.
func (r runningSync) fetching() bool { return r.total > 0 }

func (s *session) Sync() { s.startSync(func(error) {}) }

// syncNow is a sync that the user asked for, and so is told the outcome of.
func (s *session) syncNow() {
	s.startSync(func(err error) {
		switch {
		case s.Connection.SignedOut():
			forms.SignIn(s.env(), nil)
		case s.Connection.Offline():
			s.Announce(s.Explain(err))
		case err == nil:
			s.Announce("Up to date.")
		}
	})
}

func (s *session) startSync(done func(error)) {
	if !s.Connection.HasServer || s.syncing.cancel != nil {
		return
	}
	progress := func(done, total int64) {
		s.Post(func() {
			s.syncing.done, s.syncing.total = done, total
			s.frame.update()
		})
	}
	work := func(ctx context.Context) error { return s.review.Sync(ctx, progress) }
	s.syncing.cancel = s.Background(work, func(err error) {
		before := s.Connection
		s.syncing, s.Connection.Tried, s.Connection.Err = runningSync{}, true, err
		switch {
		case s.viewIsStale():
			s.Reload(nil)
		// The pages take a server to be reachable until a sync has failed, so a first success changes nothing.
		case s.Connection.String() != before.String() && (before.Tried || err != nil):
			s.RedrawAll()
		}
		s.frame.update()
		done(err)
	})
}

// viewIsStale reports whether a sync has changed the replica, or has moved it on to another day.
func (s *session) viewIsStale() bool {
	if s.Latest == nil {
		return true
	}
	was, now := s.Latest.State, s.review.Replica.State()
	return was.Size() != now.Size() || was.Status != now.Status ||
		was.Settings.Account.Ended != now.Settings.Account.Ended ||
		s.Connection.Err == nil && s.Latest.Today() != day.Of(time.Now())
}
