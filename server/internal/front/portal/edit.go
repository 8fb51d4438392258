package portal

import (
	"cmp"
	"slices"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// An edit is the form for one action, on one record or, for a new one, on nil.
//
// The form carries what each field held when it was opened, and the patch is what the
// user changed from that. So sending it twice makes the same request, and sending it
// again after a conflict undoes nobody else's change.
type edit struct {
	*visit
	action  *record.Action
	current record.Record
	form    *form
	patch   []byte
}

func (e *edit) page(back link) (*page, error) {
	a, kind := e.action, e.action.Kind()
	f := e.writing(a.Label, back.Href)
	e.form, f.check, f.send = f, e.check, e.send
	p := &page{Title: a.Label, Lead: guidance[a.Name()], Back: back, Form: f}
	switch {
	case a.Makes || a.Verb == record.Update:
		f.Button = "Save"
	case a.Verb == record.Attach:
		f.Button = "Attach"
	case kind == record.MIReturns && a.To == record.Submitted:
		f.bucket = web.Returns
	}
	if e.current == nil {
		return p, e.ask(e.suggestion())
	}
	if a.Terminal {
		f.stepUp = &api.StepUp{Action: a.Name(), SubjectID: e.current.Base().ID}
	}
	if kind != record.Profiles {
		p.Title += ": " + e.current.Title()
	}
	return p, e.ask(e.current)
}

// suggestion returns the record that a new one starts from: a copy of the one that the
// query names as "like", with any fields that the query gives.
func (e *edit) suggestion() record.Record {
	kind, query := e.action.Kind(), e.r.URL.Query()
	r, err := e.Get(e.ctx, e.caller, kind, parseID(query.Get("like")))
	if err != nil {
		r = kind.New()
	}
	for _, in := range typedInputs(e.action, r, new(record.Facts)) {
		if query.Has(in.Name) {
			_ = in.Set(query.Get(in.Name)) // A bad suggestion is no suggestion.
		}
	}
	return r
}

// ask gives the form its fields, filled in from r.
func (e *edit) ask(r record.Record) error {
	e.form.Fields = nil
	for _, in := range typedInputs(e.action, r, new(record.Facts)) {
		f, err := e.control(e.action, in)
		if err != nil {
			return err
		}
		e.form.Fields = append(e.form.Fields, f)
		if e.current != nil {
			e.form.Hidden[wasPrefix+f.Name] = f.Value
		}
	}
	if takesFiles(e.caller.Actor, e.action) {
		e.form.Fields = append(e.form.Fields, e.filesField(e.form, e.action.Verb == record.Attach))
	}
	e.form.Hidden[matchName] = r.Base().ETag()
	return nil
}

// takesFiles reports whether the action attaches files, or moves a record to where the actor could attach them.
func takesFiles(actor record.Actor, a *record.Action) bool {
	attach := a.Kind().Action(record.Attach)
	if attach == nil || a == attach {
		return a == attach
	}
	return actor.May(attach) && !a.Terminal && (a.Makes || a.To != "") &&
		(attach.From == nil || slices.Contains(attach.From, a.To))
}

// read returns a record that holds only the form's fields whose names have the prefix.
func (e *edit) read(prefix string) (r record.Record, facts record.Facts, problems []refusal.Problem) {
	r = e.action.Kind().New()
	for _, in := range typedInputs(e.action, r, &facts) {
		text := e.typed.Get(prefix + in.Name)
		if in.Type == record.Instant {
			text = asWritten(text) // A refusal quotes it.
		}
		problems = append(problems, refusal.Of(in.Set(text)).Details.Problems...)
	}
	return r, facts, problems
}

// check makes the patch, and tries it without saving. It refuses only bad input:
// the rest is the writer's to refuse, and to log.
func (e *edit) check() error {
	was, _, _ := e.read(wasPrefix)
	edited, facts, problems := e.read("")
	if problems != nil {
		return refusal.Problems(problems...)
	}
	if err := e.uploads.check(); err != nil {
		return err
	}
	if e.action.Verb == record.Attach && e.uploads.files == nil {
		return refusal.Field(fileName, "Choose a file.")
	}
	e.patch = e.action.Patch(was, edited, facts)
	return e.Store.Snapshot(e.ctx, e.caller.Scope(), func(tx *store.Tx) error {
		_, err := e.action.Apply(e.patch, &record.Change{Now: e.now, Actor: e.caller.Actor, Before: e.current, Records: tx})
		return refusal.Problems(refusal.Of(err).Details.Problems...)
	})
}

func (e *edit) send(authority write.Authority) (*page, error) {
	kind := e.action.Kind()
	req := write.Request{
		Authority: authority, Kind: kind, Verb: e.action.Verb, Patch: e.patch, IfMatch: e.typed.Get(matchName),
	}
	if e.current != nil {
		req.ID = e.current.Base().ID
	}
	var err error
	if req.Enclosed, err = e.storeUploads(); err != nil {
		return nil, err
	}
	if e.action.Verb == record.Attach {
		req.Facts.File, req.Enclosed = req.Enclosed[0], req.Enclosed[1:]
	}
	result, err := e.Write(e.ctx, e.caller, req)
	if refused := refusal.Of(err); refused.Code == refusal.Stale {
		return nil, cmp.Or(e.catchUp(refused), error(errChanged))
	} else if err != nil {
		return nil, err
	}
	e.redirect(pageOf(result.Record), saved(e.action, result))
	return nil, nil
}

var errChanged = refusal.New(refusal.Stale, "Someone changed this record after you opened it. "+
	"The form now has their changes, and yours on top. Check it, and send it again.")

// catchUp fills the form in from the record as it now stands, but for what the user changed.
func (e *edit) catchUp(stale refusal.Error) error {
	current, err := e.action.Kind().Decode(stale.Details.Current)
	if err == nil {
		err = e.ask(current)
	}
	for _, f := range e.form.Fields {
		if typed := e.typed.Get(f.Name); cell.Clean(typed) != cell.Clean(e.typed.Get(wasPrefix+f.Name)) {
			f.refill(typed)
		}
	}
	return err
}
