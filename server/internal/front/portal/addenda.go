package portal

import (
	"cmp"
	"net/url"
	"slices"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// discussed are the kinds whose pages invite an addendum.
var discussed = []*record.Kind{
	record.Breaches, record.Reviews, record.MIReturns, record.AnnualReviews, record.ConductEvents, record.ActionItems,
}

func subjectQuery(r record.Record) url.Values {
	return url.Values{"subjectType": {record.KindOf(r).Name}, "subjectId": {r.Base().ID.String()}}
}

func addendumPath(r record.Record) string {
	return kindPath(record.Addenda) + "/new?" + subjectQuery(r).Encode()
}

// addTo is the button for an addendum, if the record's page has one. A draft can simply be edited.
func addTo(r record.Record) []link {
	if !slices.Contains(discussed, record.KindOf(r)) || r.Base().Status == record.Draft {
		return nil
	}
	return []link{{Label: "Add a note or files", Href: addendumPath(r)}}
}

// addendum is the form that adds to the record which the query names.
func (e *edit) addendum() (*page, error) {
	query := e.r.URL.Query()
	kind := record.Lookup(query.Get("subjectType"))
	if !slices.Contains(discussed, kind) {
		return nil, errNoPage
	}
	subject, err := e.Get(e.ctx, e.caller, kind, parseID(query.Get("subjectId")))
	if err != nil {
		return nil, err
	}
	e.fixed = subjectQuery(subject)
	p, err1 := e.page(link{Label: subject.Title(), Href: recordPath(subject)})
	tasks, err2 := e.tasksAbout(subject)
	p.Title = "Add to: " + subject.Title()
	for _, t := range tasks {
		if t.asked != "" {
			p.Sections = append(p.Sections, section{Title: "What your principal asks", Tone: "warn", Text: t.asked})
		}
	}
	return p, cmp.Or(err1, err2)
}

// addenda sets out what has been added to a record, oldest first.
func (v *visit) addenda(r record.Record) ([]section, error) {
	all, err := allOf[*record.Addendum](v)
	var parts []section
	for _, a := range all {
		if a.SubjectID != r.Base().ID {
			continue
		}
		by := cmp.Or(v.people[a.AuthorID], record.ErasedUser)
		if !a.FromAR {
			by += ", for your principal"
		}
		parts = append(parts, section{
			Title: by + " · " + day.Clock(a.CreatedAt.Time()), Text: a.Text, Table: attachments(a).Table,
		})
	}
	if parts == nil {
		return nil, err
	}
	return []section{{Title: "Added since", Parts: parts}}, err
}

// A request is something that the principal asked about a record, and when.
type request struct {
	text string
	at   record.Time
}

// evidenceRequest returns what a review is waiting for, which only its entry says.
func (v *visit) evidenceRequest(r *record.Review) (request, error) {
	filter := store.LogFilter{Subject: r.ID, Action: record.Reviews.Action("await-evidence").Name()}
	items, err := v.Entries(v.ctx, v.caller, filter, 1)
	if len(items) == 0 {
		return request{}, err
	}
	_, facts, err := contents(items[0])
	return request{facts.Reason, items[0].At}, err
}

// repliedOn returns the last day on which the AR added to a record since a request, or the empty date.
func repliedOn(addenda []*record.Addendum, r record.Record, since record.Time) (last day.Date) {
	for _, a := range addenda {
		if a.FromAR && a.SubjectID == r.Base().ID && !a.CreatedAt.Time().Before(since.Time()) {
			last = a.CreatedAt.Date()
		}
	}
	return last
}
