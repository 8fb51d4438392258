package checks

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func acknowledgement(h *history, e *record.ConductEvent) []Result {
	received := e.OccurredAt.Date()
	if _, recorded := h.firstKept[acknowledgements]; !recorded || e.Type != record.Complaint || !known(received) {
		return nil
	}
	s := h.about(e, "acknowledgedOn")
	due := received.AddBusinessDays(h.threshold(acknowledgeDays))
	answered := slices.ContainsFunc([]day.Date{e.FinalResponseOn, e.SettledOn, e.ClosedOn},
		func(on day.Date) bool { return known(on) && on <= due })
	switch {
	case known(e.AcknowledgedOn):
		return only(s.is(Pass, "%s was acknowledged on %s.", h.name(e), e.AcknowledgedOn.Long()))
	case answered:
		return only(s.is(Pass, "%s was dealt with before it needed an acknowledgement.", h.name(e)))
	case !h.wouldShow(acknowledgements, received) || h.lacks(e, "acknowledgedOn"):
		return h.silent(acknowledgements, s, h.name(e)+" has no acknowledgement.")
	case h.today <= due:
		return only(s.is(Pass, "%s is new, and may yet be acknowledged.", h.name(e)))
	}
	return only(s.lead("%s was never acknowledged.", h.name(e)))
}

// A logged is a record that is, or once was, a complaint received in some quarter.
type logged struct {
	// from is the entry that made it one, and until any that has since retyped it or moved its date.
	from, until int64
}

// complaintsByQuarter reads every version, so that no edit takes a complaint out of a count unseen.
func (h *history) complaintsByQuarter() map[day.Quarter][]logged {
	byQuarter := map[day.Quarter][]logged{}
	for _, t := range h.tracesOf(record.ConductEvents) {
		var last day.Quarter
		for _, v := range h.versionsOf(t) {
			var q day.Quarter
			if e := v.record.(*record.ConductEvent); e.Type == record.Complaint && known(e.OccurredAt.Date()) {
				q = e.OccurredAt.Date().Quarter()
			}
			if earlier := byQuarter[last]; q != last && earlier != nil {
				earlier[len(earlier)-1].until = v.seq
			}
			if q != last && q != (day.Quarter{}) {
				byQuarter[q] = append(byQuarter[q], logged{from: v.seq})
			}
			last = q
		}
	}
	return byQuarter
}

// countable returns the days for which all of an AR's complaints would be here. Older ones may have been swept.
func (h *history) countable(ar *record.AR) period {
	if h.intake != nil && len(h.byKind[record.ConductEvents]) == 0 {
		return period{h.today.AddDays(1), h.today}
	}
	return h.kept(ar).since(h.today.AddMonths(-12 * (evidence.SweepAfterYears - 1)))
}

func complaintsDisagree(h *history, ar *record.AR) (results []Result) {
	byQuarter, countable, agreeing := h.complaintsByQuarter(), h.countable(ar), 0
	for _, m := range all[*record.MIReturn](h) {
		q := m.Period()
		if m.SubmittedAt.IsZero() && h.intake == nil && !m.Imported || q.First() < countable.from || q.First() > countable.to ||
			h.lacks(m, "complaintsReceived") {
			continue
		}
		if lead, differs := h.countDiffers(ar, m, byQuarter[q]); differs {
			results = append(results, lead)
		} else {
			agreeing++
		}
	}
	if results == nil && agreeing > 0 {
		return only(h.about(ar).is(Pass, "%s gave the number of complaints that is logged, in %s.", h.name(ar),
			evidence.Count(agreeing, "return", "returns")))
	}
	return results
}

func (h *history) countDiffers(ar *record.AR, m *record.MIReturn, complaints []logged) (_ Result, differs bool) {
	s, submitted := resting(h, h.about(ar), m).fault("return %s", m.ID), h.seqOf(m)
	if v := h.origin(m, "submittedAt"); v != nil {
		submitted = v.seq
	}
	var now, changedSince int
	for _, c := range complaints {
		if s = s.citing(c.from); c.until == 0 {
			now++
		}
		// An intake's entries, and an import's, are not in the order of events.
		if max(c.from, c.until) > submitted && h.intake == nil && !m.Imported {
			s, changedSince = s.citing(max(c.from, c.until)), changedSince+1
		}
	}
	said := fmt.Sprintf("%s gives %s received", h.name(m), evidence.Count(int(m.ComplaintsReceived), "complaint", "complaints"))
	switch {
	case int64(now) != m.ComplaintsReceived:
		return s.lead("%s, and the firm has logged %d.", said, now), true
	case changedSince > 0:
		return s.lead("%s. The log agrees only after %s since the return was made.", said,
			evidence.Count(changedSince, "entry or amendment", "entries or amendments")), true
	}
	return Result{}, false
}

func complaintsJump(h *history, ar *record.AR) (results []Result) {
	byQuarter, countable := h.complaintsByQuarter(), h.countable(ar).since(ar.AppointedOn)
	for _, q := range slices.SortedFunc(maps.Keys(byQuarter), func(a, b day.Quarter) int { return cmp.Compare(a.First(), b.First()) }) {
		count, earlier, s := len(byQuarter[q]), 0, h.about(ar).fault("jump in %s", q)
		last := byQuarter[q][count-1].from
		for back := 1; back <= 4; back++ {
			// One that is entered afterwards cannot make the jump look smaller.
			earlier += len(slices.DeleteFunc(slices.Clone(byQuarter[q.Add(-back)]),
				func(c logged) bool { return h.intake == nil && c.from > last && !h.traceOf(ar).imported }))
		}
		if count < h.threshold(jumpComplaints) || 4*count < 2*earlier {
			continue
		}
		for _, c := range byQuarter[q] {
			s = s.citing(c.from)
		}
		cause := fmt.Sprintf("%s had %d complaints in %s, against %d in the four quarters before.", h.name(ar), count, q, earlier)
		if q.Add(-4).First() < countable.from {
			results = append(results, s.is(CannotTest, "%s Its records here do not go back that far.", cause))
		} else {
			results = append(results, h.judgeTrigger(s, ar, cause, q.First(), q.Last())...)
		}
	}
	if results == nil && len(byQuarter) > 0 {
		return only(h.about(ar).is(Pass, "%s had no quarter with a jump in complaints.", h.name(ar)))
	}
	return results
}
