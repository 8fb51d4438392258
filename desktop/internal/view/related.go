package view

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// Following returns the records that were raised because of one, oldest first within each kind.
func (v *View) Following(cause Ref) (found []Outline) {
	for _, kind := range []*record.Kind{record.ActionItems, record.Breaches, record.Reviews, record.Notices} {
		for _, seq := range v.catalogue().Seqs(kind, cause.AR) {
			if r := v.partialAt(kind, seq); record.FollowsFrom(r) == cause.ID {
				found = append(found, v.outlineOf(r))
			}
		}
	}
	return found
}

// Addenda reads what has been added to a record, oldest first. An AR's are all those about it or its records.
func (v *View) Addenda(to Ref) (found []*record.Addendum) {
	seqs := slices.DeleteFunc(v.catalogue().Seqs(record.Addenda, to.AR), func(seq int64) bool {
		return to.Kind != record.ARs && v.partialAt(record.Addenda, seq).(*record.Addendum).SubjectID != to.ID
	})
	for _, r := range v.read(seqs...) {
		found = append(found, r.(*record.Addendum))
	}
	return found
}

// A Tally is one of a return's counts, beside the firm's own for the same quarter.
type Tally struct {
	Label        string
	Given, Found int64
}

// FirmsCounts sets the counts that an AR gave beside what the firm has recorded.
func (v *View) FirmsCounts(m *record.MIReturn) []Tally {
	var received, upheld, breaches int64
	for _, e := range partials[*record.ConductEvent](v, m.ARID) {
		if e.Type == record.Complaint && e.OccurredAt.Date().Quarter() == m.Period() {
			received++
		}
		if e.FinalResponseOn != "" && e.FinalResponseOn.Quarter() == m.Period() && e.IsUpheld() {
			upheld++
		}
	}
	for _, b := range partials[*record.Breach](v, m.ARID) {
		if b.AwareAt.Date().Quarter() == m.Period() && !record.IsConfidential(b) {
			breaches++
		}
	}
	return []Tally{
		{"Complaints received", m.ComplaintsReceived, received},
		{"Complaints upheld, wholly or in part", m.ComplaintsUpheld, upheld},
		{"Breaches, whoever reported them", m.BreachesSelfReported, breaches},
	}
}

// LastAnnualReview reads the AR's latest signed-off review of an earlier year, or returns nil.
func (v *View) LastAnnualReview(ar uuid.UUID, before int) *record.AnnualReview {
	var last *record.AnnualReview
	for _, r := range partials[*record.AnnualReview](v, ar) {
		if r.Status == record.SignedOff && r.CycleYear < before && (last == nil || r.CycleYear >= last.CycleYear) {
			last = r
		}
	}
	if last == nil {
		return nil
	}
	return One[*record.AnnualReview](v, last.ID)
}
