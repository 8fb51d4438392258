package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A Line is an entry, put into words.
type Line struct {
	evidence.Checked
	Class record.EventClass
	// Actor is who acted, What the action, and Subject the record, each as it was then named.
	Actor, What, Subject string
	// LaterName is the actor's latest name, if it has changed since.
	LaterName string
	// Absence says why the entry's body is not held, or is empty if it is, or there never was one.
	Absence string
	// Record is nil unless the entry holds one that this program knows.
	Record record.Record
	Facts  record.Facts
	// Access is zero unless the entry is an access event.
	Access record.Access
}

// Said returns all that the entry's data says.
func (l Line) Said() []record.Value { return append(l.Facts.Values(), l.Access.Values()...) }

// Line puts an entry into words.
func (v *View) Line(entry evidence.Checked) Line {
	e := &entry.Parsed
	line := Line{Checked: entry, Class: record.Classify(e.Action)}
	line.Record, line.Facts = Decode(entry)
	if e.SubjectType == evidence.SubjectAccess {
		body, _ := evidence.ParseBody(entry.Body) // One that is absent says nothing.
		line.Access = record.DecodeAccess(body.Data)
	}
	line.Actor, line.LaterName = v.actor(e, line.Facts)
	line.What, line.Absence = Describe(e.Action), v.absence(entry)
	switch {
	case line.Record != nil:
		line.Subject = v.Title(line.Record)
	case e.AboutRecord():
		line.Subject = v.Name(e.SubjectType, e.SubjectID)
	case countersign.IsOwn(e):
		line.Subject = signingSubject(entry)
	case record.Lookup(line.Facts.Path) != nil:
		line.Subject = record.Lookup(line.Facts.Path).Plural
	case record.Named(line.Facts.Action) != nil:
		action := record.Named(line.Facts.Action)
		line.Subject = action.Kind().Label + ": " + action.Label + placeInList(entry)
	default:
		line.Subject = cmp.Or(line.Facts.Action, record.Label(line.Access.Factor))
	}
	return line
}

// placeInList says that a step-up was one of several under one code, or returns "".
func placeInList(entry evidence.Checked) string {
	body, _ := evidence.ParseBody(entry.Body) // The verifier has passed its form.
	listing := record.DecodeListing(body.Data)
	if listing.ListLength == 0 {
		return ""
	}
	return fmt.Sprintf(" (%d of a list of %d)", listing.ListPlace, listing.ListLength)
}

// Describe puts an event's action into words, as in "Breach: FCA notified".
func Describe(action string) string {
	if a := record.Named(action); a != nil {
		return a.Kind().Label + ": " + record.Classify(action).Label
	}
	return record.Classify(action).Label
}

// Authority says how the entry was authorised.
func (l Line) Authority() string {
	if l.Parsed.StepUpSeq == evidence.NoSeq {
		return ""
	}
	return "stepped up in entry " + evidence.Number(l.Parsed.StepUpSeq)
}

func (v *View) absence(entry evidence.Checked) string {
	switch {
	case entry.Body != nil || entry.Parsed.BodyHash.IsZero():
		return ""
	case v.State.Log.LostEntry(entry.Parsed.Seq):
		return "The firm admits that it lost what this entry recorded."
	}
	return "What this entry recorded was lawfully erased."
}

// Lines returns the filter's entries, in words.
func (v *View) Lines(f replica.Filter) (lines []Line, err error) {
	for entry, err := range v.Log.Entries(f) {
		if err != nil {
			return nil, err
		}
		lines = append(lines, v.Line(entry))
	}
	return lines, v.Err()
}

// A Change is one field, before and after.
type Change struct{ Label, Before, After string }

// String writes the values, as in "Material → Minor".
func (c Change) String() string {
	if c.Before == "" {
		return c.After
	}
	return c.Before + " → " + cmp.Or(c.After, "nothing")
}

// A Version is an entry about a record, with what it changed.
type Version struct {
	Line
	Changes   []Change
	Signature Signature
}

// History returns each entry about a record, oldest first.
func (v *View) History(kind *record.Kind, id uuid.UUID) ([]Version, error) {
	lines, err := v.Lines(replica.Filter{SubjectType: kind.Name, Subject: id})
	versions := make([]Version, len(lines))
	var before record.Record
	for i, line := range lines {
		versions[i] = Version{Line: line, Changes: v.Diff(before, line.Record)}
		before = cmp.Or(line.Record, before)
	}
	return versions, cmp.Or(err, v.findSignatures(versions))
}

// Version returns one entry with what it changed.
func (v *View) Version(seq int64) (Version, error) {
	entry, err := v.Log.Entry(seq)
	if err != nil {
		return Version{}, err
	}
	line := v.Line(entry)
	if line.Record == nil {
		only := []Version{{Line: line}}
		err := v.findSignatures(only)
		return only[0], err
	}
	versions, err := v.History(record.KindOf(line.Record), entry.Parsed.SubjectID)
	if i := slices.IndexFunc(versions, func(version Version) bool { return version.Parsed.Seq == seq }); i >= 0 {
		return versions[i], err
	}
	return Version{Line: line}, err
}

// Diff returns the fields in which two versions differ. before is nil for a first version.
func (v *View) Diff(before, after record.Record) (changes []Change) {
	if after == nil {
		return nil
	}
	kind := record.KindOf(after)
	if before == nil {
		before = kind.New()
	}
	for _, f := range kind.Fields() {
		switch was, now := f.Of(before), f.Of(after); {
		case was.Equal(now) || slices.Contains([]string{"id", "createdAt", "updatedAt"}, f.Name):
		case f.Type == record.Rows:
			changes = append(changes, v.diffRows(f, was.Rows(), now.Rows())...)
		case before.Base().ID == uuid.Nil:
			changes = append(changes, Change{f.Label, "", now.Show(v.Name)})
		default:
			changes = append(changes, Change{f.Label, was.Show(v.Name), now.Show(v.Name)})
		}
	}
	return changes
}

// diffRows matches rows by position, and names the cells that changed in those that stay.
func (v *View) diffRows(f *record.Field, before, after [][]record.Value) (changes []Change) {
	var added, removed []string
	for i := range max(len(before), len(after)) {
		switch {
		case i >= len(before):
			added = append(added, record.ShowRow(after[i], v.Name))
		case i >= len(after):
			removed = append(removed, record.ShowRow(before[i], v.Name))
		default:
			for j, now := range after[i] {
				if was := before[i][j]; !was.Equal(now) {
					changes = append(changes, Change{fmt.Sprintf("%s %d: %s", f.Label, i+1, strings.ToLower(now.Label)),
						was.Show(v.Name), now.Show(v.Name)})
				}
			}
		}
	}
	if added != nil || removed != nil {
		changes = append(changes, Change{f.Label, strings.Join(removed, "\n"), strings.Join(added, "\n")})
	}
	return changes
}
