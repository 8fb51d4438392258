package record_test

import (
	"fmt"
	"testing"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func breachDated(dates string) string {
	return fmt.Sprintf(`{"arId":"$AR","title":"Late","category":"other","severity":"minor","customerImpact":"none",%s}`, dates)
}

func TestANewWriteCannotHoldAnImpossibleDate(t *testing.T) {
	f := newFirm(t) // It is 11:00 UTC on 15 May 2026.
	for dates, says := range map[string]string{
		`"awareAt":"2026-05-16T22:00:00Z"`:                                        "Became aware cannot be in the future",
		`"awareAt":"2026-05-15T11:06:00Z"`:                                        "Became aware cannot be in the future",
		`"awareAt":"2026-05-14T09:00:00Z","reportedAt":"2026-05-15T12:00:00Z"`:    "Reported cannot be in the future",
		`"awareAt":"2026-05-14T09:00:00Z","reportedAt":"2026-05-13T09:00:00Z"`:    "Reported cannot be before “Became aware”",
		`"awareAt":"2026-05-14T09:00:00Z","notifiedIcoAt":"2026-05-13T09:00:00Z"`: "ICO notified cannot be before",
	} {
		for _, verb := range []string{record.Create, record.Import} {
			f.try(record.Breaches, f.admin, verb, nil, breachDated(dates)).refused(refusal.Invalid, says)
		}
	}
	sameDay := breachDated(`"awareAt":"2026-05-14T09:00:00Z","reportedAt":"2026-05-14T08:00:00Z"`)
	f.try(record.Breaches, f.admin, record.Create, nil, sameDay).refused(refusal.Invalid, "cannot be before")
	f.try(record.Breaches, f.admin, record.Import, nil, sameDay).allowed()

	dayOnly := breachDated(`"awareAt":"2026-05-14T09:00:00Z","reportedAt":"2026-05-14T00:00:00+01:00"`)
	b := create[*record.Breach](f, f.admin, record.Create, dayOnly)
	f.do(f.admin, record.Update, b, `{"awareAt":"2026-05-15T09:00:00Z"}`).refused(refusal.Invalid, "cannot be after “Reported”")
	create[*record.Breach](f, f.admin, record.Create, breachDated(`"awareAt":"2026-05-15T11:04:00Z"`)) // A fast clock.
}

func TestAnOldRecordWithAnImpossibleDateIsStillValidAndCanBeWorkedOn(t *testing.T) {
	f := newFirm(t)
	b := create[*record.Breach](f, f.admin, record.Create, breachDated(`"awareAt":"2026-05-15T09:00:00Z"`))
	b.AwareAt = record.At(f.now.AddDate(0, 0, 1))
	equal(t, "a reviewer's problems", len(record.Breaches.Action(record.Create).Validate(nil, b, f.now)), 0)
	equal(t, "dates before awareness", len(b.BeforeAwareness()), 1)
	b = change(f, f.admin, record.Update, b, `{"remediation":"Retrained."}`)
	change(f, f.admin, "notify-fca", b, ``)
}
