package checks

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// failedFile goes by the days on which the log took each follow-up, which the firm cannot restate.
func failedFile(h *history, r *record.Review) []Result {
	if _, recorded := h.firstKept[actions]; !recorded || r.Imported {
		return nil
	}
	failed := h.standingFailure(r)
	if failed == nil {
		return nil
	}
	s, on := h.about(r).citing(failed.seq), failed.day()
	d := deadline{cause: fmt.Sprintf("%s failed on %s.", h.name(r), on.Long()), act: "action, breach or second review",
		due: on.AddDays(h.threshold(followUpDays))}
	for _, kind := range []*record.Kind{record.ActionItems, record.Breaches, record.Reviews} {
		for _, t := range h.tracesOf(kind) {
			if other := h.recordOf(t); other != nil && record.FollowsFrom(other) == r.ID && (d.done == "" || t.entered < d.done) {
				s, d.done = s.citing(t.first), t.entered
			}
		}
	}
	if (d.done == "" || d.done > d.due) && !h.wouldShow(actions, on) {
		return h.silent(actions, s, d.cause+" Nothing followed in time.")
	}
	return only(h.judge(s, d))
}

// standingFailure returns the version that first completed a review as a fail, unless
// a challenge had it completed as a pass before any follow-up fell due.
func (h *history) standingFailure(r *record.Review) (failed *version) {
	versions := h.versionsOf(h.traceOf(r))
	for i, v := range versions {
		switch then := v.record.(*record.Review); {
		case then.Status != record.Complete:
		case then.Failed() && failed == nil:
			failed = &versions[i]
		case !then.Failed() && failed != nil && failed.day().DaysUntil(v.day()) <= h.threshold(followUpDays):
			failed = nil
		}
	}
	return failed
}

// A highSpell is a time for which an AR's risk was high or critical.
type highSpell struct {
	began mark
	// ended is empty while it lasts.
	ended day.Date
}

func (tl *timeline) noteBand(e *entry, score *record.RiskScore) {
	spells := tl.highSpells[e.ARID]
	last := len(spells) - 1
	running := last >= 0 && spells[last].ended == ""
	switch high := slices.Index(record.Bands, score.Band) >= slices.Index(record.Bands, "high"); {
	case high && !running:
		tl.highSpells[e.ARID] = append(spells, highSpell{began: mark{e.day(), e.Seq}})
	case !high && running:
		spells[last].ended = e.day()
	}
}

func highRiskResponse(h *history, ar *record.AR) (results []Result) {
	for _, spell := range h.highSpells[ar.ID] {
		s, on := h.about(ar).citing(spell.began.seq).fault("high from %d", spell.began.seq), spell.began.on
		d := deadline{cause: fmt.Sprintf("%s was scored high or critical from %s.", h.name(ar), on.Long()),
			act: "action, extra review or change of status", due: on.AddDays(h.threshold(highRiskDays))}
		// What raised the score may have been acted on just before the score caught up.
		if first, found := firstFrom(h.responses(), on.AddDays(-h.threshold(followUpDays))); found {
			s, d.done = s.citing(first.seq), first.on
		}
		switch late := d.done == "" || d.done > d.due; {
		case late && spell.ended != "" && spell.ended <= d.due:
			results = append(results, s.is(Pass, "%s It fell again on %s.", d.cause, spell.ended.Long()))
		case late && !h.wouldShow(actions, on):
			results = append(results, h.silent(actions, s, d.cause+" Nothing followed in time.")...)
		default:
			results = append(results, h.judge(s, d))
		}
	}
	return results
}
