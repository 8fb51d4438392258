package ui

import (
	"cmp"
	"context"
	"errors"
	"time"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/delivery"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/viewer"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/sync/replica"
)

// A session is a shell with a replica unlocked. It is the screens' [screen.Host].
type session struct {
	*Shell
	*navigator
	screen.State
	review *review.Review
	frame  *frame

	// asOf is the date that the user has chosen, or empty for today.
	asOf day.Date
	// reloads counts calls of Reload, so that a slow one cannot overwrite a later one.
	reloads int
	syncing runningSync
	// checking is set until the verification that began at opening has ended, with checkErr.
	checking bool
	checkErr error
}

const (
	syncEvery = time.Minute
	lockAfter = 15 * time.Minute
)

func (sh *Shell) open(ws *review.Review) {
	sh.closeReplica()
	// The dialogs that a lock set aside point to their session, so it begins afresh in the same place.
	left := sh.takeUnfinished(ws)
	s := left.session
	*s = session{Shell: sh, review: ws, asOf: left.asOf, checking: true}
	s.Review, s.Connection.HasServer = ws, ws.HasServer()
	s.navigator = newNavigator(s.env(), ws.Replica.State().Settings.Account.Role, s.freshSync)
	s.frame = newFrame(s)
	s.onShown = s.frame.update
	sh.session, sh.OnKey, sh.OnDamaged = s, s.typedKey, s.damaged
	if ws.Replica.State().Own {
		sh.OnDrop(func(paths []string) { delivery.Add(s.env(), paths...) })
	}
	sh.SetContent(s.frame.object)
	sh.Native.SetMainMenu(s.menu())
	s.Reload(func() {
		s.resume(left)
		s.Sync()
		s.check()
	})
	sh.After(syncEvery, s.everyMinute)
}

func (s *session) env() screen.Env {
	return screen.Env{Host: s, State: &s.State, Window: s.Window}
}

func (s *session) everyMinute() {
	if widget.IdleFor() >= lockAfter {
		s.lock()
		return
	}
	s.Sync()
	s.frame.update()
	s.After(syncEvery, s.everyMinute)
}

// freshSync makes another replica from the same server, in a new window.
func (s *session) freshSync() { s.newWindow().welcome.Connect(s.review) }

// damaged takes the records off the screen: reading them again fails, and says why.
func (s *session) damaged() {
	if s.View != nil {
		s.Reload(nil)
	}
}

// check verifies the whole replica again, while the user gets on.
func (s *session) check() {
	s.Background(func(ctx context.Context) error {
		if err := s.review.Replica.Log().PrepareSearch(); err != nil {
			return err
		}
		return s.review.VerifyAgain(ctx, nil)
	}, func(err error) {
		s.checking, s.checkErr = false, err
		if errors.Is(err, replica.ErrDamaged) {
			s.Reload(nil)
		} else if err != nil {
			s.Tell("The replica could not be checked", s.Explain(err))
		}
		s.frame.update()
	})
}

func (s *session) Reload(then func()) {
	read, show := s.reloading(then)
	window.Go(s.Window, read, show)
}

// reloading returns the two halves of reading the replica again.
func (s *session) reloading(then func()) (
	read func(context.Context) (screen.Snapshot, error), show func(screen.Snapshot, error),
) {
	s.reloads++
	reload, asOf := s.reloads, s.asOf
	read = func(context.Context) (screen.Snapshot, error) { return readSnapshot(s.review, asOf) }
	return read, func(snapshot screen.Snapshot, err error) {
		if err != nil {
			snapshot = screen.Snapshot{Unreadable: err}
		}
		if reload == s.reloads {
			if err != nil && s.View != nil {
				s.CloseDialogs() // They show records too.
			}
			s.Snapshot = snapshot
			s.RedrawAll()
			if err == nil {
				viewer.Index(s.env())
			}
		}
		if then != nil {
			then()
		}
	}
}

func readSnapshot(ws *review.Review, asOf day.Date) (s screen.Snapshot, err error) {
	s.Latest, err = ws.View("")
	s.View = s.Latest
	if err == nil && asOf != "" {
		s.View, err = ws.View(asOf)
	}
	if err != nil {
		return s, err
	}
	s.Overview, s.User = s.View.Overview(), s.Latest.Actor()
	return s, cmp.Or(s.View.Err(), s.Latest.Err())
}

func (s *session) setAsOf(date day.Date) {
	s.asOf = date
	s.Announce("Reading the records…")
	read, show := s.reloading(func() { s.Announce("") })
	window.Soon(s.Window, read, show)
}

func (s *session) Announce(text string) {
	s.frame.news, s.frame.newsAt = text, time.Now()
	s.frame.update()
}

func (s *session) typedKey(key fyne.KeyName) {
	switch grid := s.current.keys.Grid; {
	case key == fyne.KeyF5:
		s.syncNow()
	case key == fyne.KeyEscape && grid != nil:
		s.Focus(grid.Keyboard())
	case grid != nil && s.View != nil:
		grid.Key(key)
	}
}
