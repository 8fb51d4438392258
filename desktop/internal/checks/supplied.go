package checks

import (
	"slices"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// lacks reports whether the row that r was read from has no value or no column for a field.
func (tl *timeline) lacks(r record.Record, field string) bool {
	if tl.intake == nil {
		return false
	}
	noColumn := tl.intake.noColumn[tl.stubOf(record.KindOf(r), r.Base().ID)]
	return record.Lacks(r, field) || noColumn != nil && slices.Contains(*noColumn, field)
}

// lacking returns the entries of the AR's records of a type that lack any of some fields.
func lacking[R record.Record](h *history, fields ...string) (seqs []int64) {
	if h.intake == nil {
		return nil
	}
	for _, r := range all[R](h) {
		if slices.ContainsFunc(fields, func(field string) bool { return h.lacks(r, field) }) {
			seqs = append(seqs, h.seqOf(r))
		}
	}
	return seqs
}

// lacksBusiness reports whether a return supplies neither measure of its new business.
func lacksBusiness(m *record.MIReturn) bool {
	return record.Lacks(m, "newBusinessCount") && record.Lacks(m, "newBusinessPence")
}

// untoldBusiness counts the AR's returns and ledger entries that do not show whether or when it did business.
func (h *history) untoldBusiness() (count int) {
	if h.intake == nil {
		return 0
	}
	for _, m := range h.returns() {
		if lacksBusiness(m) {
			count++
		}
	}
	for _, e := range all[*record.LedgerEntry](h) {
		if record.Lacks(e, "kind") || e.Kind == record.RegulatedRevenue && record.Lacks(e, "pence", "date") {
			count++
		}
	}
	return count
}

// newBusiness words the figures that a return supplies.
func newBusiness(m *record.MIReturn) string {
	cases := evidence.Count(m.NewBusinessCount, "case", "cases")
	switch {
	case record.Lacks(m, "newBusinessPence"):
		return "new business from " + cases
	case record.Lacks(m, "newBusinessCount"):
		return m.NewBusinessPence.String() + " of new business"
	}
	return m.NewBusinessPence.String() + " of new business from " + cases
}

// unlessUntold withholds each exception and lead that some records could answer, had they not lacked a value.
func unlessUntold(seqs []int64, results ...Result) []Result {
	for i, r := range results {
		if seqs != nil && r.Outcome == Exception {
			r.Lead = false
			results[i] = subject(r).citing(seqs...).is(CannotTest,
				"%s But a row that may answer that lacks a value which it needs.", r.Message)
		}
	}
	return results
}

// untoldOf is [lacking] for the records that are of a duty, or whose type is not supplied.
func untoldOf[R record.Record](h *history, d *duty, fields ...string) []int64 {
	if h.intake == nil {
		return nil
	}
	seqs := lacking[R](h, "type")
	for _, r := range ofType[R](h, d) {
		if slices.ContainsFunc(fields, func(field string) bool { return h.lacks(r, field) }) {
			seqs = append(seqs, h.seqOf(r))
		}
	}
	return seqs
}
