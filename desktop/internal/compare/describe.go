package compare

import (
	"cmp"
	"context"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A disputedEntries holds a dispute's entries on each side: the first that was not
// matched, and the latest. Any of them may be nil.
type disputedEntries struct {
	*dispute
	unmatched, latest [2]*evidence.Checked
}

// describe reads both logs again, for the disputed entries and the names that they use.
func describe(ctx context.Context, sides [2]Side, disputes []*dispute) ([]Difference, error) {
	if len(disputes) == 0 {
		return nil, nil
	}
	disputed := make(map[subject]*disputedEntries, len(disputes))
	for _, d := range disputes {
		disputed[d.subject] = &disputedEntries{dispute: d}
	}
	known := names{}
	for pair, err := range pairedEntries(ctx, sides) {
		if err != nil {
			return nil, err
		}
		for side, entry := range pair {
			if entry == nil {
				continue
			}
			known.learn(entry)
			if x := disputed[subjectOf(&entry.Parsed)]; x != nil && !isErasure(&entry.Parsed) {
				x.keep(side, *entry)
			}
		}
	}
	differences := make([]Difference, len(disputes))
	for i, d := range disputes {
		differences[i] = disputed[d.subject].difference(known)
	}
	return differences, nil
}

func (x *disputedEntries) keep(side int, entry evidence.Checked) {
	entry.Entry = entry.Clone()
	x.latest[side] = &entry
	if len(x.waiting[side]) > 0 && x.waiting[side][0].seq == entry.Parsed.Seq {
		x.unmatched[side] = &entry
	}
}

func (x *disputedEntries) difference(known names) Difference {
	newest := cmp.Or(x.latest[our], x.latest[their])
	d := Difference{Kind: x.kind, ID: x.id, Title: known.title(newest), Seq: newest.Parsed.Seq}
	switch {
	case x.latest[their] == nil:
		d.How = OnlyOurs
	case x.latest[our] == nil:
		d.How = OnlyTheirs
	case !x.conflicts():
		d.How, d.Changes = Changed, known.changes(x.latest)
	case x.isRecord && x.unmatched == x.latest:
		d.How, d.Changes = Changed, known.changes(x.latest)
	default:
		d.How, d.Seq, d.Changes = Rewritten, x.first(), known.changes(x.unmatched)
		// Both the first and the latest versions are compared, so that neither a
		// rewrite nor a later change hides the other.
		for _, change := range known.fieldChanges(x.latest) {
			change.Label += " (latest version)"
			d.Changes = append(d.Changes, change)
		}
	}
	return d
}

// names holds the titles of the records that others refer to. They are gathered
// here because a pack has no view to look them up in.
type names map[subject]string

func (n names) learn(entry *evidence.Checked) {
	switch entry.Parsed.SubjectType {
	case record.ARs.Name, record.Profiles.Name, record.Rubrics.Name:
		if r, _ := view.Decode(*entry); r != nil {
			n[subjectOf(&entry.Parsed)] = r.Title()
		}
	}
}

// name is a [record.Namer].
func (n names) name(kind string, id uuid.UUID) string {
	if kind == record.Users.Name {
		kind = record.Profiles.Name
	}
	return cmp.Or(n[subject{kind, id}], id.String())
}

func (n names) title(entry *evidence.Checked) string {
	e := &entry.Parsed
	switch e.SubjectType {
	case evidence.SubjectLog:
		return "The log's own entries"
	case evidence.SubjectAccess:
		return "Sign-ins and other access by " + n.name(record.Users.Name, e.SubjectID)
	case record.Users.Name, record.Profiles.Name:
		return n.name(e.SubjectType, e.SubjectID)
	}
	if r, _ := view.Decode(*entry); r != nil && r.Title() != "" {
		return r.Title()
	}
	return e.SubjectID.String()
}
