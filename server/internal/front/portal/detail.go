package portal

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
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
			links = append(links, link{Label: a.Label, Href: recordPath(r) + "/" + a.Verb, Marked: a.To != ""})
		}
	}
	return links
}

func hasPage(a *record.Action) bool { return !a.Indirect || a.Verb == record.Attach }

// shownElsewhere are the fields that a record's page shows in a place of their own, or not at all.
var shownElsewhere = []string{"arId", "status", "attachments", "warnings", "imported"}

func detail(v *visit) (*page, error) {
	r, err := v.subject()
	if err != nil {
		return nil, err
	}
	kind, meta := record.KindOf(r), r.Base()
	tasks, err := v.tasks()
	if err := cmp.Or(err, v.loadPeople()); err != nil {
		return nil, err
	}
	p := &page{Title: r.Title(), Badge: status(r), Back: link{Label: "Overview", Href: home}, Actions: v.actions(kind, r),
		Links: []link{{Label: "See who changed this, and when", Href: trailPath + "?record=" + meta.ID.String()}}}
	if v.listable(kind) {
		p.Back = link{Label: kind.Plural, Href: kindPath(kind)}
	}
	for _, t := range tasks {
		if t.about == meta.ID {
			p.Sections = append(p.Sections, t.reminder(day.Of(v.now)))
		}
	}
	if meta.Imported {
		p.Sections = append(p.Sections, section{Text: "Your principal imported this from its earlier records. " +
			"It is their account, and not something that you entered here."})
	}
	if meta.Warnings != nil {
		p.Sections = append(p.Sections, section{Tone: "warn", Text: strings.Join(meta.Warnings, " ")})
	}
	details := v.describe("Details", slices.DeleteFunc(record.Values(r), func(f record.Value) bool {
		return slices.Contains(shownElsewhere, f.Name)
	}))
	p.Sections = append(append(p.Sections, section{Title: details.Title, Facts: details.Facts}), details.Parts...)
	if meta.Attachments != nil {
		p.Sections = append(p.Sections, attachments(r))
	}
	return p, nil
}

func attachments(r record.Record) section {
	t := &table{Columns: []column{{Label: "File"}, {Label: "Size", Numeric: true}}}
	for _, file := range r.Base().Attachments {
		size := fmt.Sprintf("%s KB", evidence.Number((file.Size+1023)>>10))
		t.add(value{Text: file.Name, Href: recordPath(r) + "/attachments/" + file.SHA256.String()}, value{Text: size})
	}
	return section{Title: "Attachments", Table: t}
}

func downloadAttachment(v *visit) (*page, error) {
	kind, err := v.kind()
	hash, malformed := evidence.ParseHash(chi.URLParam(v.r, "sha256"))
	if err != nil || malformed != nil || v.posted() {
		return nil, errNoPage
	}
	file, content, err := v.Attachment(v.ctx, v.caller, kind, v.id(), hash)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return nil, file.Copy(web.Download(v.w, file.Name, "application/octet-stream"), content)
}
