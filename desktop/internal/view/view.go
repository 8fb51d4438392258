// Package view is what the firm had recorded at one moment, as a reviewer reads
// it: records by kind, names for ids, lists, histories and the overview. It is
// derived from the replica's verified entries alone, and knows nothing of screens.
package view

import (
	"cmp"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A View is safe for concurrent use, and never changes: a sync or another date
// takes a new one.
//
// It sorts, counts and names records by their outlines, which are in memory, and
// reads a whole record, hashing it again, each time that one is asked for. If that
// fails, the record reads as missing and [View.Err] says why: check it before
// relying on what was read.
type View struct {
	Log replica.Log
	// State is the replica's when the view was made.
	State replica.State
	// AsOf is the date that the view is put back to, or empty for the present.
	AsOf day.Date
	// Now is the moment that deadlines are measured at: the one that the view is
	// put back to, or the last that the replica can vouch for.
	Now time.Time
	// ReviewPeriod is the period under review, if whoever made the view has one. See [View.ByDefault].
	ReviewPeriod Period

	// inMemory is the log's catalogue, or nil after [View.ReleaseIndex].
	inMemory atomic.Pointer[replica.Catalogue]
	today    day.Date
	firm     *record.Firm
	settings due.Settings
	// reversals are the ledger entries that cancel others, by the transaction that each cancels.
	reversals func() map[transaction]uuid.UUID
	// arNames are kept because nearly every row of every list has one.
	arNames func() map[uuid.UUID]string
	// noAnnualReviews means that this is an intake, and that it has been given none.
	noAnnualReviews bool
	keyring         func() (*countersign.Keyring, error)

	mu  sync.Mutex
	err error
}

// New returns the view at the end of a date or, for the empty date, the latest.
func New(r *replica.Replica, asOf day.Date) (*View, error) {
	if asOf == "" {
		return until(r, "", time.Time{})
	}
	if err := asOf.Check(); err != nil {
		return nil, err
	}
	return until(r, asOf, asOf.End())
}

// At returns the view at a moment within a day.
func At(r *replica.Replica, moment time.Time) (*View, error) {
	if err := day.Of(moment).Check(); err != nil {
		return nil, err
	}
	return until(r, day.Of(moment), moment)
}

// Below returns the view just before an entry.
func Below(r *replica.Replica, seq int64) (*View, error) {
	v := &View{State: r.State(), Log: r.Log()}
	v.Log.Size, v.Now = min(seq, v.State.Size()), v.State.Log.Through
	return v.open()
}

func until(r *replica.Replica, asOf day.Date, moment time.Time) (v *View, err error) {
	v = &View{State: r.State(), Log: r.Log(), AsOf: asOf}
	v.Log.Size = v.State.Size()
	// Deadlines are measured where the evidence ends, not today: the firm may have acted since then.
	v.Now = v.State.Log.Through
	if v.State.Settings.Account.Firm != "" && v.State.SyncedAt.After(v.Now) {
		v.Now = v.State.SyncedAt
	}
	if asOf != "" {
		if v.Log, err = v.Log.Until(moment); err != nil {
			return nil, err
		}
		if moment.Before(v.Now) {
			v.Now = moment
		}
	}
	return v.open()
}

func (v *View) catalogue() *replica.Catalogue {
	if held := v.inMemory.Load(); held != nil {
		return held
	}
	read, err := v.Log.Catalogue()
	v.fail(err)
	v.inMemory.Store(&read)
	return &read
}

// ReleaseIndex frees the memory of the log's index, for a long job that does not use it. It is read
// again when it is next needed. Nothing is gained while another view has it.
func (v *View) ReleaseIndex() {
	v.arNames() // They are often all that is needed afterwards.
	v.inMemory.Store(nil)
	v.Log.ReleaseIndex()
}

func (v *View) open() (*View, error) {
	if v.catalogue(); v.Err() != nil {
		return nil, v.Err()
	}
	v.today, v.settings = day.Of(v.Now), v.readSettings()
	v.noAnnualReviews = v.IsIntake() && v.Count(record.AnnualReviews, uuid.Nil) == 0
	v.firm = v.settings.FirmAt(v.Now)
	v.reversals, v.arNames = sync.OnceValue(v.findReversals), sync.OnceValue(v.findARNames)
	v.keyring = sync.OnceValues(v.readKeyring)
	return v, v.Err()
}

// Today returns the date of [View.Now].
func (v *View) Today() day.Date { return v.today }

// Err returns the first error in reading records.
func (v *View) Err() error {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.err
}

func (v *View) fail(err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.err = cmp.Or(v.err, err)
}

// Firm returns the firm, with a usable value for any setting that its record lacks. It must not be changed.
func (v *View) Firm() *record.Firm { return v.firm }

// FirmAt implements [record.Books].
func (v *View) FirmAt(moment time.Time) *record.Firm { return v.settings.FirmAt(moment) }

func (v *View) readSettings() (settings due.Settings) {
	if v.Log.Size == 0 {
		return nil
	}
	for entry, err := range v.Log.Entries(replica.Filter{SubjectType: record.Firms.Name, Subject: v.State.Key.Tenant()}) {
		if err != nil {
			v.fail(err)
			break
		}
		if r, _ := Decode(entry); r != nil {
			settings.Add(entry.Parsed.At, r.(*record.Firm))
		}
	}
	return settings
}

// Actor returns the replica's own user, who has no role if it came from a pack.
func (v *View) Actor() record.Actor {
	id := v.State.Settings.Account.UserID
	if user := One[*record.User](v, id); user != nil {
		return user.Actor(v.Name(record.Users.Name, id))
	}
	return record.Actor{}
}
