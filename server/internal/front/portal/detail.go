package portal

import (
	"cmp"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// parseID reads an id. For text that is not a UUID, it returns an id that matches no record.
func parseID(text string) uuid.UUID {
	id, _ := uuid.Parse(text)
	return cmp.Or(id, uuid.Max)
}

func (v *visit) id() uuid.UUID { return parseID(chi.URLParam(v.r, "id")) }

// subject returns the record that the path names. Another AR's is not found.
func (v *visit) subject() (record.Record, error) {
	kind, err := v.kind()
	if err != nil || kind == record.Profiles && v.id() != v.caller.ID {
		return nil, errNoPage
	}
	return v.Get(v.ctx, v.caller, kind, v.id())
}

// actions returns a button for each thing that the caller can do to r now or, if
// r is nil, for making a record.
func (v *visit) actions(kind *record.Kind, r record.Record) (links []link) {
	for _, a := range kind.Offered(v.caller.Actor, r, v.now) {
		switch {
		case !hasPage(a):
		case a.Makes:
			return []link{{Label: a.Label, Href: kindPath(kind) + "/new", Marked: true}}
		default:
			if _, err := v.available(r, a.Verb); err == nil {
				links = append(links, link{Label: a.Label, Href: recordPath(r) + "/" + a.Verb, Marked: a.To != ""})
			}
		}
	}
	return links
}

// obstacles say why a step that r's state would allow has no button.
func (v *visit) obstacles(r record.Record) (reasons []section) {
	for _, a := range record.KindOf(r).Actions {
		if a.To == "" || !hasPage(&a) || !v.caller.May(&a) || !slices.Contains(a.From, r.Base().Status) {
			continue
		}
		if _, err := v.available(r, a.Verb); err != nil {
			reasons = append(reasons, section{Tone: "busy", Text: refusal.Of(err).Message})
		}
	}
	return reasons
}

func hasPage(a *record.Action) bool { return !a.Indirect || a.Verb == record.Attach }

// shownElsewhere are the fields that a record's page shows in a place of their own, or not at all.
var shownElsewhere = []string{
	"arId", "status", "attachments", "warnings", "imported", "subjectType", "subjectId", "supersedes",
}

func detail(v *visit) (*page, error) {
	r, err := v.subject()
	if err != nil {
		return nil, err
	}
	kind, meta := record.KindOf(r), r.Base()
	err1 := v.loadPeople()
	notes, err2 := v.notesOn(r)
	added, err3 := v.addenda(r)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return nil, err
	}
	p := &page{Title: r.Title(), Badge: status(r), Back: link{Label: "Overview", Href: home},
		Actions: append(v.actions(kind, r), addTo(r)...),
		Links:   []link{{Label: "See who changed this, and when", Href: trailPath + "?record=" + meta.ID.String()}}}
	if v.listable(kind) {
		p.Back = link{Label: kind.Plural, Href: kindPath(kind)}
	}
	details := v.describe("Details", slices.DeleteFunc(record.Values(r), func(f record.Value) bool {
		return slices.Contains(shownElsewhere, f.Name)
	}))
	p.Sections = append(notes, section{Title: details.Title, Facts: append(v.cause(r), details.Facts...)})
	if meta.Attachments != nil {
		p.Sections = append(p.Sections, attachments(r))
	}
	p.Sections = slices.Concat(p.Sections, added, details.Parts)
	return p, nil
}

// notesOn returns what a reader should know of a record before its details.
func (v *visit) notesOn(r record.Record) (notes []section, err error) {
	tasks, err := v.tasksAbout(r)
	if m, isReturn := r.(*record.MIReturn); isReturn && err == nil {
		notes, err = v.corrections(m)
	}
	for _, t := range tasks {
		notes = append(notes, t.reminder(day.Of(v.now)))
	}
	notes = append(notes, v.obstacles(r)...)
	meta := r.Base()
	if meta.Imported {
		notes = append(notes, section{Text: "Your principal imported this from its earlier records. " +
			"It is their account, and not something that you entered here."})
	}
	if meta.Warnings != nil {
		notes = append(notes, section{Tone: "warn", Text: strings.Join(meta.Warnings, " ")})
	}
	return notes, err
}

// cause links to the record that r follows from, if it has one that the caller may read.
func (v *visit) cause(r record.Record) []fact {
	var subject record.Subject
	switch r := r.(type) {
	case *record.ActionItem:
		subject = r.Subject
	case *record.Addendum:
		subject = r.Subject
	}
	kind, name := record.Lookup(subject.SubjectType), v.name(subject.SubjectType, subject.SubjectID)
	if name == "" {
		return nil
	}
	href := kindPath(kind) + "/" + subject.SubjectID.String()
	return []fact{{"Follows from", value{Text: name, Href: href, Note: kind.Label}}}
}
