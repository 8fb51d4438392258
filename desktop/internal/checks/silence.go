package checks

import (
	"example.com/counterfoil/shared/record"
)

// kept returns the days on which whatever happened to r would be recorded here. Outside them, silence shows nothing.
func (h *history) kept(r record.Record) period {
	switch {
	case h.intake != nil && h.intake.covers.to == "":
		return period{h.today.AddDays(1), h.today}
	case h.intake != nil:
		return period{h.intake.covers.from, min(h.intake.covers.to, h.today)}
	}
	if t := h.traceOf(r); t.imported {
		return period{t.entered, h.today}
	}
	return period{h.began, h.today}
}

// whyUnseen says why silence shows nothing outside a period from [history.kept].
func (h *history) whyUnseen(kept period) string {
	switch {
	case h.intake == nil:
		return "its records here begin on " + kept.from.Long()
	case h.intake.covers.to == "":
		return "the firm has not stated that its registers are whole for any period"
	}
	return "the firm states that its registers are whole only " + h.intake.covers.String()
}

// lapsed reports whether the part of a gap that is kept shows more than some months with no act.
// Where a firm's statement cuts the gap, the act was at best on the day outside it.
func (h *history) lapsed(gap, kept period, months int) bool {
	if h.intake != nil && !kept.isEmpty() {
		kept = period{kept.from.AddDays(-1), kept.to.AddDays(1)}
	}
	return gap.within(kept).over(months)
}

// judgeSilence is the verdict on an act that is overdue, and that an intake's register does not give.
func (h *history) judgeSilence(s subject, d deadline) Result {
	switch kept := h.kept(d.of); {
	case d.of != nil && h.lacks(d.of, d.field):
		return s.is(CannotTest, "%s The %s was due by %s, and the register has no column for it.", d.cause, d.act, d.due.Long())
	case !kept.holds(d.due):
		return s.is(CannotTest, "%s The %s was due by %s. The register gives none, but %s.", d.cause, d.act,
			d.due.Long(), h.whyUnseen(kept))
	}
	return s.is(Exception, "%s The %s was due by %s, and the register gives none.", d.cause, d.act, d.due.Long())
}
