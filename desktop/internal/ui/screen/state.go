package screen

import (
	"cmp"
	"context"
	"errors"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// State is what every screen shows. Read it on the UI thread, and hand background work the views that it needs.
type State struct {
	Snapshot
	Connection Connection
	// Review is the layer of use cases. A dialog that outlasts a lock finds a new one here.
	Review *review.Review
}

// A Snapshot is the replica as it was last read.
type Snapshot struct {
	// View is as of the chosen date, and Latest as of now. Both are nil until the
	// replica has been read, and while Unreadable is set.
	View, Latest *view.View
	Overview     view.Overview
	// User is the replica's owner, who has no role if it came from a pack.
	User record.Actor
	// Unreadable says why no record can be shown: the replica is damaged or locked.
	Unreadable error
}

// IsStaff reports whether the user is one who ever writes.
func (s *State) IsStaff() bool { return s.User.Role == record.Admin || s.User.Role == record.Officer }

// WhyNoWrites says why the buttons that write are disabled, or returns "".
func (s *State) WhyNoWrites() string {
	switch {
	case s.View != nil && s.View.AsOf != "":
		return "You are looking at a past date. Go back to today to make changes."
	case s.Connection.SignedOut():
		return "You are signed out. Sign in to make changes."
	case s.Connection.Offline():
		return "You are offline. Changes need the server."
	case s.Connection.Err != nil:
		return "The replica cannot sync, so no change could be verified."
	}
	return ""
}

// ARName returns an AR's name or, for the zero id, says that the firm is meant.
func (s *State) ARName(id uuid.UUID) string {
	return cmp.Or(s.View.ARName(id), "The firm as a whole")
}

// A Connection is the outcome of the last sync.
type Connection struct {
	HasServer, Tried bool
	Err              error
}

// Offline reports whether the server could not be reached, or the user stopped waiting for it.
func (c Connection) Offline() bool {
	return errors.Is(c.Err, client.ErrOffline) || errors.Is(c.Err, context.Canceled)
}

// SignedOut reports whether the session has ended.
func (c Connection) SignedOut() bool { return review.NeedsSignIn(c.Err) }

// Failure returns the sync's error, unless it is an everyday one or the replica's status explains it.
func (c Connection) Failure() error {
	_, inStatus := errors.AsType[*replica.StatusError](c.Err)
	if inStatus || c.Offline() || c.SignedOut() || errors.Is(c.Err, replica.ErrDamaged) {
		return nil
	}
	return c.Err
}

// String describes the connection in a word or two.
func (c Connection) String() string {
	switch {
	case !c.HasServer:
		return "from a pack"
	case !c.Tried:
		return "connecting"
	case c.SignedOut():
		return "signed out"
	case c.Offline():
		return "offline"
	case c.Err != nil:
		return "not syncing"
	}
	return "online"
}
