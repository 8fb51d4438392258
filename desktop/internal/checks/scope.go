package checks

import (
	"slices"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// An advice is an advising permission, and the first entry in which an introducer held it.
type advice struct {
	record.Permission
	seq int64
}

// noteAdvice looks at every version, since the permission may since have been revoked or the type changed.
func (p *picture) noteAdvice(v *version, ar *record.AR) {
	for _, held := range ar.Permissions {
		noted := slices.ContainsFunc(p.advisers[ar.ID], func(a advice) bool { return a.Activity == held.Activity && a.GrantedOn == held.GrantedOn })
		if ar.Type == record.Introducer && held.Activity.IsAdvice() && (held.RevokedOn == "" || held.RevokedOn > v.day()) && !noted {
			p.advisers[ar.ID] = append(p.advisers[ar.ID], advice{held, v.Seq})
		}
	}
}

func outsideScope(p *picture, _ Thresholds) (results []Result) {
	for _, ar := range p.ars() {
		s, name := p.about(ar), p.name(ar)
		business := slices.DeleteFunc(p.returns(ar), isNil)
		found := p.businessOutside(ar, business, p.regulatedRevenue(ar))
		for _, a := range p.advisers[ar.ID] {
			found = append(found, s.citing(a.seq).is(Exception, "%s, as an introducer, held the permission “%s”, granted on %s.", name, record.Label(a.Activity), long(a.GrantedOn)))
		}
		if found == nil {
			found = append(found, s.is(Pass, "%s reports business in %s, has no business or regulated revenue outside its appointment, and has held no advising permission as an introducer.",
				name, evidence.Count(len(business), "quarter", "quarters")))
		}
		results = append(results, found...)
	}
	return results
}

// businessOutside finds the quarters that lie wholly outside the appointment: a return cannot place business within one.
func (p *picture) businessOutside(ar *record.AR, business []*record.MIReturn, revenue []*record.LedgerEntry) (results []Result) {
	if _, dated := p.tenure(ar); !dated && ar.EverAppointed() && len(business)+len(revenue) > 0 {
		return []Result{p.undatedTenure(ar)}
	}
	for _, m := range business {
		if s, when := p.outside(ar, period{m.Period().First(), m.Period().Last()}); when != "" {
			results = append(results, resting(p, s, m).is(Exception, "%s reported %s of new business from %s in %s, %s.",
				p.name(ar), m.NewBusinessPence, evidence.Count(m.NewBusinessCount, "case", "cases"), m.Period(), when))
		}
	}
	for _, e := range revenue {
		if s, when := p.outside(ar, period{e.Date, e.Date}); when != "" {
			results = append(results, resting(p, s, e).is(Exception, "%s has regulated revenue of %s in the ledger, dated %s, %s.",
				p.name(ar), e.Pence.In(e.Currency), e.Date.Long(), when))
		}
	}
	return results
}

// outside says how a period lies wholly outside the appointment, or returns "".
func (p *picture) outside(ar *record.AR, span period) (_ subject, when string) {
	switch {
	case !ar.EverAppointed():
		return p.about(ar, "appointedOn"), "though it had not been appointed"
	case span.to < ar.AppointedOn:
		return p.about(ar, "appointedOn"), "before its appointment on " + ar.AppointedOn.Long()
	case ar.Status == record.Terminated && span.from > ar.TerminatedOn:
		return p.about(ar, "terminatedOn"), "after its termination on " + ar.TerminatedOn.Long()
	}
	return subject{}, ""
}

// regulatedRevenue leaves out the rest of the ledger, and refunds: none of that needs an appointment.
func (p *picture) regulatedRevenue(ar *record.AR) []*record.LedgerEntry {
	return slices.DeleteFunc(record.Unreversed(all[*record.LedgerEntry](p.archive, ar.ID)), func(e *record.LedgerEntry) bool {
		return e.Kind != record.RegulatedRevenue || e.Pence <= 0 || !known(e.Date)
	})
}

// returns gives the AR's returns that count, oldest quarter first.
func (p *picture) returns(ar *record.AR) []*record.MIReturn {
	return record.Standing(all[*record.MIReturn](p.archive, ar.ID))
}

func isNil(m *record.MIReturn) bool { return m.NewBusinessCount == 0 && m.NewBusinessPence == 0 }
