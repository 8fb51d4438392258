package risk

import (
	"bytes"

	"example.com/counterfoil/shared/record"
)

// weighed returns the part of a record that a score can rest on, or nil if it is not of [Kinds].
func weighed(r record.Record) record.Record {
	whole := r.Base()
	meta := record.Meta{ID: whole.ID, ARID: whole.ARID}
	switch r := r.(type) {
	case *record.AR:
		meta.CreatedAt, meta.Status = r.CreatedAt, r.Status
		if r.Supervised() {
			meta.Status = record.Active
		}
		return &record.AR{Meta: meta, AppointedOn: r.AppointedOn}
	case *record.Breach:
		return &record.Breach{Meta: meta, AwareAt: r.AwareAt, Severity: r.Severity, CustomerImpact: r.CustomerImpact}
	case *record.Review:
		return &record.Review{Meta: meta, Score: r.Score, CompletedAt: r.CompletedAt}
	case *record.AnnualReview:
		return &record.AnnualReview{Meta: meta, SignedOffAt: r.SignedOffAt}
	case *record.ConductEvent:
		if r.Type != record.Complaint {
			return &record.ConductEvent{Meta: meta}
		}
		return &record.ConductEvent{Meta: meta, Type: r.Type, OccurredAt: r.OccurredAt, Outcome: r.Outcome}
	case *record.MIReturn:
		if r.Status == record.Draft {
			meta.Status = record.Draft
			return &record.MIReturn{Meta: meta}
		}
		figures := *r
		meta.Status = record.Submitted
		figures.Meta, figures.NilReason, figures.Query = meta, "", ""
		figures.QueriedAt, figures.ReplyBy = record.Time{}, ""
		return &figures
	}
	return nil
}

// Moves reports whether a write changed anything that its AR's score rests on.
// before is nil for a new record.
func Moves(before, after record.Record) bool {
	now := weighed(after)
	if now == nil {
		return false
	}
	if before == nil {
		// A new record moves nothing while it holds no more than an empty first draft would.
		kind := record.KindOf(after)
		before = kind.New()
		*before.Base() = *after.Base()
		before.Base().Status = kind.Action(record.Create).To
	}
	return !bytes.Equal(record.Encode(weighed(before)), record.Encode(now))
}
