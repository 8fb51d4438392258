// Package view is what the firm had recorded at one moment, as a reviewer reads
// it: records by kind, names for ids, lists, histories and the overview. It is
// derived from the replica's verified entries alone, and knows nothing of screens.
package view

import (
	"cmp"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/replica"
)

// A View is safe for concurrent use, and never changes: a sync or another date
// takes a new one. Its records are shared, and must not be changed.
//
// A kind is read on first use. If that fails, the kind reads as empty and
// [View.Err] says why: check it before relying on what was read.
type View struct {
	Log replica.Log
	// State is the replica's when the view was made.
	State replica.State
	// AsOf is the date that the view is put back to, or empty for the present.
	AsOf day.Date
	// Now is the moment that deadlines are measured at: the one that the view is
	// put back to, or the last that the replica can vouch for.
	Now time.Time

	mu      sync.Mutex
	shelves map[*record.Kind]*shelf
	err     error

	indexReversals sync.Once
	reversals      map[transaction]*record.LedgerEntry
}

// A shelf is all the records of one kind, in the order in which they were made.
type shelf struct {
	all  []record.Record
	byAR map[uuid.UUID][]record.Record
	byID map[uuid.UUID]shelved
}

type shelved struct {
	record record.Record
	seq    int64
}

// New returns the view at the end of a date or, for the empty date, the latest.
func New(r *replica.Replica, asOf day.Date) (v *View, err error) {
	v = &View{State: r.State(), Log: r.Log(), AsOf: asOf, shelves: map[*record.Kind]*shelf{}}
	v.Log.Size = v.State.Size()
	// Silence after the evidence ends is not a missed deadline.
	v.Now = v.State.Log.Through
	if v.State.Settings.Account.Firm != "" && v.State.SyncedAt.After(v.Now) {
		v.Now = v.State.SyncedAt
	}
	if asOf == "" {
		return v, nil
	}
	if err := asOf.Check(); err != nil {
		return nil, err
	}
	if asOf.End().Before(v.Now) {
		v.Now = asOf.End()
	}
	v.Log, err = v.Log.Until(asOf.End())
	return v, err
}

// At returns the view at a moment within a day.
func At(r *replica.Replica, moment time.Time) (*View, error) {
	v, err := New(r, day.Of(moment))
	if err != nil {
		return nil, err
	}
	if moment.Before(v.Now) {
		v.Now = moment
	}
	v.Log, err = v.Log.Until(moment)
	return v, err
}

// Today returns the date of [View.Now].
func (v *View) Today() day.Date { return day.Of(v.Now) }

// Err returns the first error in reading records.
func (v *View) Err() error {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.err
}

func (v *View) shelf(kind *record.Kind) *shelf {
	v.mu.Lock()
	defer v.mu.Unlock()
	if s, ok := v.shelves[kind]; ok {
		return s
	}
	s := &shelf{byAR: map[uuid.UUID][]record.Record{}, byID: map[uuid.UUID]shelved{}}
	for entry, err := range v.Log.Latest(kind.Name) {
		if err != nil {
			v.err = cmp.Or(v.err, err)
			return new(shelf)
		}
		r, _ := Decode(entry)
		s.all, s.byID[entry.Parsed.SubjectID] = append(s.all, r), shelved{r, entry.Parsed.Seq}
		s.byAR[record.Owner(r)] = append(s.byAR[record.Owner(r)], r)
	}
	v.shelves[kind] = s
	return s
}

// Decode returns the record and facts in an entry. The record is nil if there is
// none, or its kind is not known. One that cannot be read comes back empty, with
// a warning: a server must not be able to hide a whole list behind one bad record.
func Decode(entry evidence.Checked) (r record.Record, facts record.Facts) {
	body, _ := evidence.ParseBody(entry.Body)
	facts = record.DecodeFacts(body.Data)
	kind := record.Lookup(entry.Parsed.SubjectType)
	if entry.Body == nil || kind == nil || kind.Name != entry.Parsed.SubjectType {
		return nil, facts
	}
	r, err := kind.Decode(body.Record)
	if err != nil {
		r = kind.New()
		*r.Base() = record.Meta{ID: entry.Parsed.SubjectID, ARID: entry.Parsed.ARID,
			Warnings: []string{"This record is signed, but this program cannot read it. See its entry's raw form."}}
	}
	return r, facts
}

