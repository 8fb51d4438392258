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

func attach(v *visit) (*page, error) {
	r, a, err := v.chosen(record.Attach)
	if err != nil {
		return nil, err
	}
	file := &field{
		Name: "file", Label: "File", Type: "file", Required: true,
		Hint: "Up to 50 MB. Once attached, it cannot be removed.",
	}
	f := v.writing("Attach", recordPath(r), file)
	f.Upload, f.Hidden[matchName] = true, r.Base().ETag()
	f.check = func() error {
		if v.r.MultipartForm.File[file.Name] == nil {
			return refusal.Field(file.Name, "Choose a file.")
		}
		return nil
	}
	f.send = func(authority write.Authority) (*page, error) {
		content, header, err := v.r.FormFile(file.Name)
		if err != nil {
			return nil, err
		}
		defer content.Close()
		req := write.Request{Authority: authority, Kind: a.Kind(), ID: r.Base().ID, IfMatch: v.typed.Get(matchName)}
		result, err := v.Attach(v.ctx, v.caller, req, header.Filename, content)
		if err != nil {
			f.Hidden[matchName] = r.Base().ETag()
			return nil, err
		}
		v.redirect(recordPath(r), saved(a, result))
		return nil, nil
	}
	if v.posted() {
		file.Hint += " A browser forgets the file when a form comes back, so choose it again."
	}
	return &page{Title: a.Label + ": " + r.Title(), Back: link{Label: r.Title(), Href: recordPath(r)}, Form: f}, nil
}
