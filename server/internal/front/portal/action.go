package portal

import (
	"slices"

	"github.com/go-chi/chi/v5"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func create(v *visit) (*page, error) {
	kind, err := v.kind()
	if err != nil {
		return nil, err
	}
	offered := kind.Offered(v.caller.Actor, nil, v.now)
	offered = slices.DeleteFunc(offered, func(a *record.Action) bool { return !hasPage(a) })
	if len(offered) == 0 {
		return nil, refusal.New(refusal.Forbidden, "Only your principal can add to these records.")
	}
	e := &edit{visit: v, action: offered[0]}
	if kind == record.Addenda {
		return e.addendum()
	}
	if like, isReturn := e.suggestion().(*record.MIReturn); isReturn && like.Status == record.Queried {
		return e.correct(like)
	}
	return e.page(link{Label: kind.Plural, Href: kindPath(kind)})
}

func change(v *visit) (*page, error) {
	r, a, err := v.chosen(chi.URLParam(v.r, "verb"))
	if err != nil {
		return nil, err
	}
	return (&edit{visit: v, action: a, current: r}).page(link{Label: r.Title(), Href: pageOf(r)})
}

// chosen returns the path's record, and the action that verb means for it.
func (v *visit) chosen(verb string) (record.Record, *record.Action, error) {
	r, err := v.subject()
	if err != nil {
		return nil, nil, err
	}
	kind := record.KindOf(r)
	if a := kind.Action(verb); a == nil || !hasPage(a) {
		return nil, nil, errNoPage
	}
	rows, err := kind.Authorise(v.caller.Actor, verb, r)
	if err != nil {
		return nil, nil, refusal.New(refusal.Forbidden, "Only your principal can do that to this %s.", kind.Noun())
	}
	a, err := v.available(r, verb)
	if err != nil && v.posted() {
		// It may be the retry of a write that succeeded, which only the writer can tell.
		return r, rows[0], nil
	}
	return r, a, err
}

// available returns the action that verb means for r, or why it cannot be taken now.
func (v *visit) available(r record.Record, verb string) (*record.Action, error) {
	a, err := record.KindOf(r).Choose(v.caller.Actor, verb, r, v.now)
	if err != nil {
		return nil, err
	}
	// Some of an action's rules look at other records, and so show only when it is tried.
	if _, err := v.try(a, r, nil); refusal.Of(err).Code == refusal.IllegalTransition {
		return nil, err
	}
	return a, nil
}

// try returns the record that an action would leave, and saves nothing.
func (v *visit) try(a *record.Action, before record.Record, patch []byte) (next record.Record, err error) {
	err = v.Store.Snapshot(v.ctx, v.caller.Scope(), func(tx *store.Tx) error {
		next, err = a.Apply(patch, &record.Change{Now: v.now, Actor: v.caller.Actor, Before: before, Records: tx})
		return err
	})
	return next, err
}

// pageOf returns where a record is shown.
func pageOf(r record.Record) string {
	if a, isAddendum := r.(*record.Addendum); isAddendum && record.Lookup(a.SubjectType) != nil {
		return kindPath(record.Lookup(a.SubjectType)) + "/" + a.SubjectID.String()
	}
	if record.KindOf(r) == record.Profiles {
		return accountPath
	}
	return recordPath(r)
}

// saved cites the write's entry, if it is in the AR's own trail.
func saved(a *record.Action, result write.Result) string {
	if record.Owner(result.Record) == uuid.Nil {
		return a.Done + "."
	}
	return a.Done + ". This is entry " + evidence.Number(result.Seq) + " in the audit trail."
}
