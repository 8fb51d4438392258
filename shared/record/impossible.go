package record

import (
	"slices"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

const (
	// clockSlack is how far two honest clocks may differ.
	clockSlack = 5 * time.Minute
	// furthestEast is how far ahead of London a user's calendar can be.
	furthestEast = 14 * time.Hour
)

// impossible refuses dates that cannot be true. The first edition let some through, so this is
// no part of [Action.Validate], by which a reviewer judges an old write. Nor does it hold a
// record that has such a date against a write that leaves the date alone.
func (a *Action) impossible(before, next Record, now time.Time) error {
	given := func(v Value) bool { return a.CanSet(v.Field) && (a.Makes || !v.Equal(v.Of(before))) }
	var problems []refusal.Problem
	for _, f := range a.settable {
		if v := f.Of(next); f.past && given(v) && v.isAfter(now) {
			problems = append(problems, f.problem("cannot be in the future"))
		}
	}
	if b, ok := next.(*Breach); ok && problems == nil {
		aware := a.kind.Field("awareAt").Of(b)
		for _, v := range b.BeforeAwareness() {
			if given(v) {
				problems = append(problems,
					v.problem("cannot be before “%s”, which is %s", aware.Label, aware.Show(nil)))
			} else if given(aware) {
				problems = append(problems,
					aware.problem("cannot be after “%s”, which is %s", v.Label, v.Show(nil)))
			}
		}
	}
	return refusal.Problems(problems...)
}

func (v Value) isAfter(now time.Time) bool {
	if v.Type == Instant {
		return v.Time().t.After(now.Add(clockSlack))
	}
	return day.Date(v.v.String()) > day.Of(now.Add(furthestEast))
}

// BeforeAwareness returns each report or notice that is dated before the breach became known.
// One with no time of day, or from an import, is judged by its day alone.
func (b *Breach) BeforeAwareness() (early []Value) {
	for _, name := range names("reportedAt notifiedFcaAt notifiedIcoAt") {
		early = append(early, KindOf(b).Field(name).Of(b))
	}
	return slices.DeleteFunc(early, func(v Value) bool {
		switch at := v.Time(); {
		case at.IsZero():
			return true
		case b.Imported || at.t.Equal(at.Date().Start()):
			return at.Date() >= b.AwareAt.Date()
		default:
			return !at.t.Add(clockSlack).Before(b.AwareAt.t)
		}
	})
}
