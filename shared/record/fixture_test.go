package record_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A firm is a [record.Source] in memory, with one active AR and a clock to move.
type firm struct {
	t       *testing.T
	now     time.Time
	records []record.Record
	// facts are those of the last action.
	facts record.Facts

	self                   *record.Firm
	ar                     *record.AR
	admin, officer, arUser record.Actor
}

func newFirm(t *testing.T) *firm {
	f := &firm{t: t, self: record.NewFirm("Example Principal Ltd", "990001")}
	f.on("2026-05-15")
	f.records = append(f.records, f.self)
	f.admin, f.officer = f.user(record.Admin).Actor("Example Admin"), f.user(record.Officer).Actor("Example Officer")
	f.ar = create[*record.AR](f, f.admin, record.Import, `{"legalName":"Example Mortgages Ltd","type":"AR","appointedOn":"2024-01-08"}`)
	f.arUser = record.Actor{ID: uuid.New(), Role: record.ARUser, ARID: f.ar.ID}
	return f
}

// on moves the clock to noon on a day.
func (f *firm) on(d day.Date) { f.now = d.Start().Add(12 * time.Hour) }

func (f *firm) user(role record.Role) *record.User {
	u := &record.User{Meta: record.Meta{ID: uuid.New(), Status: record.Active}, Role: role}
	f.records = append(f.records, u)
	return u
}

func (f *firm) Get(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	for _, r := range f.records {
		if record.KindOf(r) == kind && r.Base().ID == id {
			return r, nil
		}
	}
	return nil, refusal.New(refusal.NotFound, "There is no such %s.", kind.Noun())
}

func (f *firm) List(kind *record.Kind, ar uuid.UUID) (list []record.Record, _ error) {
	for _, r := range f.records {
		if record.KindOf(r) == kind && (ar == uuid.Nil || record.Owner(r) == ar) {
			list = append(list, r)
		}
	}
	return list, nil
}

// An attempt is what came of an action.
type attempt struct {
	t     *testing.T
	asked string
	next  record.Record
	err   error
}

// try takes an action as the server would, and keeps the result. "$AR" in the patch is the AR's id.
func (f *firm) try(kind *record.Kind, actor record.Actor, verb string, before record.Record, patch string) attempt {
	a := attempt{t: f.t, asked: fmt.Sprintf("%s.%s %.120s", kind.Name, verb, patch)}
	action, err := kind.Choose(actor, verb, before, f.now)
	if a.err = err; err != nil {
		return a
	}
	if f.ar != nil {
		patch = strings.ReplaceAll(patch, "$AR", f.ar.ID.String())
	}
	change := &record.Change{Now: f.now, Actor: actor, Before: before, Records: f}
	if a.next, a.err = action.Apply([]byte(patch), change); a.err != nil {
		return a
	}
	if i := slices.IndexFunc(f.records, func(r record.Record) bool { return r.Base().ID == a.next.Base().ID }); i >= 0 {
		f.records[i] = a.next
	} else {
		f.records = append(f.records, a.next)
	}
	f.facts = change.Facts
	return a
}

func (f *firm) do(actor record.Actor, verb string, r record.Record, patch string) attempt {
	return f.try(record.KindOf(r), actor, verb, r, patch)
}

func (a attempt) allowed() record.Record {
	a.t.Helper()
	if a.err != nil {
		a.t.Fatalf("%s: %v", a.asked, a.err)
	}
	return a.next
}

func (a attempt) refused(code refusal.Code, says string) {
	a.t.Helper()
	if got := refusal.Of(a.err); got.Code != code || !strings.Contains(got.Message, says) {
		a.t.Errorf("%s:\n got %s, %v\nwant %s, %q", a.asked, got.Code, a.err, code, says)
	}
}

// create makes a record, and stops the test if it cannot.
func create[R record.Record](f *firm, actor record.Actor, verb, patch string) (r R) {
	f.t.Helper()
	return f.try(record.KindOf(r), actor, verb, nil, patch).allowed().(R)
}

// change returns r after an action, and stops the test if it is refused.
func change[R record.Record](f *firm, actor record.Actor, verb string, r R, patch string) R {
	f.t.Helper()
	return f.do(actor, verb, r, patch).allowed().(R)
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}
