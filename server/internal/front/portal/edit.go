package portal

import (
	"maps"
	"net/url"
	"slices"

	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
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
	// fixed are inputs that the page decides, and so does not ask for.
	fixed url.Values
	// carried are an earlier record's files, which a new one may take over.
	carried []evidence.Attachment

	form  *form
	patch []byte
	match string
}

func (e *edit) page(back link) (*page, error) {
	a, kind := e.action, e.action.Kind()
	f := e.writing(a.Label, back.Href)
	e.form, f.check, f.send, f.LastWord = f, e.check, e.send, lastWords[a.Name()]
	maps.Copy(e.typed, e.fixed)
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
	if err := e.ask(e.current); err != nil {
		return p, err
	}
	_, err := e.askFirst(e.current)
	return p, err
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
		if e.fixed.Has(in.Name) {
			continue
		}
		f, err := e.control(e.action, in)
		if err != nil {
			return err
		}
		e.form.Fields = append(e.form.Fields, f)
		if e.current != nil {
			e.form.Hidden[wasPrefix+f.Name] = f.Value
		}
	}
	e.form.Fields = append(e.form.Fields, e.carriedFields()...)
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
