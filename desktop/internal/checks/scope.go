package checks

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func outsideScope(h *history, ar *record.AR) []Result {
	business := slices.DeleteFunc(h.returns(), isNil)
	found := append(h.businessOutside(ar, business), h.beyondIntroducing(ar)...)
	if untold := h.untoldBusiness(); untold > 0 {
		found = append(found, h.about(ar).is(CannotTest, "%s has %s whose business, kind or date was not supplied.",
			h.name(ar), evidence.Count(untold, "return or ledger entry", "returns or ledger entries")))
	}
	if h.lacks(ar, "type") && len(ar.Permissions) > 0 {
		found = append(found, h.about(ar).is(CannotTest, "%s has no type, and may be an introducer.", h.name(ar)))
	}
	if found == nil {
		return only(h.about(ar).is(Pass, "%s reports business in %s, has no business or regulated revenue outside its "+
			"appointment, and has held no permission beyond an introducer's while it was one.", h.name(ar),
			evidence.Count(len(business), "quarter", "quarters")))
	}
	return found
}

// beyondIntroducing finds the days on which an AR both was an introducer and could advise or arrange.
func (h *history) beyondIntroducing(ar *record.AR) (results []Result) {
	for _, introducer := range h.spells(ar, func(ar *record.AR) bool { return ar.Type == record.Introducer }) {
		opened := introducer.opened
		// An import does not say what the AR's type was before it.
		if opened.origin.imported || h.intake != nil {
			introducer.from = opened.day()
		}
		if introducer.closed != nil {
			introducer.to = introducer.to.AddDays(-1)
		}
		if ar.Status == record.Terminated && known(ar.TerminatedOn) {
			introducer.to = min(introducer.to, ar.TerminatedOn)
		}
		for i, p := range ar.Permissions {
			held := introducer.since(p.GrantedOn)
			if known(p.RevokedOn) {
				held.to = min(held.to, p.RevokedOn.AddDays(-1))
			}
			if held.isEmpty() || !p.Activity.IsAdvice() && !p.Activity.IsArranging() {
				continue
			}
			s := h.about(ar, "permissions").citing(introducer.seqs()...).fault("permission %d after entry %d", i, opened.seq)
			// A permission that came with the AR into the spell takes a second write to revoke.
			inherited := introducer.from != "" && i < len(opened.record.(*record.AR).Permissions)
			s.graced = inherited && introducer.from == h.today
			s.Lead = p.Activity.IsArranging() || inherited && (opened.origin.imported || h.intake != nil)
			results = append(results, s.is(Exception, "%s, as an introducer, held the permission “%s” from %s to %s. "+
				"An introducer only introduces and hands out promotions.", h.name(ar), record.Label(p.Activity),
				long(held.from), long(held.to)))
		}
	}
	return results
}

// businessOutside finds the quarters that lie wholly outside the appointment: a return cannot place business within one.
func (h *history) businessOutside(ar *record.AR, business []*record.MIReturn) (results []Result) {
	// The rest of the ledger, and refunds, need no appointment.
	revenue := slices.DeleteFunc(all[*record.LedgerEntry](h),
		func(e *record.LedgerEntry) bool { return e.Kind != record.RegulatedRevenue })
	if _, dated := h.tenure(ar); !dated && h.wasAppointed(ar) && len(business)+len(revenue) > 0 {
		return only(h.undatedTenure(ar))
	}
	b := h.boundsOf(ar)
	for _, m := range business {
		if s, when := b.outside(period{m.Period().First(), m.Period().Last()}); when != "" {
			results = append(results, resting(h, s, m).fault("%s", m.Period()).is(Exception,
				"%s reported %s in %s, %s.", h.name(ar), newBusiness(m), m.Period(), when))
		}
	}
	// A reversal has its entry's date, so leaving out the rest first loses none.
	revenue = slices.DeleteFunc(revenue, func(e *record.LedgerEntry) bool {
		_, when := b.outside(period{e.Date, e.Date})
		return when == "" || !known(e.Date)
	})
	for _, e := range record.Unreversed(revenue) {
		s, when := b.outside(period{e.Date, e.Date})
		if ar.Status == record.Terminated && b.appointed && e.Date > ar.TerminatedOn {
			s.Lead, when = true, when+". Ask whether it is trail income"
		}
		if e.Pence > 0 {
			results = append(results, resting(h, s, e).fault("%s", e.ID).is(Exception,
				"%s has regulated revenue of %s in the ledger, dated %s, %s.",
				h.name(ar), e.Pence.In(e.Currency), e.Date.Long(), when))
		}
	}
	return results
}

// bounds are the times at which an AR could not do business.
type bounds struct {
	*history
	ar          *record.AR
	appointed   bool
	suspensions []spell
}

func (h *history) boundsOf(ar *record.AR) bounds {
	suspensions := h.spells(ar, func(ar *record.AR) bool { return ar.Status == record.Suspended })
	return bounds{h, ar, h.wasAppointed(ar), suspensions}
}

// isOrdinaryReversal reports whether an edit is one new ledger entry, and no revenue outside the appointment.
// A ledger may have thousands, and to read it all again for each would take the square of the time.
func isOrdinaryReversal(h *history, subject *trace, e edit) bool {
	reversal, inLedger := e.is.record.(*record.LedgerEntry)
	ar, held := h.recordOf(subject).(*record.AR)
	if !inLedger || !held || e.was != nil || e.last != e.is.seq {
		return false
	}
	_, when := h.boundsOf(ar).outside(period{reversal.Date, reversal.Date})
	return when == "" || reversal.Kind != record.RegulatedRevenue
}

// outside says how a period lies wholly within one of those times, or returns "".
func (b bounds) outside(span period) (_ subject, when string) {
	switch ar := b.ar; {
	case !b.appointed:
		return b.about(ar, "appointedOn"), "though it had not been appointed"
	case span.to < ar.AppointedOn:
		return b.about(ar, "appointedOn"), "before its appointment on " + ar.AppointedOn.Long()
	case ar.Status == record.Terminated && span.from > ar.TerminatedOn:
		return b.about(ar, "terminatedOn"), "after its termination on " + ar.TerminatedOn.Long()
	}
	for _, suspended := range b.suspensions {
		// The day that it began, and the day that it ended, were partly free.
		began := suspended.opened.day()
		if span.from > began && (span.to < suspended.to || suspended.closed == nil && span.to <= suspended.to) {
			s := b.about(b.ar).citing(suspended.seqs()...)
			s.Lead = true
			return s, fmt.Sprintf("while the firm had had it suspended since %s", began.Long())
		}
	}
	return subject{}, ""
}

// returns gives the AR's returns that count, oldest quarter first.
func (h *history) returns() []*record.MIReturn { return record.Standing(all[*record.MIReturn](h)) }

func isNil(m *record.MIReturn) bool { return m.NewBusinessCount == 0 && m.NewBusinessPence == 0 }