// Get implements [record.Source].
func (v *View) Get(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	if found, ok := v.shelf(kind).byID[id]; ok {
		return found.record, nil
	}
	return nil, cmp.Or[error](v.Err(), refusal.New(refusal.NotFound, "There is no such %s here.", kind.Noun()))
}

// List implements [record.Source].
func (v *View) List(kind *record.Kind, ar uuid.UUID) ([]record.Record, error) {
	return v.Records(kind, ar), v.Err()
}

// Records returns one AR's records of a kind, or everyone's for the zero UUID, oldest first.
func (v *View) Records(kind *record.Kind, ar uuid.UUID) []record.Record {
	if ar == uuid.Nil {
		return v.shelf(kind).all
	}
	return v.shelf(kind).byAR[ar]
}

// All is [View.Records] for a record type.
func All[R record.Record](v *View, ar uuid.UUID) []R {
	list, _ := record.List[R](v, ar) // The error stays with the view.
	return list
}

// One returns the record of a type with the given id, or nil.
func One[R record.Record](v *View, id uuid.UUID) R {
	r, _ := record.Get[R](v, id)
	return r
}

// Find returns the record of any kind with the given id, or nil. For a user, that is the account.
func (v *View) Find(id uuid.UUID) record.Record {
	for _, kind := range record.Kinds() {
		if found, ok := v.shelf(kind).byID[id]; ok {
			return found.record
		}
	}
	return nil
}

// Seq returns the entry that holds the version of r in view, or [evidence.NoSeq].
func (v *View) Seq(r record.Record) int64 {
	if found, ok := v.shelf(record.KindOf(r)).byID[r.Base().ID]; ok {
		return found.seq
	}
	return evidence.NoSeq
}

// Firm returns the firm, with the default for any setting that its record lacks.
func (v *View) Firm() *record.Firm {
	defaults := record.NewFirm("Unknown firm", "")
	stored := One[*record.Firm](v, v.State.Key.Tenant())
	if stored == nil {
		return defaults
	}
	firm := *stored
	firm.MIDueDays, firm.ReplicaLockDays = cmp.Or(firm.MIDueDays, defaults.MIDueDays), cmp.Or(firm.ReplicaLockDays, defaults.ReplicaLockDays)
	firm.MaterialNoticeDays = min(cmp.Or(firm.MaterialNoticeDays, defaults.MaterialNoticeDays), 365)
	firm.SignificantNoticeDays = min(cmp.Or(firm.SignificantNoticeDays, defaults.SignificantNoticeDays), 365)
	return &firm
}

// Name is a [record.Namer]. The kind may be "any".
func (v *View) Name(kind string, id uuid.UUID) string {
	if id == uuid.Nil {
		return ""
	}
	var r record.Record
	switch k := record.Lookup(kind); {
	case k == record.Users || k == record.Profiles || kind == evidence.SubjectAccess:
		if profile := One[*record.Profile](v, id); profile != nil {
			return profile.Name
		}
		return record.ErasedUser
	case k == nil:
		r = v.Find(id)
	default:
		r, _ = v.Get(k, id)
	}
	if r == nil {
		return "Record " + id.String()[24:]
	}
	return v.Title(r)
}

// Title names a record for a reader.
func (v *View) Title(r record.Record) string {
	if user, ok := r.(*record.User); ok {
		return v.Name(record.Users.Name, user.ID)
	}
	return cmp.Or(r.Title(), "Untitled "+record.KindOf(r).Noun())
}

// FullTitle names a record with its AR, since every AR has an "Annual review 2026".
func (v *View) FullTitle(r record.Record) string {
	return strings.TrimSuffix(v.Title(r)+" · "+v.Name(record.ARs.Name, r.Base().ARID), " · ")
}

// Actor returns the replica's own user, who has no role if it came from a pack.
func (v *View) Actor() record.Actor {
	id := v.State.Settings.Account.UserID
	if user := One[*record.User](v, id); user != nil {
		return user.Actor(v.Name(record.Users.Name, id))
	}
	return record.Actor{}
}
