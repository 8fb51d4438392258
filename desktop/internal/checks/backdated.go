package checks

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A statement is an entry that gave one of a record's dates a new value.
type statement struct {
	field, label    string
	stated, entered day.Date
	seq             int64
	imported        bool
}

// datedFields are the dates whose origins are kept. All but awareness date a supervisory act.
var datedFields = map[*record.Kind][]string{
	record.ARs:           {"fcaNotifiedOn", "appointedOn", "terminationDecidedOn", "terminationNotifiedOn", "terminatedOn"},
	record.Breaches:      {awareness, "reportedAt", "notifiedFcaAt", "noNoticeDecidedAt", "notifiedIcoAt"},
	record.ConductEvents: {"occurredAt", "finalResponseOn", "delayLetterOn"},
	record.CalendarItems: {"completedOn"},
}

const awareness = "awareAt"

func dateOf(value record.Value) day.Date {
	if value.Type == record.Instant {
		return value.Time().Date()
	}
	return day.Date(value.Input())
}

func (p *picture) noteStatements(v *version) {
	before := v.before()
	if v.prior == nil && datedFields[v.kind] != nil {
		before = v.kind.New()
	}
	// After a version that is gone, there is no telling which entry gave a date.
	if v.after == nil || before == nil {
		return
	}
	note := func(field, label string, was, is day.Date) {
		if is != was && known(is) {
			p.statements[v.SubjectID] = append(p.statements[v.SubjectID], statement{field, label, is, v.day(), v.Seq, v.isImport()})
		}
	}
	for _, name := range datedFields[v.kind] {
		f := v.kind.Field(name)
		note(name, f.Label, dateOf(f.Of(before)), dateOf(f.Of(v.after)))
	}
	if ar, ok := v.after.(*record.AR); ok {
		for i, is := range ar.Permissions {
			var was record.Permission
			if earlier := before.(*record.AR).Permissions; i < len(earlier) {
				was = earlier[i]
			}
			note("permissions", record.Label(is.Activity)+" granted on", was.GrantedOn, is.GrantedOn)
			note("permissions", record.Label(is.Activity)+" revoked on", was.RevokedOn, is.RevokedOn)
		}
	}
}

func (p *picture) lastStatement(id uuid.UUID, field string) (statement, bool) {
	for _, st := range slices.Backward(p.statements[id]) {
		if st.field == field {
			return st, true
		}
	}
	return statement{}, false
}

func backdatedEntry(p *picture, t Thresholds) (results []Result) {
	for _, kind := range record.Kinds() {
		for _, trace := range p.lists[key{kind: kind}] {
			r := trace.record
			if r == nil {
				continue
			}
			if r.Base().Imported {
				s := p.about(r).citing(trace.first)
				s.Imported = true
				results = append(results, s.is(CannotTest, "%s was imported on %s, so the log cannot show when it was first recorded.", p.name(r), trace.entered.Long()))
			}
			if datedFields[kind] != nil && trace.holed {
				results = append(results, p.holed(r))
			}
			if datedFields[kind] != nil {
				results = append(results, p.lateStatements(r, t[backdatedDays])...)
			}
		}
	}
	return results
}

// lateStatements tests every date that the record has ever been given here, even one since changed.
func (p *picture) lateStatements(r record.Record, allowed int) (results []Result) {
	s, name := p.about(r), p.name(r)
	var timely []int64
	for _, st := range p.statements[r.Base().ID] {
		switch delay := st.stated.DaysUntil(st.entered); {
		case st.imported || st.field == awareness:
		case delay <= allowed:
			timely = append(timely, st.seq)
		case st.stated < p.began:
			results = append(results, s.citing(st.seq).is(CannotTest, "%s has “%s” as %s, entered on %s, but the firm's records here begin on %s.",
				name, st.label, st.stated.Long(), st.entered.Long(), p.began.Long()))
		default:
			results = append(results, s.citing(st.seq).is(Exception, "%s has “%s” as %s, entered %s later, on %s. Ask for evidence from the time.",
				name, st.label, st.stated.Long(), days(delay), st.entered.Long()))
		}
	}
	if results == nil && timely != nil {
		results = append(results, s.citing(timely...).is(Pass, "%s had each date entered here within %s.", name, days(allowed)))
	}
	return results
}
