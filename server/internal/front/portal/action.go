package portal

import (
	"github.com/go-chi/chi/v5"
	"github.com/google/uuid"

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
	for _, a := range kind.Offered(v.caller.Actor, nil, v.now) {
		if hasPage(a) {
			return (&edit{visit: v, action: a}).page(link{Label: kind.Plural, Href: kindPath(kind)})
		}
	}
	return nil, refusal.New(refusal.Forbidden, "Only your principal can add to these records.")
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
	a, err := kind.Choose(v.caller.Actor, verb, r, v.now)
	if err != nil && v.posted() {
		// It may be the retry of a write that succeeded, which only the writer can tell.
		return r, rows[0], nil
	}
	return r, a, err
}

// pageOf returns where a record is shown.
func pageOf(r record.Record) string {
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
