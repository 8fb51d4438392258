package ui

import (
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/day"
)

// unfinished is what a lock interrupted. It is kept in memory alone, until its replica is unlocked again.
type unfinished struct {
	session *session
	page    string
	asOf    day.Date
	dialogs window.SetAside
	// firm and user tell the replica from another that has since been made in its folder.
	firm, user uuid.UUID
}

// lock closes the replica, and sets aside any form that is open.
func (s *session) lock() {
	dir := s.review.Dir()
	if dialogs := s.SetAsideForms(); dialogs != nil {
		state := s.review.Replica.State()
		s.unfinished[dir] = unfinished{session: s, page: s.current.name, asOf: s.asOf, dialogs: dialogs,
			firm: state.Key.Tenant(), user: state.Settings.Account.UserID}
	}
	s.showWelcome()
	s.welcome.Unlock(dir, "")
}

func (sh *Shell) hasUnfinished(dir string) bool { return sh.unfinished[dir].dialogs != nil }

// takeUnfinished returns what was left when the replica was locked or, if nothing was, just a new session.
func (sh *Shell) takeUnfinished(ws *review.Review) unfinished {
	left, state := sh.unfinished[ws.Dir()], ws.Replica.State()
	delete(sh.unfinished, ws.Dir())
	if left.session == nil || left.firm != state.Key.Tenant() || left.user != state.Settings.Account.UserID {
		return unfinished{session: new(session)}
	}
	return left
}

// resume shows the forms again, unless the records cannot be shown: a form shows them too.
func (s *session) resume(left unfinished) {
	if left.dialogs != nil && s.View != nil {
		s.Visit(left.page)
		s.Restore(left.dialogs)
	}
}
