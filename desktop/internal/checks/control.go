package checks

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

func controlBypassed(h *history) (results []Result) {
	if h.size == 0 {
		return only(h.aboutLog().is(CannotTest, "The log has no entries by %s.", h.today.Long()))
	}
	r := &h.replay
	for _, b := range r.bypasses {
		results = append(results, b.is(Exception, "Entry %s (%s, by %s on %s) should have been refused. %s",
			evidence.Number(b.origin.seq), b.action, h.author(b.origin), day.Clock(b.at), strings.Join(b.reasons, " ")))
	}
	for _, f := range slices.SortedFunc(maps.Values(r.flawed),
		func(a, b *flawed) int { return cmp.Compare(a.Seqs[0], b.Seqs[0]) }) {
		results = append(results, f.lead(h))
	}
	results = append(results, h.unvouchedAccounts()...)
	whole, writes := h.aboutLog().citing(0, h.size-1), evidence.Count(r.writes, "write", "writes")
	if r.lost > 0 {
		results = append(results, whole.is(CannotTest,
			"The firm admits losing what %s of its %s recorded, so only their events could be replayed.",
			evidence.Number(r.lost), writes))
	}
	if results != nil {
		return results
	}
	message := fmt.Sprintf("Replaying %s from %s finds none that the rules refuse.", writes, h.began.Long())
	if r.erased > 0 {
		message += fmt.Sprintf(" For %s, lawfully erased, only the event was left to test.", evidence.Number(r.erased))
	}
	return only(whole.is(Pass, "%s", message))
}
