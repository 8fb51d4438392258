package checks

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// unnamed stands for the name of an actor whose profile is gone.
const unnamed = "(unnamed)"

const forbidden = "The writer's role, preset and grants do not allow it."

// againstRules says why the kind's own rules refuse the write, or returns "". Where a
// version has been erased, it tests what is left.
func (r *replay) againstRules(v *version, action *record.Action, actor record.Actor) (fault string) {
	before := v.before()
	switch {
	case action.Makes && v.prior != nil:
		return "It makes a record that already exists."
	case !action.Makes && v.prior == nil:
		return "It changes a record that was never made."
	case v.after == nil && !v.erased && !v.unreadable:
		return "It holds no record."
	case actor.Role == record.ARUser && v.ARID != actor.ARID && v.SubjectID != actor.ID:
		return "The record is not of the user's own AR."
	case !action.Makes && before == nil:
		return r.withoutPast(v, action, actor)
	}
	if _, err := v.kind.Authorise(actor, action.Verb, before); err != nil {
		return forbidden
	}
	row, err := v.kind.Choose(actor, action.Verb, before, v.At)
	if err != nil {
		return refusal.Of(err).Message
	}
	if v.after == nil {
		return ""
	}
	return r.unearned(v, row, actor)
}

// withoutPast tests a change to a record whose previous version is gone.
func (r *replay) withoutPast(v *version, action *record.Action, actor record.Actor) (fault string) {
	blank := v.kind.New()
	blank.Base().ID = v.SubjectID
	if _, err := v.kind.Authorise(actor, action.Verb, blank); err != nil {
		return forbidden
	}
	// An erasure always destroys its own past, but its condition is in the user's record.
	if records := (&source{archive: r.archive}); action.Verb == record.Erase {
		if err := action.Do(blank, &record.Change{Now: v.At, Actor: actor, Records: records}); err != nil && !records.partial {
			return refusedBecause(err)
		}
	}
	return ""
}

func refusedBecause(err error) string {
	return "The rules say: " + cmp.Or(refusal.Of(err).Message, err.Error()+".")
}

// unearned makes the write again, from the fields that the caller could set, and
// names whatever else the entry changed.
func (r *replay) unearned(v *version, row *record.Action, actor record.Actor) (fault string) {
	expected := asked(v, row)
	if want, got := expected.Base().Status, v.after.Base().Status; want != got {
		return fmt.Sprintf("It leaves the %s %s, where that action leaves it %s.", v.kind.Noun(), cmp.Or(words(got), "with no status"), cmp.Or(words(want), "with none"))
	}
	records := &source{archive: r.archive}
	if row.Do != nil {
		err := row.Do(expected, &record.Change{Now: v.At, Actor: actor, Before: v.before(), ID: v.SubjectID, Facts: v.facts, Records: records})
		if err != nil && records.partial {
			return ""
		} else if err != nil {
			return refusedBecause(err)
		}
	}
	if v.kind.Check != nil {
		// It is run for what it fills in. What it refuses is bad input, which bypasses no control.
		_ = v.kind.Check(expected)
	}
	var changed []string
	for _, f := range v.kind.Fields() {
		if want := f.Of(expected); !want.Equal(f.Of(v.after)) && !unknowable(want, records.partial) {
			changed = append(changed, "“"+f.Label+"”")
		}
	}
	if changed == nil {
		return ""
	}
	return fmt.Sprintf("It sets %s, which that action by that user cannot.", strings.Join(changed, ", "))
}

// asked returns the record as the server would hand it to the action's hook.
func asked(v *version, row *record.Action) record.Record {
	next := v.kind.New()
	if row.Makes {
		*next.Base() = record.Meta{ID: v.SubjectID, Imported: row.Verb == record.Import}
		if !v.after.Base().CreatedAt.IsZero() {
			next.Base().CreatedAt = record.At(v.At)
		}
	} else {
		next = record.Clone(v.before())
	}
	for _, f := range v.kind.Fields() {
		if row.CanSet(f) {
			f.Of(next).Take(f.Of(v.after))
		}
	}
	next.Base().Status = cmp.Or(row.To, next.Base().Status)
	return next
}

// unknowable reports whether an honest server may have written another value: one
// that it words or times as it likes, or works out from something that is not held.
func unknowable(want record.Value, partial bool) bool {
	return slices.Contains([]string{"updatedAt", "warnings"}, want.Name) ||
		want.Type == record.Text && want.Input() == unnamed ||
		want.Type == record.Rows && want.ReadOnly && want.Name != "attachments" && partial
}
