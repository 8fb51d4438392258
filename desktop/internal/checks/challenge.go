package checks

import (
	"fmt"

	"example.com/counterfoil/shared/record"
)

// A challenge is an AR's dispute of a review, with the reopening and the fresh completion that answered it, if any have.
type challenge struct{ made, reopened, redone mark }

// challenges takes its dates from the log, since a review keeps only its last challenge's.
func (h *history) challenges(t *trace) (found []challenge) {
	for _, v := range h.versionsOf(t) {
		last := len(found) - 1
		waiting := last >= 0 && found[last].reopened.on == ""
		reworking := last >= 0 && !waiting && found[last].redone.on == ""
		switch challenged := v.record.Base().Status == record.Challenged; {
		case challenged && !waiting:
			found = append(found, challenge{made: mark{v.day(), v.seq}})
		case !challenged && waiting:
			found[last].reopened = mark{v.day(), v.seq}
		case reworking && v.record.Base().Status == record.Complete:
			found[last].redone = mark{v.day(), v.seq}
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
		results = append(results, h.leftReopened(r, c)...)
	}
	return results
}

// leftReopened finds a reopening that stopped the challenge's clock, and was not followed up.
func (h *history) leftReopened(r *record.Review, c challenge) []Result {
	if c.reopened.on == "" {
		return nil
	}
	result := h.judge(h.about(r).citing(c.reopened.seq, max(c.reopened.seq, c.redone.seq)), deadline{
		cause: fmt.Sprintf("%s was reopened on %s, after a challenge.", h.name(r), c.reopened.on.Long()),
		act:   "fresh completion", due: c.reopened.on.AddBusinessDays(h.threshold(reworkDays)), done: c.redone.on,
	})
	if result.Outcome != Exception {
		return nil
	}
	return only(result)
}
