// Package review holds every use case of one replica: opening it, syncing, running the
// checks, sampling, comparing, reporting, exporting and writing. It owns their policies,
// such as the lock on a staff replica. The window and the command line only gather
// input for it, and show what it returns.
package review

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

// A Review is an unlocked replica, with its working papers. It is safe for concurrent use.
type Review struct {
	// HasOneView says that no other view is in use while the checks run, so that they can have the index's memory.
	HasOneView bool

	Replica *replica.Replica
	// Papers are open whatever the replica's status. If their own file cannot be
	// opened, their methods say why.
	Papers *papers.Papers

	memory memory
	texts  texts
	signer signer

	mu sync.Mutex
	// sentAt is where the replica ended when each write was first sent, by its key.
	sentAt map[string]int64
	// stepUp is the ordinary step-up in hand, good until stepUpEnds by this computer's clock.
	stepUp     string
	stepUpEnds time.Time
}

// Open unlocks the replica in dir.
func Open(dir, passphrase string) (*Review, error) {
	v, err := vault.Open(dir, passphrase)
	if err != nil {
		return nil, err
	}
	r, err := replica.Open(v)
	if err != nil {
		return nil, err
	}
	return withPapers(r, papers.Reopen), nil
}

func create(dir, passphrase string, key evidence.Key, settings replica.Settings) (*Review, error) {
	return begin(dir, passphrase, func() (*replica.Replica, error) {
		return replica.CreateIn(dir, passphrase, key, settings)
	})
}

// begin has a replica made in dir, and then starts its papers.
func begin(dir, passphrase string, makeReplica func() (*replica.Replica, error)) (*Review, error) {
	if err := CheckNew(dir, passphrase); err != nil {
		return nil, err
	}
	if err := papers.Expect(dir); err != nil {
		return nil, err
	}
	r, err := makeReplica()
	if err != nil {
		return nil, err
	}
	return withPapers(r, papers.Open), nil
}

func withPapers(held *replica.Replica, open func(*vault.Vault) (*papers.Papers, error)) *Review {
	p, err := open(held.Vault())
	if err != nil {
		p = papers.Unavailable(held.Vault(), err)
	}
	p.Firm = held.State().Key.Tenant()
	return &Review{Replica: held, Papers: p, memory: memory{turn: make(chan struct{}, 1)}, sentAt: map[string]int64{}}
}

// Close locks the replica and its papers.
func (r *Review) Close() error {
	r.texts.mu.Lock()
	defer r.texts.mu.Unlock()
	return errors.Join(r.texts.close(), r.signer.close(), r.Papers.Close(), r.Replica.Close())
}

// Dir returns the replica's folder.
func (r *Review) Dir() string { return r.Replica.Vault().Dir() }

// A LockedError says why a staff replica shows nothing. It is the firm's policy,
// which this program follows; it is not cryptography.
type LockedError struct{ Why string }

func (e *LockedError) Error() string { return "This replica is locked. " + e.Why }

// View returns the records as of a date, or the latest for the empty date. It
// refuses a replica that is damaged or locked.
func (r *Review) View(asOf day.Date) (*view.View, error) {
	latest, err := view.New(r.Replica, "")
	if err != nil {
		return nil, err
	}
	lockDays := latest.Firm().ReplicaLockDays
	if err := latest.Err(); err != nil {
		return nil, err
	}
	// An auditor's copy stays theirs: the firm cannot hide it.
	state := latest.State
	if account := state.Settings.Account; account.Role == record.Admin || account.Role == record.Officer {
		if account.Ended != "" {
			return nil, &LockedError{account.Ended + " Ask one of the firm's admins."}
		}
		if state.Size() > 0 && r.Replica.Now().After(state.SyncedAt.AddDate(0, 0, lockDays)) {
			return nil, &LockedError{fmt.Sprintf("The firm locks a staff replica after %d days with no sync, and this "+
				"computer's clock says %s. Sync to unlock it.", lockDays, day.Clock(r.Replica.Now()))}
		}
	}
	if asOf == "" {
		return r.withPeriod(latest, nil)
	}
	return r.withPeriod(view.New(r.Replica, asOf))
}

func (r *Review) withPeriod(v *view.View, err error) (*view.View, error) {
	if err != nil {
		return nil, err
	}
	engagement, _ := r.Papers.Engagement() // Damage to the papers must not hide the records.
	v.ReviewPeriod = view.Period{From: engagement.From, To: engagement.To}
	return v, nil
}

// ViewAt is [Review.View] for a moment within a day.
func (r *Review) ViewAt(moment time.Time) (*view.View, error) {
	if _, err := r.View(""); err != nil {
		return nil, err
	}
	return r.withPeriod(view.At(r.Replica, moment))
}
