package checks

import (
	"fmt"

	"example.com/counterfoil/shared/record"
)

// A challenge is an AR's dispute of a review, and the reopening that answered it, if any has.
type challenge struct{ made, reopened mark }

// challenges takes its dates from the log, since a review keeps only its last challenge's.
func (h *history) challenges(t *trace) (found []challenge) {
	for _, v := range h.versionsOf(t) {
		last := len(found) - 1
		waiting := last >= 0 && found[last].reopened.on == ""
		switch challenged := v.record.Base().Status == record.Challenged; {
		case challenged && !waiting:
			found = append(found, challenge{made: mark{v.day(), v.seq}})
		case !challenged && waiting:
			found[last].reopened = mark{v.day(), v.seq}
		}
	}
	return found
}

func challengeUnanswered(h *history, r *record.Review) (results []Result) {
	t := h.traceOf(r)
	if t.holes != nil && len(r.Earlier) > 0 {
		results = only(h.holed(r))
	}
	for _, c := range h.challenges(t) {
		result := h.judge(h.about(r).citing(c.made.seq, max(c.made.seq, c.reopened.seq)), deadline{
			cause: fmt.Sprintf("%s was challenged on %s.", h.name(r), c.made.on.Long()), act: "reopening",
			due: c.made.on.AddBusinessDays(h.threshold(challengeDays)), done: c.reopened.on,
		})
		if result.Outcome == Exception {
			result.Message += " Ask why it waited."
		}
		results = append(results, result)
	}
	return results
}
