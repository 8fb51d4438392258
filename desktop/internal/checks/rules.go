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

// againstRules says why the kind's own rules refuse the write, or returns "", and
// what is invalid in its values. Where a version is gone, it tests what is left.
func (r *replay) againstRules(e *entry, action *record.Action, actor record.Actor) (fault string, _ []flaw) {
	switch {
	case action.Makes && e.prior != nil:
		return "It makes a record that already exists.", nil
	case !action.Makes && e.prior == nil:
		return "It changes a record that was never made.", nil
	case e.BodyHash.IsZero():
		return "It holds no record.", nil
	case actor.Role == record.ARUser && e.ARID != actor.ARID && e.SubjectID != actor.ID:
		return "The record is not of the user's own AR.", nil
	case !action.Makes && e.before == nil:
		return r.withoutPast(e, action, actor)
	}
	if _, err := e.kind.Authorise(actor, action.Verb, e.before); err != nil {
		return forbidden, nil
	}
	row, err := e.kind.Choose(actor, action.Verb, e.before, e.At)
	if err != nil {
		return refusal.Of(err).Message, nil
	}
	if e.after == nil {
		return "", nil
	}
	fault, refused := r.unearned(e, cmp.Or(row.LoggedAs(e.Action), row), actor)
	return fault, append(r.invalid(e, row), refused)
}

// withoutPast tests a change to a record whose previous version is gone. Its state is
// still known, from the actions that led to it.
func (r *replay) withoutPast(e *entry, action *record.Action, actor record.Actor) (fault string, flaws []flaw) {
	blank, status := e.kind.New(), r.statusOf(e.prior)
	*blank.Base() = record.Meta{ID: e.SubjectID, Status: status}
	rows, err := e.kind.Authorise(actor, action.Verb, blank)
	if err != nil {
		return forbidden, nil
	}
	fits := slices.IndexFunc(rows, func(row *record.Action) bool {
		return status == "" || row.From == nil || slices.Contains(row.From, status)
	})
	if fits < 0 {
		return fmt.Sprintf("Its earlier actions left the %s %s, so “%s” was not possible.", e.kind.Noun(),
			words(status), action.Label), nil
	}
	// An erasure always destroys its own past, but its condition is in the user's record.
	if action.Verb == record.Erase {
		records := &source{archive: r.archive}
		if err := action.Do(blank, &record.Change{Now: e.At, Actor: actor, Records: records}); err != nil && !records.partial {
			return refusedBecause(err), nil
		}
	}
	if e.after == nil {
		return "", nil
	}
	if want, got := cmp.Or(action.To, status), e.after.Base().Status; want != "" && want != got {
		fault = wrongStatus(e.kind, want, got)
	}
	return fault, r.invalid(e, rows[fits])
}

// statusAfter returns the state in which an entry leaves its record, or "" if that is not known.
func (r *replay) statusAfter(e *entry) record.Status {
	action := r.actions[e.Action]
	switch {
	case e.after != nil:
		return e.after.Base().Status
	case action == nil || action.Kind() != e.kind && e.prior == nil:
		return ""
	case action.To != "" || e.prior == nil:
		return action.To
	}
	return r.statusOf(e.prior)
}

// misfiled tests the two members of an event that decide who sees it and when it may be deleted.
func (r *replay) misfiled(e *entry) (fault string) {
	switch {
	case e.after != nil && record.Owner(e.after) != e.ARID:
		return "The event is not in the trail of the AR that the record names."
	case e.prior != nil && r.ids.values[e.prior.trail] != e.ARID:
		return "The event is not in the same AR's trail as the record's previous one."
	}
	left := e.after
	// Once the body is gone, the state is all that says whether the record had ended.
	if status := r.statusAfter(e); left == nil && status != "" {
		left = e.kind.New()
		left.Base().Status = status
	}
	switch {
	case left != nil && e.Final && !e.kind.Final(left):
		return "The event says that the record is final, which starts its retention period, but it is not."
	case left != nil && !e.Final && e.kind.Final(left):
		return "The event says that the record is not final, but it is."
	}
	return ""
}

func refusedBecause(err error) string {
	return "The rules say: " + cmp.Or(refusal.Of(err).Message, err.Error()+".")
}

func wrongStatus(kind *record.Kind, want, got record.Status) string {
	return fmt.Sprintf("It leaves the %s %s, where that action leaves it %s.", kind.Noun(),
		cmp.Or(words(got), "with no status"), cmp.Or(words(want), "with none"))
}

// unearned makes the write again, from the fields that the caller could set, and
// names whatever else the entry changed. Its flaw is any rule across fields that the record breaks.
func (r *replay) unearned(e *entry, row *record.Action, actor record.Actor) (fault string, broken flaw) {
	expected := r.asked(e, row)
	if want, got := expected.Base().Status, e.after.Base().Status; want != got {
		return wrongStatus(e.kind, want, got), broken
	}
	records := &source{archive: r.archive}
	if row.Do != nil {
		r.change = record.Change{Now: e.At, Actor: actor, Before: e.before, ID: e.SubjectID, Facts: e.facts,
			Records: records}
		err := row.Do(expected, &r.change)
		if err != nil && records.partial {
			return "", broken
		} else if err != nil {
			return refusedBecause(err), broken
		}
	}
	if e.kind.Check != nil {
		if err := e.kind.Check(expected); err != nil {
			broken.what = refusedBecause(err)
		}
	}
	var changed []string
	for f := range record.Differing(e.kind.Fields(), expected, e.after) {
		if f.Since <= r.edition && !unknowable(f.Of(expected), records.partial) {
			changed = append(changed, "“"+f.Label+"”")
		}
	}
	if changed != nil {
		fault = fmt.Sprintf("It sets %s, which that action by that user cannot.", strings.Join(changed, ", "))
	}
	return fault, broken
}

// asked returns the record as the server would hand it to the action's hook.
func (r *replay) asked(e *entry, row *record.Action) record.Record {
	var next record.Record
	if row.Makes {
		next = r.scratch.blank(e.kind)
		*next.Base() = record.Meta{ID: e.SubjectID, Imported: row.Verb == record.Import}
		if !e.after.Base().CreatedAt.IsZero() {
			next.Base().CreatedAt = record.At(e.At)
		}
	} else {
		next = record.Clone(e.before)
	}
	record.Copy(row.Settable(), next, e.after)
	next.Base().Status = cmp.Or(row.To, next.Base().Status)
	return next
}

// unknowable reports whether an honest server may have written another value: one
// that it words or times as it likes, or works out from something that is not held.
func unknowable(want record.Value, partial bool) bool {
	return want.Name == "updatedAt" || want.Name == "warnings" ||
		want.Type == record.Text && want.Input() == unnamed ||
		want.Type == record.Rows && want.ReadOnly && want.Name != "attachments" && partial
}
