package checks

import (
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A statement is an entry that gave the date of one of the firm's acts a new value.
type statement struct {
	*version
	label  string
	stated day.Date
	// since is the edition that first had a place for it.
	since record.Edition
}

// blanks are the empty record of each kind, which must not be changed.
var blanks = func() map[*record.Kind]record.Record {
	byKind := map[*record.Kind]record.Record{}
	for _, kind := range record.AllKinds() {
		byKind[kind] = kind.New()
	}
	return byKind
}()

// statements returns every such date that the firm has entered for a record, even one since changed.
func (h *history) statements(t *trace) (found []statement) {
	for i := range t.versions {
		v, before := &t.versions[i], blanks[t.kind]
		if i > 0 {
			before = t.versions[i-1].record
		}
		// After a version that is gone, there is no telling which entry gave a date.
		if v.origin.imported || v.origin.seq != v.seq || i == 0 && v.seq != t.first {
			continue
		}
		note := func(label string, since record.Edition, was, is day.Date) {
			if is != was && known(is) {
				found = append(found, statement{v, label, is, max(since, t.kind.Since)})
			}
		}
		for _, f := range testedFields[t.kind] {
			if f.Claim == record.DatedAct {
				note(f.Label, f.Since, view.DateOf(f.Of(before)), view.DateOf(f.Of(v.record)))
			}
		}
		if ar, ok := v.record.(*record.AR); ok {
			for j, is := range ar.Permissions {
				var was record.Permission
				if earlier := before.(*record.AR).Permissions; j < len(earlier) {
					was = earlier[j]
				}
				note(record.Label(is.Activity)+" granted on", record.FirstEdition, was.GrantedOn, is.GrantedOn)
				note(record.Label(is.Activity)+" revoked on", record.FirstEdition, was.RevokedOn, is.RevokedOn)
			}
		}
	}
	return found
}

func backdatedEntry(h *history, r record.Record) (results []Result) {
	t := h.traceOf(r)
	if t.imported {
		s := h.about(r).citing(t.first)
		s.Imported = true
		results = append(results, s.is(CannotTest,
			"%s was imported on %s, so the log cannot show when it was first recorded.", h.name(r), t.entered.Long()))
		results = append(h.keptOffTheBooks(r, t), results...)
	}
	if !datesActs(t.kind) {
		return results
	}
	if t.holes != nil {
		results = append(results, h.holed(r))
	}
	return append(results, h.lateStatements(r)...)
}

// keptOffTheBooks finds a response or a notice that an import brought late, though
// the AR was already on the register here when it is said to have been made.
func (h *history) keptOffTheBooks(r record.Record, t *trace) []Result {
	ar := h.trace(record.ARs, t.owner)
	if ar == nil || t.kind != record.ConductEvents && t.kind != record.Breaches {
		return nil
	}
	for _, name := range []string{"finalResponseOn", "delayLetterOn", "notifiedFcaAt", "notifiedIcoAt"} {
		f := t.kind.Field(name)
		if f == nil {
			continue
		}
		if on := view.DateOf(f.Of(t.versions[0].record)); known(on) && on > ar.entered &&
			on.DaysUntil(t.entered) > h.threshold(backdatedDays) {
			return only(h.about(r).citing(t.first).lead("%s has “%s” as %s, when the AR was already on the register "+
				"here, but was imported only on %s. Ask why it was kept elsewhere.", h.name(r), f.Label, on.Long(),
				t.entered.Long()))
		}
	}
	return nil
}

func datesActs(kind *record.Kind) bool {
	for _, f := range testedFields[kind] {
		if f.Claim == record.DatedAct {
			return true
		}
	}
	return false
}

func (h *history) lateStatements(r record.Record) (results []Result) {
	s, name, allowed := h.about(r), h.name(r), h.threshold(backdatedDays)
	var timely []int64
	for _, st := range h.statements(h.traceOf(r)) {
		entered, kept := st.day(), max(h.firstDayOf(st.since), h.dutyKeptFrom(r))
		switch delay := st.stated.DaysUntil(entered); {
		case delay <= allowed:
			timely = append(timely, st.seq)
		case st.stated < kept:
			results = append(results, s.citing(st.seq).is(CannotTest,
				"%s has “%s” as %s, entered on %s, but the firm's records of that here begin on %s.",
				name, st.label, st.stated.Long(), entered.Long(), kept.Long()))
		default:
			results = append(results, s.citing(st.seq).lead(
				"%s has “%s” as %s, entered %s later, on %s. Ask for evidence from the time.",
				name, st.label, st.stated.Long(), days(delay), entered.Long()))
		}
	}
	if results == nil && timely != nil {
		return only(s.citing(timely...).is(Pass, "%s had each date entered here within %s.", name, days(allowed)))
	}
	return results
}
