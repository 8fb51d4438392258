package checks

import "example.com/counterfoil/shared/record"

// earlyReturns finds those that were made with a business day of their quarter still to come, and so
// cannot report all of it. An AR's last return may be made once it is terminated.
func (h *history) earlyReturns(ar *record.AR, returns []*record.MIReturn) (results []Result) {
	for _, m := range returns {
		made, last := m.SubmittedAt.Date(), m.Period().Last()
		if ar.Status == record.Terminated && known(ar.TerminatedOn) {
			last = min(last, ar.TerminatedOn)
		}
		if known(made) && made.AddBusinessDays(1) <= last {
			s := resting(h, h.about(ar), m).fault("early in %s", m.Period())
			// A last return comes before the entry that terminates its AR, and any other can still be corrected.
			s.graced = h.today <= m.Period().Last()
			results = append(results, s.lead(
				"%s made its MI return for %s on %s, before the quarter ended. Ask what happened in the rest of it.",
				h.name(ar), m.Period(), made.Long()))
		}
	}
	return results
}
