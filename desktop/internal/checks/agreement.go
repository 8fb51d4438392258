package checks

import (
	"cmp"
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A term is a version of an agreement, and the days for which it was in force.
type term struct {
	*record.Agreement
	period
}

// terms returns the versions in order. Each ends when the next begins, and the last runs to a given day.
func terms(versions []*record.Agreement, last day.Date) (found []term) {
	versions = slices.DeleteFunc(versions, func(a *record.Agreement) bool { return !known(a.From) })
	slices.SortStableFunc(versions, func(a, b *record.Agreement) int { return cmp.Compare(a.From, b.From) })
	for i, a := range versions {
		to := min(cmp.Or(a.To, last), last)
		if i+1 < len(versions) {
			to = min(to, versions[i+1].From.AddDays(-1))
		}
		found = append(found, term{a, period{a.From, to}})
	}
	return found
}

// lapses returns the days, from the first term to a given day, on which none was in force.
func lapses(inForce []term, last day.Date) (found []term) {
	for i, t := range inForce {
		until := last
		if i+1 < len(inForce) {
			until = min(last, inForce[i+1].from.AddDays(-1))
		}
		if known(t.to) && t.to < until {
			found = append(found, term{t.Agreement, period{t.to.AddDays(1), until}})
		}
	}
	return found
}

func writtenAgreement(h *history, ar *record.AR) []Result {
	if !h.wasAppointed(ar) || len(h.byKind[record.Agreements]) == 0 {
		return nil
	}
	tenure, dated := h.tenure(ar)
	if !dated {
		return only(h.undatedTenure(ar))
	}
	inForce, s := terms(ofType[*record.Agreement](h, arAgreements), tenure.to), h.about(ar, "appointedOn")
	signing := prerequisite{duty: arAgreements, act: "agreement was signed"}
	for _, t := range inForce {
		if s = resting(h, s, t.Agreement); known(t.SignedOn) {
			signing.done = min(cmp.Or(signing.done, t.SignedOn), t.SignedOn)
		}
	}
	results := h.judgePrerequisite(s, ar, signing)
	if inForce == nil && !anyException(results) && h.hasCaughtUp(arAgreements, tenure.to) {
		results = only(s.lead("%s has no written agreement here, though the firm keeps its others here. Ask for it.",
			h.name(ar)))
	}
	results = unlessUntold(untoldOf[*record.Agreement](h, arAgreements, "from", "signedOn"), results...)
	faults := slices.Concat(h.beyondAgreement(ar, inForce), h.unreviewed(ar, inForce), h.otherPrincipals(ar))
	for _, lapse := range lapses(inForce, tenure.to) {
		lead := resting(h, h.about(ar), lapse.Agreement).fault("lapse of %s", lapse.ID).lead(
			"%s had no agreement in force %s.", h.name(ar), lapse.period)
		faults = append(faults, unlessUntold(untoldOf[*record.Agreement](h, arAgreements, "from"), lead)...)
	}
	return withoutPasses(results, faults...)
}

func (h *history) beyondAgreement(ar *record.AR, inForce []term) (results []Result) {
	for _, t := range inForce {
		for _, p := range ar.Permissions {
			// A permission that is revoked on the first day of new terms was never held under them.
			held := period{p.GrantedOn, h.today}
			if known(p.RevokedOn) {
				held.to = p.RevokedOn.AddDays(-1)
			}
			unstated := len(t.Activities) == 0 && (t.Imported || h.intake != nil)
			if beyond := held.within(t.period); !unstated && !beyond.isEmpty() &&
				!slices.Contains(t.Activities, string(p.Activity)) {
				s := resting(h, h.about(ar, "permissions"), t.Agreement).fault("%s under %s", p.Activity, t.ID)
				s.graced = beyond.from == h.today
				results = append(results, s.lead("%s was permitted %s from %s, which its agreement does not cover.",
					h.name(ar), quoted(record.Label(p.Activity)), beyond.from.Long()))
			}
		}
	}
	return results
}

// unreviewed looks at every date of review that the agreement has had, since each takes the place of the last.
func (h *history) unreviewed(ar *record.AR, inForce []term) (results []Result) {
	months := h.threshold(agreementMonths)
	for _, t := range inForce {
		if h.lacks(t.Agreement, "lastReviewedOn") {
			continue
		}
		marks := []mark{{t.SignedOn, h.seqOf(t.Agreement)}}
		for _, v := range h.versionsOf(h.traceOf(t.Agreement)) {
			marks = append(marks, mark{v.record.(*record.Agreement).LastReviewedOn, v.seq})
		}
		// Of the reviews before it was entered here, the record has only the last.
		entered := h.traceOf(t.Agreement).entered
		for _, g := range gaps(t.period, marks) {
			if g.over(months) && (g.to > entered || g.to == t.to) && h.hasCaughtUp(arAgreements, g.to) {
				s := resting(h, h.about(ar), t.Agreement).citing(g.seqs...).fault("review of %s after %s", t.ID, g.from)
				results = append(results, s.lead("The agreement with %s went unreviewed for over %d months from %s. "+
					"That limit is this review's, and no rule.", h.name(ar), months, g.from.Long()))
			}
		}
	}
	return results
}

func (h *history) otherPrincipals(ar *record.AR) (results []Result) {
	for _, a := range all[*record.Agreement](h) {
		if a.Type != record.OtherPrincipal || ar.Type != record.FullAR || a.From > h.today {
			continue
		}
		switch s := resting(h, h.about(ar), a).fault("principal %s", a.ID); {
		case !known(a.SignedOn):
			results = append(results, s.lead("%s has had another principal, %s, since %s, and no agreement between "+
				"the two is signed.", h.name(ar), quoted(a.Party), long(a.From)))
		case a.ComplaintsLead == "" && !a.Imported:
			results = append(results, s.lead("The agreement with %s about %s does not say who leads on complaints.",
				quoted(a.Party), h.name(ar)))
		}
	}
	return results
}

func indemnityInsurance(h *history, firm *record.Firm) (results []Result) {
	last := h.today
	if h.intake != nil {
		last = min(last, h.intake.covers.to)
	}
	policies := terms(ofType[*record.Agreement](h, insurances), h.today)
	for _, p := range policies {
		switch s := resting(h, h.about(firm), p.Agreement).fault("cover by %s", p.ID); {
		case p.CoversARs:
			results = append(results, s.is(Pass, "The cover from %s on %s takes in present and former ARs.",
				quoted(p.Party), p.from.Long()))
		case h.lacks(p.Agreement, "coversArs"):
			results = append(results, s.is(CannotTest, "The register does not say whom the cover from %s takes in.",
				quoted(p.Party)))
		default:
			results = append(results, s.lead("The cover from %s on %s is not recorded as taking in present and former ARs.",
				quoted(p.Party), p.from.Long()))
		}
	}
	for _, lapse := range lapses(policies, last) {
		s := resting(h, h.about(firm), lapse.Agreement).fault("lapse of %s", lapse.ID)
		// A renewal may take a few days to be entered.
		s.graced = lapse.to == h.today && lapse.from.DaysUntil(h.today) <= h.threshold(backdatedDays)
		results = append(results, s.lead("No indemnity insurance is recorded %s.", lapse.period))
	}
	return results
}
