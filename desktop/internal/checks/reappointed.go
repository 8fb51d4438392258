package checks

import (
	"cmp"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// reappointedWithin is the longest break, in days, across which two records of one firm are taken as one AR.
const reappointedWithin = 90

// clockRestarted finds an AR that was terminated and registered afresh, and so went too long unreviewed across the two records.
func (h *history) clockRestarted(ar *record.AR, first gap) []Result {
	for _, earlier := range h.terminated[sameFirm(ar)] {
		ended := period{earlier.TerminatedOn, earlier.TerminatedOn.AddDays(reappointedWithin)}
		if earlier.ID == ar.ID || !ended.holds(ar.AppointedOn) {
			continue
		}
		unreviewed := period{max(earlier.AppointedOn, record.RegimeStart), first.to}
		for _, r := range h.signedOff(h.tracesFrom(h.byOwner[key{record.AnnualReviews, earlier.ID}])) {
			unreviewed = unreviewed.since(r.SignedOffAt.Date())
		}
		if h.lapsed(unreviewed, h.kept(earlier), h.threshold(annualMonths)) && h.traceOf(earlier).first < h.below {
			return only(h.about(ar).citing(h.traceOf(earlier).newest).fault("registered afresh").lead(
				"%s was terminated on %s and appointed again on %s, as a new record. Across the two it had no annual "+
					"review signed off %s.",
				h.name(ar), earlier.TerminatedOn.Long(), ar.AppointedOn.Long(), unreviewed))
		}
	}
	return nil
}

// sameFirm is equal for two records of one firm.
func sameFirm(ar *record.AR) string { return cmp.Or(ar.FRN, cell.Fold(ar.LegalName)) }

// noteTerminated lists the full ARs that have been terminated, by [sameFirm].
func (tl *timeline) noteTerminated() {
	tl.terminated = map[string][]*record.AR{}
	for ar := range everyLatest[*record.AR](tl.archive) {
		if isFullAR(ar) && known(ar.AppointedOn) && known(ar.TerminatedOn) {
			tl.terminated[sameFirm(ar)] = append(tl.terminated[sameFirm(ar)], ar)
		}
	}
}
