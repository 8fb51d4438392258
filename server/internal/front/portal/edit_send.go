package portal

import (
	"cmp"
	"fmt"

	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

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
	e.patch, e.match = e.action.Patch(was, edited, facts), e.typed.Get(matchName)
	if e.action.Verb == record.Update && string(e.patch) == "{}" {
		return &alreadyDone{pageOf(e.current), "You changed nothing, so nothing was saved."}
	}
	if err := cmp.Or(e.refuseRepeat(edited), e.reuseDiscarded(edited)); err != nil {
		return err
	}
	next, err := e.try(e.action, e.current, e.patch)
	if err != nil {
		return refusal.Problems(refusal.Of(err).Details.Problems...)
	}
	sure, err := e.askFirst(next)
	if err == nil && !sure {
		return errUnsure
	}
	return err
}

func (e *edit) send(authority write.Authority) (*page, error) {
	kind := e.action.Kind()
	req := write.Request{
		Authority: authority, Kind: kind, Verb: e.action.Verb, Patch: e.patch, IfMatch: e.match,
	}
	if e.current != nil {
		req.ID = e.current.Base().ID
	}
	var err error
	if req.Enclosed, err = e.storeUploads(); err != nil {
		return nil, err
	}
	for i, file := range e.carried {
		if e.typed.Has(fmt.Sprint(keepPrefix, i)) {
			req.Enclosed = append(req.Enclosed, file)
		}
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
