package checks

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A Draft is a write that has not been sent.
type Draft struct {
	// Record is as the write would leave it, which is what [record.Action.Apply] returns.
	Record record.Record
	// Before is as the write found it, or nil if it is new.
	Before record.Record
	// Action is the name that the log would give it, such as "breach.resolve".
	Action string
	Actor  record.Actor
	At     time.Time
	// Facts are what would be said beside the record, such as the reason for an amendment.
	Facts record.Facts
}

// entries returns what the server would log: the write, and any of its own that follows from it.
func (d Draft) entries(v *view.View) ([]*entry, error) {
	kind := record.KindOf(d.Record)
	if kind == nil || d.Record.Base().ID == uuid.Nil {
		return nil, fmt.Errorf("the draft of %q has no record, or one with no id", d.Action)
	}
	i := slices.IndexFunc(kind.Actions, func(a record.Action) bool { return a.Name() == d.Action })
	if i < 0 {
		return nil, fmt.Errorf("there is no action %q on %s", d.Action, kind.Nouns())
	}
	action := &kind.Actions[i]
	d.Record = record.Clone(d.Record)
	logged, err := action.Fit(d.Record, &record.Change{Now: d.At, Actor: d.Actor, Before: d.Record, Records: v})
	if err != nil {
		return nil, err
	}
	d.Action = logged.Name()
	first, err := d.entry(v.Log.Size, v.State.Key.Tenant())
	if err != nil || action.Then == nil {
		return []*entry{first}, err
	}
	sequel, err := d.sequel(action, drafted{v, d.Record})
	if err != nil || sequel == nil {
		return []*entry{first}, err
	}
	second, err := sequel.entry(first.Seq+1, first.TenantID)
	return []*entry{first, second}, err
}

// sequel returns the server's own write after an action, such as copying a notice's date to its breach, or nil.
func (d Draft) sequel(action *record.Action, records record.Source) (*Draft, error) {
	first := &record.Change{Now: d.At, Actor: d.Actor, Before: d.Before, Facts: d.Facts, Records: records}
	then, other, err := action.Then(d.Record, first)
	if err != nil || other == nil {
		return nil, err
	}
	change := &record.Change{Now: d.At, Actor: record.Actor{Role: record.System}, Records: records}
	if then.Makes {
		change.ID = other.Base().ID
	} else {
		if change.Before, err = records.Get(then.Kind(), other.Base().ID); err != nil {
			return nil, err
		}
	}
	next, err := then.Apply(then.Patch(nil, other, record.Facts{}), change)
	return &Draft{Record: next, Action: then.Name(), Actor: change.Actor, At: d.At, Facts: change.Facts}, err
}

func (d Draft) entry(seq int64, tenant uuid.UUID) (*entry, error) {
	data, err := json.Marshal(d.Facts)
	if err != nil {
		return nil, err
	}
	body, err := evidence.NewBody(data, record.Encode(d.Record))
	if err != nil {
		return nil, err
	}
	kind := record.KindOf(d.Record)
	return decode(&evidence.Checked{Entry: evidence.Entry{Body: body}, Parsed: evidence.Event{
		Seq: seq, At: d.At, TenantID: tenant, Action: d.Action, ActorRole: string(d.Actor.Role), ActorUserID: d.Actor.ID,
		SubjectType: kind.Name, SubjectID: d.Record.Base().ID, ARID: record.Owner(d.Record), Final: kind.Final(d.Record),
		BodyHash: evidence.Sum(body), StepUpSeq: evidence.NoSeq,
	}}), nil
}

// drafted is the firm's records, with a draft's in its place among them.
type drafted struct {
	record.Source
	draft record.Record
}

func (d drafted) Get(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	if kind == record.KindOf(d.draft) && id == d.draft.Base().ID {
		return d.draft, nil
	}
	return d.Source.Get(kind, id)
}

func (d drafted) List(kind *record.Kind, ar uuid.UUID) ([]record.Record, error) {
	records, err := d.Source.List(kind, ar)
	if owner := record.Owner(d.draft); kind != record.KindOf(d.draft) || cmp.Or(ar, owner) != owner {
		return records, err
	}
	i := slices.IndexFunc(records, func(r record.Record) bool { return r.Base().ID == d.draft.Base().ID })
	if i < 0 {
		return append(records, d.draft), err
	}
	records[i] = d.draft
	return records, err
}
