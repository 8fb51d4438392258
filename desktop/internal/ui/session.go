package ui

import (
	"context"
	"errors"
	"time"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/desktop/internal/workspace"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/sync/replica"
)

// A session is a window with a replica unlocked.
type session struct {
	*Window
	ws *workspace.Workspace

	// view is what every page shows, and latest the same at the present. Both
	// are nil while loading, and if the replica is damaged or locked, which shut explains.
	view, latest *view.View
	overview     view.Overview
	asOf         day.Date
	shut         error
	// loads counts reloads, so that a slow one cannot overwrite a later one.
	loads int

	link link
	// checked is closed once the replica's check at opening has ended.
	checked chan struct{}

	frame *frame
	pages []*page
	page  *page
	trail []*page
}

const (
	tickEvery = time.Minute
	idleLock  = 15 * time.Minute
)

// enter makes the window a session on the workspace.
func (w *Window) enter(ws *workspace.Workspace) {
	w.reset()
	w.remember(ws.Dir())
	s := &session{Window: w, ws: ws, checked: make(chan struct{})}
	w.session, s.pages = s, s.newPages()
	s.frame = s.newFrame()
	w.setContent(s.frame.object)
	w.win.SetMainMenu(s.menu())
	s.page = s.pages[0]
	s.reload(func() {
		s.sync(false)
		s.check()
	})
	go s.tick(w.work.ctx)
}

func (s *session) tick(ctx context.Context) {
	ticker := time.NewTicker(tickEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			s.post(func() { s.minutely(look.Idle()) })
		}
	}
}

func (s *session) minutely(idle time.Duration) {
	switch {
	case s.session != s:
	case idle >= idleLock:
		s.lock()
	default:
		s.sync(false)
		s.frame.update()
	}
}

func (s *session) lock() {
	s.showStart()
	s.unlock(s.ws.Dir(), "")
}

// check verifies the whole replica again while the user gets on.
func (s *session) check() {
	s.background(func(ctx context.Context) error {
		defer close(s.checked)
		if err := s.ws.Replica.Log().PrepareSearch(); err != nil {
			return err
		}
		return s.ws.Replica.Check(ctx, nil)
	}, func(err error) {
		if errors.Is(err, replica.ErrDamaged) {
			s.reload(nil)
		} else if err != nil {
			s.tell("The replica could not be checked", s.explain(err))
		}
		s.frame.update()
	})
}

func (s *session) checking() bool {
	select {
	case <-s.checked:
		return false
	default:
		return true
	}
}

// awaitCheck holds back work that someone will rely on until the check has passed.
func (s *session) awaitCheck(ctx context.Context) error {
	select {
	case <-s.checked:
		_, err := s.ws.Replica.Log().Count(replica.Filter{Below: 1})
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// reload reads the replica afresh, redraws, and calls then, if there is one.
func (s *session) reload(then func()) {
	s.loads++
	load, asOf := s.loads, s.asOf
	var shown, latest *view.View
	var overview view.Overview
	s.background(func(context.Context) (err error) {
		if latest, err = s.ws.View(""); err != nil {
			return err
		}
		if shown = latest; asOf != "" {
			if shown, err = s.ws.View(asOf); err != nil {
				return err
			}
		}
		overview = shown.Overview()
		return shown.Err()
	}, func(err error) {
		if load == s.loads {
			// A dialog shows records too, and must go when they can no longer be shown.
			if err != nil && s.view != nil {
				s.closeDialogs()
			}
			if s.view, s.latest, s.overview, s.shut = shown, latest, overview, err; err != nil {
				s.view, s.latest = nil, nil
			}
			s.refresh()
		}
		if then != nil {
			then()
		}
	})
}

// refresh redraws the frame and the page in sight. The others redraw when they are next shown.
func (s *session) refresh() {
	for _, p := range s.pages {
		p.fresh = false
	}
	s.show(s.page)
}

func (s *session) setAsOf(date day.Date) {
	s.asOf = date
	s.announce("Reading the records…")
	s.reload(func() { s.announce("") })
}

func (s *session) announce(text string) {
	s.frame.news, s.frame.newsAt = text, time.Now()
	s.frame.update()
}
