package checks

import (
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A deadline is something that the firm had to do by a certain day.
type deadline struct {
	// cause is the sentence that says what started the clock, and act names what stops it.
	cause, act string
	// done is empty if the act is not recorded.
	due, done day.Date
	// of is the record that would give the act, in the named field.
	of    record.Record
	field string
}

func (h *history) judge(s subject, d deadline) Result {
	due := d.due.Long()
	var keptFrom day.Date
	if d.of != nil {
		keptFrom = h.kept(d.of).from
	}
	switch {
	case d.done != "" && !known(d.done):
		return s.is(CannotTest, "%s The date of the %s cannot be read.", d.cause, d.act)
	case d.done != "":
		return s.is(failIf(d.done > d.due), "%s The %s was due by %s, and is dated %s.", d.cause, d.act, due, d.done.Long())
	case h.today <= d.due:
		return s.is(Pass, "%s The %s is not due until %s.", d.cause, d.act, due)
	case h.intake != nil:
		return h.judgeSilence(s, d)
	case d.due < min(keptFrom, h.began):
		return s.is(CannotTest, "%s No %s is recorded, but it was due by %s, and the records here begin on %s.",
			d.cause, d.act, due, keptFrom.Long())
	case d.due < keptFrom:
		// The firm was already keeping its records here, so importing one must not excuse it.
		return s.lead("%s The %s was due by %s, and the import of %s shows none. Ask for it.", d.cause, d.act, due,
			keptFrom.Long())
	}
	return s.is(Exception, "%s The %s was due by %s, and none was recorded by %s.", d.cause, d.act, due, h.today.Long())
}
