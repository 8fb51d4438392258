package checks

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// An edit is an entry by which the firm could change a verdict on the past.
type edit struct {
	trace *trace
	// was is nil if the entry made the record.
	was, is *version
	// changed are the fields that make a claim and differ, and amended those of them that had stated a past fact.
	changed, amended []*record.Field
	// last is the entry that ends the edit. An import of many records is one edit.
	last int64
}

// editsBehind returns those to a record and to its owner's records of other kinds, oldest first.
func (h *history) editsBehind(t *trace, others []*record.Kind) []edit {
	edits := t.allEdits()
	for _, kind := range others {
		for _, other := range h.tracesOf(kind) {
			if other.versions != nil && speaksOfThePast(other.versions[0]) {
				edits = append(edits, edit{trace: other, is: &other.versions[0], last: other.versions[0].seq})
			} else if other.versions == nil && other.imported {
				edits = append(edits, edit{trace: other, is: goneImport(other), last: other.first})
			}
			edits = append(edits, other.allEdits()...)
		}
	}
	slices.SortFunc(edits, func(a, b edit) int { return cmp.Compare(a.is.seq, b.is.seq) })
	return joinImports(edits)
}

// goneImport stands for the version that an import made, when only its event is left.
func goneImport(t *trace) *version {
	at := t.entered.Start()
	if t.holes != nil {
		at = t.holes[0].from
	}
	return &version{seq: t.first, at: at, origin: origin{seq: t.first, role: "firm", made: true, imported: true}}
}

func (t *trace) allEdits() []edit {
	if !t.editsFound {
		t.edits, t.editsFound = findEdits(t), true
	}
	return slices.Clone(t.edits)
}

func findEdits(t *trace) (edits []edit) {
	for i := 1; i < len(t.versions); i++ {
		e := edit{trace: t, was: &t.versions[i-1], is: &t.versions[i], last: t.versions[i].seq}
		for f := range record.Differing(testedFields[t.kind], e.was.record, e.is.record) {
			if f.Claim != record.NoClaim {
				e.changed = append(e.changed, f)
			}
		}
		// A new notice gives its breach a true time in place of a stamp, and so amends nothing that the firm had stated.
		if !e.is.origin.made {
			e.amended = record.Amended(e.was.record, e.is.record)
		}
		if e.changed != nil || changesStanding(e.was.record, e.is.record) {
			edits = append(edits, e)
		}
	}
	return edits
}

// changesStanding reports whether a change of status appoints or ends an AR, moves an action on,
// or puts a correction in a return's place.
func changesStanding(was, is record.Record) bool {
	if m, ok := is.(*record.MIReturn); ok {
		return m.Supersedes != uuid.Nil && was.Base().Status == record.Draft && m.Status != record.Draft
	}
	kind := record.KindOf(is)
	return (kind == record.ARs || kind == record.ActionItems) && was.Base().Status != is.Base().Status
}

// speaksOfThePast reports whether a new record states an earlier act, or cancels one.
func speaksOfThePast(first version) bool {
	if e, ok := first.record.(*record.LedgerEntry); ok {
		return e.Reverses != ""
	}
	if record.KindOf(first.record).Since > record.FirstEdition {
		return true // Any of these may meet a duty that was overdue.
	}
	return first.origin.imported || slices.ContainsFunc(testedFields[record.KindOf(first.record)], func(f *record.Field) bool {
		return f.Claim == record.DatedAct && !f.Of(first.record).IsBlank()
	})
}

func joinImports(edits []edit) (joined []edit) {
	for _, e := range edits {
		last := len(joined) - 1
		if last >= 0 && e.is.origin.imported && joined[last].is.origin.imported &&
			e.trace.kind == joined[last].trace.kind && e.is.at.Sub(joined[last].is.at) < time.Minute {
			joined[last].last = e.last
		} else {
			joined = append(joined, e)
		}
	}
	return joined
}

// putBack returns the history as it would stand if some fields still had the values that the edit found.
func (h *history) putBack(e edit, fields []*record.Field) *history {
	standIn := record.Clone(h.recordOf(e.trace))
	for _, f := range fields {
		f.Of(standIn).Take(f.Of(e.was.record))
	}
	return h.with(standIn)
}

// stated returns the fields that held a past fact just before the edit.
func (e edit) stated() []*record.Field {
	return slices.DeleteFunc(slices.Clone(testedFields[e.trace.kind]),
		func(f *record.Field) bool { return !f.StatesFact(e.was.record) })
}

// describe says who made an edit, when and why, with each value before and after.
func (h *history) describe(e edit) string {
	from := e.is.origin
	text := fmt.Sprintf("In entry %s, on %s, %s %s", evidence.Number(from.seq), day.Clock(e.is.at), h.author(from), h.deed(e))
	switch {
	case from.reason != "":
		return fmt.Sprintf("%s, saying %s.", text, quoted(from.reason))
	case e.amended != nil:
		return text + ", and gave no reason."
	}
	return text + "."
}

func (h *history) deed(e edit) string {
	noun := e.trace.kind.Noun()
	switch {
	case e.is.origin.imported:
		return "imported " + e.trace.kind.Nouns()
	case e.was == nil:
		return fmt.Sprintf("entered the %s “%s”", noun, e.is.record.Title())
	case e.changed == nil:
		return fmt.Sprintf("made the %s “%s” %s", noun, e.is.record.Title(), words(e.is.record.Base().Status))
	}
	var changes []string
	for _, f := range e.changed {
		changes = append(changes, fmt.Sprintf("“%s” from %s to %s", f.Label, h.show(f.Of(e.was.record)),
			h.show(f.Of(e.is.record))))
	}
	return "changed " + strings.Join(changes, ", and ")
}

func (h *history) show(value record.Value) string {
	text := value.Show(func(kind string, id uuid.UUID) string {
		if r := h.latest(record.Lookup(kind), id); r != nil {
			return r.Title()
		}
		return id.String()
	})
	switch {
	case value.IsBlank():
		return "nothing"
	case value.Type == record.Date || value.Type == record.Instant || value.Type == record.Number:
		return text
	}
	return quoted(text)
}
