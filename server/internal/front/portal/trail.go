package portal

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// theSystem is the name of an actor who is no user.
const theSystem = "Counterfoil"

func trail(v *visit) (*page, error) {
	p := &page{
		Title: "Audit trail",
		Lead: "Every change to your records, and every sign-in by your users, newest first. " +
			"Entries are numbered across your principal's whole log, so yours have gaps.",
	}
	filter, err := v.trailFilter()
	if err != nil {
		return nil, err
	}
	query := filter.query
	p.Filter = filter.fields
	if filter.Subject != uuid.Nil {
		p.Lead, p.Back = "Every change to one record, newest first.", link{Label: "The whole trail", Href: trailPath}
	}
	below, _ := strconv.ParseInt(v.r.URL.Query().Get("before"), 10, 64)
	items, _, err := v.Audit(v.ctx, v.caller, filter.LogFilter, below, pageSize+1, query.Encode())
	if err := cmp.Or(err, v.loadPeople()); err != nil {
		return nil, err
	}
	if len(items) == 0 && filter.Subject != uuid.Nil {
		return nil, errNoPage
	} else if len(items) == 0 {
		p.Sections = []section{{Text: "No entry matches the filter."}}
		return p, nil
	}
	if below != 0 {
		p.Links = append(p.Links, link{Label: "Newest", Href: trailPath + "?" + query.Encode()})
	}
	if len(items) > pageSize {
		items = items[:pageSize]
		query.Set("before", fmt.Sprint(items[pageSize-1].Seq))
		p.Links = append(p.Links, link{Label: "Older", Href: trailPath + "?" + query.Encode()})
	}
	t, err := v.trailTable(items)
	p.Sections = []section{{Table: t}}
	return p, err
}

func (v *visit) trailTable(items []api.AuditItem) (*table, error) {
	changes, err := v.changes(items)
	if err != nil {
		return nil, err
	}
	t := tableOf("When", "What", "Record", "Who")
	for _, item := range items {
		subject, facts, err := contents(item)
		if err != nil {
			return nil, fmt.Errorf("read entry %d: %w", item.Seq, err)
		}
		who := value{Text: cmp.Or(item.ActorName, theSystem), Note: record.Label(item.ActorRole)}
		if item.ActorLaterName != "" {
			who.Note += ", since renamed " + item.ActorLaterName
		}
		about := v.mention(subject)
		if item.SubjectType == evidence.SubjectAccess && item.SubjectID != item.ActorUserID {
			about = value{Text: v.people[item.SubjectID], Note: record.Users.Label}
		}
		said := strings.Join(append(changes[item.Seq], v.said(facts)...), "\n")
		t.add(value{Text: day.Clock(item.At.Time()), Note: "Entry " + evidence.Number(item.Seq)},
			value{Text: label(item.Action), Note: strings.TrimSpace(said + "\n" + provedBy(item))}, about, who)
	}
	return t, nil
}

// contents returns an entry's record, if it holds one, and its facts.
func contents(item api.AuditItem) (r record.Record, facts record.Facts, err error) {
	if item.Body == nil {
		return nil, facts, nil
	}
	body, err := evidence.ParseBody(item.Body)
	if kind := record.Lookup(item.SubjectType); kind != nil && body.Record != nil {
		r, err = kind.Decode(body.Record)
	}
	if body.Data != nil {
		err = errors.Join(err, json.Unmarshal(body.Data, &facts))
	}
	return r, facts, err
}

func (v *visit) mention(r record.Record) value {
	switch kind := record.KindOf(r); {
	case r == nil:
		return value{}
	case !kind.Readers.Has(v.caller.Role):
		return value{Text: cmp.Or(v.people[r.Base().ID], r.Title()), Note: kind.Label}
	case strings.HasPrefix(r.Title(), kind.Label):
		return value{Text: r.Title(), Href: recordPath(r)}
	default:
		return value{Text: r.Title(), Href: recordPath(r), Note: kind.Label}
	}
}

// said returns those of an entry's facts that mean something to a reader, a line each.
func (v *visit) said(facts record.Facts) (lines []string) {
	if facts.File.Name != "" {
		lines = append(lines, facts.File.Name)
	}
	facts.File, facts.Query, facts.Refusal = evidence.Attachment{}, "", record.Label(facts.Refusal)
	if facts.Action != "" {
		facts.Action = inWords(facts.Action)
	}
	for _, fact := range v.describe("", facts.Values()).Facts {
		lines = append(lines, fact.Label+": "+fact.Value.Text)
	}
	return lines
}

// provedBy says how the user of an access event proved who they were, if it records that.
func provedBy(item api.AuditItem) string {
	body, _ := evidence.ParseBody(item.Body) // One that is absent says nothing.
	if factor := record.DecodeAccess(body.Data).Factor; factor != "" {
		return "Proved by: " + record.Label(factor)
	}
	return ""
}

// label says what an action did. A step-up is described in the words of the
// portal's form, since an AR's user does not know the term.
func label(action string) string {
	switch action {
	case evidence.ActionStepUp:
		return "Identity confirmed"
	case record.ActionStepUpFailed:
		return "Identity not confirmed"
	}
	return record.Classify(action).Label
}

// inWords says what an action did, and to what kind of record.
func inWords(action string) string {
	if action == write.Nightly.Action {
		return "The nightly recalculation"
	}
	done := label(action)
	if a := record.Named(action); a != nil {
		return a.Kind().Label + ": " + strings.ToLower(done[:1]) + done[1:]
	}
	return done
}
