package checks

import (
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// citeAddenda points each exception or lead to what was added to its record. No verdict rests on that.
func (h *history) citeAddenda(results []Result) {
	if h.byOwner[key{record.Addenda, h.owner}] == nil {
		return
	}
	added := map[uuid.UUID][]int64{}
	for _, a := range all[*record.Addendum](h) {
		added[a.SubjectID] = append(added[a.SubjectID], h.traceOf(a).first)
	}
	for i, r := range results {
		if seqs := added[r.SubjectID]; r.Outcome == Exception && seqs != nil {
			results[i] = subject(r).citing(seqs...).saying(fmt.Sprintf("The record has %s, which can explain this but not "+
				"change it.", evidence.Count(len(seqs), "addendum", "addenda")))
		}
	}
}

// withEachARsAddenda is [history.citeAddenda] for a check of the whole log.
// Nothing that the firm adds explains a control's result.
func (h *history) withEachARsAddenda(c Check, results []Result) []Result {
	for i, r := range results {
		if r.Outcome == Exception && c.Basis != control {
			h.historyOf(r.ARID, h.now).citeAddenda(results[i : i+1])
		}
	}
	return results
}

// isMereCopy reports whether a record is the copy of a breach that was disclosed, and still says what
// the confidential one does. Testing both would count one fault twice.
func (h *history) isMereCopy(t *trace) bool {
	b, isBreach := h.recordOf(t).(*record.Breach)
	return isBreach && b.Discloses != uuid.Nil && t.allEdits() == nil
}
