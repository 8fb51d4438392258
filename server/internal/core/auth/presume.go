package auth

import (
	"errors"
	"sync"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
)

// ErrUnconfirmed says that a presumed caller has not passed [Guard.Confirm], and so nothing
// was done. [Guard.Authenticate] will give the reason, or the caller as they now are.
var ErrUnconfirmed = errors.New("the session has not been confirmed")

// A presumption is what a presumed caller has yet to have confirmed.
type presumption struct {
	secretHash []byte
	live       bool
}

// Presume returns the staff user whose cookie this server has lately authenticated, or nil. It reads nothing, and so
// proves nothing: the caller has no role until [Guard.Confirm] passes. A write reads the same account under
// the head's lock anyway, so this saves it a round trip.
func (g *Guard) Presume(cookie string, client Client) *Caller {
	hash := g.hashSecret("session", cookie)
	seen, ok := g.recent.get(hash)
	if !ok || g.Store.Now().Sub(seen.lastSeen) >= lastSeenEvery {
		return nil
	}
	return &Caller{
		Author: store.Author{
			Actor: record.Actor{ID: seen.user}, SessionID: seen.id, IP: client.IP, UserAgent: client.UserAgent,
		},
		Tenant: tenantOf(cookie), Slug: seen.slug, CSRF: g.csrfToken(cookie), presumed: &presumption{secretHash: hash},
	}
}

// Prefetches returns the reads that must come before [Guard.Confirm] and [Caller.Current].
func (g *Guard) Prefetches(c *Caller) []store.Prefetch {
	account := store.PrefetchRecord(record.Users, c.ID)
	if c.presumed == nil {
		return []store.Prefetch{account}
	}
	now := g.Store.Now()
	return []store.Prefetch{
		account, store.PrefetchRecord(record.Profiles, c.ID), store.PrefetchRecord(record.Firms, c.Tenant),
		store.PrefetchRow(`SELECT true, c.totp_sealed IS NOT NULL, c.password_hash = '' FROM sessions s, credentials c
			WHERE `+sessionIsLive+` AND s.id = $4 AND s.user_id = $5 AND c.user_id = $5`,
			[]any{c.presumed.secretHash, now.Add(-SessionIdle), now.Add(-SessionMax),
				store.UUID(c.SessionID), store.UUID(c.ID)},
			&c.presumed.live, &c.HasTOTP, &c.Passwordless),
	}
}

// Confirm makes each check of [Guard.Authenticate] on a presumed caller, and fills it in. It passes any other caller.
func (g *Guard) Confirm(tx *store.LogTx, c *Caller) error {
	if c.presumed == nil {
		return nil
	}
	if !c.presumed.live || tx.Head.Status == store.Terminated {
		return ErrUnconfirmed
	}
	user, err1 := record.Get[*record.User](tx, c.ID)
	profile, err2 := record.Get[*record.Profile](tx, c.ID)
	firm, err3 := record.Get[*record.Firm](tx, c.Tenant)
	if errors.Join(err1, err2, err3) != nil || user.ARID != uuid.Nil {
		return ErrUnconfirmed
	}
	confirmed := *c
	confirmed.User, confirmed.Firm, confirmed.Email = user, firm, profile.Email
	confirmed.Actor, confirmed.gates, confirmed.presumed = user.Actor(profile.Title()), tx.Head.Gates, nil
	if confirmed.checkAccess(g.Store.Now()) != nil {
		return ErrUnconfirmed
	}
	*c = confirmed
	return nil
}

// IsPresumed reports whether the caller has still to pass [Guard.Confirm].
func (c *Caller) IsPresumed() bool { return c.presumed != nil }

// maxRecentSessions bounds [recentSessions], which starts afresh when it is full.
const maxRecentSessions = 20_000

// recentSessions are the staff sessions that this server has authenticated, by their secrets' hashes.
type recentSessions struct {
	mu     sync.Mutex
	byHash map[string]recentSession
}

type recentSession struct {
	id, user uuid.UUID
	slug     string
	lastSeen time.Time
}

func (r *recentSessions) get(hash []byte) (recentSession, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	session, ok := r.byHash[string(hash)]
	return session, ok
}

func (r *recentSessions) put(hash []byte, session recentSession) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.byHash == nil || len(r.byHash) >= maxRecentSessions {
		r.byHash = map[string]recentSession{}
	}
	r.byHash[string(hash)] = session
}

func (r *recentSessions) forget(hash []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.byHash, string(hash))
}
