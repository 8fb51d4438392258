package checks

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func controlBypassed(p *picture, _ Thresholds) (results []Result) {
	log := subject{SubjectID: p.tenant, SubjectType: evidence.SubjectLog, Seqs: []int64{}}
	if p.size == 0 {
		return []Result{log.is(CannotTest, "The log has no entries by %s.", p.today.Long())}
	}
	for _, b := range p.replay.bypasses {
		e := &b.event
		s := subject{SubjectID: e.SubjectID, SubjectType: e.SubjectType, ARID: e.ARID}.citing(b.seqs...)
		results = append(results, s.is(Exception, "Entry %s (%s, by %s on %s) should have been refused. %s",
			evidence.Number(e.Seq), e.Action, p.writer(e), day.Clock(e.At), strings.Join(b.faults, " ")))
	}
	if results == nil {
		message := fmt.Sprintf("Replaying %s from %s finds none that the rules refuse.", evidence.Count(p.replay.writes, "write", "writes"), p.began.Long())
		if p.replay.erased > 0 {
			message += fmt.Sprintf(" For %s, lawfully erased, only the event was left to test.", evidence.Number(p.replay.erased))
		}
		results = append(results, log.citing(0, p.size-1).is(Pass, "%s", message))
	}
	for _, what := range slices.Sorted(maps.Keys(p.replay.unknowns)) {
		u := p.replay.unknowns[what]
		results = append(results, log.citing(u.seqs...).is(CannotTest, "This program does not know %s in %s. Try a newer version, or read them in their raw form.",
			what, evidence.Count(u.count, "entry", "entries")))
	}
	return results
}

func (p *picture) writer(e *evidence.Event) string {
	if e.ActorUserID == uuid.Nil {
		return "the " + words(e.ActorRole)
	}
	name := "an unnamed user"
	if profile := one[*record.Profile](p.archive, e.ActorUserID); profile != nil {
		name = profile.Name
	}
	return fmt.Sprintf("%s (%s)", name, e.ActorRole)
}
