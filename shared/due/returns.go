package due

import (
	"cmp"
	"slices"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// An Owed is a quarter for which an AR must make an MI return, and the last day for it.
type Owed struct {
	Quarter day.Quarter
	By      day.Date
}

// ReturnDue returns the last day for a quarter's return, by the settings in force when the quarter ended.
func ReturnDue(firmAt func(time.Time) *record.Firm, q day.Quarter) day.Date {
	return firmAt(q.Last().End()).ReturnDue(q)
}

// Quarters returns each quarter begun by today for which the AR owes a return, made
// or not, oldest first. It owes one if it was appointed when the quarter began, was on
// the firm's register when it ended, and had not been terminated when the return fell
// due. An imported AR may have reported elsewhere on the quarter of its import.
func Quarters(firmAt func(time.Time) *record.Firm, ar *record.AR, today day.Date) (owed []Owed) {
	registered := ar.CreatedAt.Date()
	if registered != "" && !ar.Imported {
		registered = registered.Quarter().First()
	}
	from := max(ar.AppointedOn, registered)
	if !ar.EverAppointed() || from.Check() != nil || today.Check() != nil {
		return nil
	}
	for q := from.AddDays(-1).Quarter().Add(1); q.First() <= today; q = q.Add(1) {
		by := ReturnDue(firmAt, q)
		if ar.Status == record.Terminated && cmp.Or(ar.TerminatedOn, from) <= by {
			break
		}
		owed = append(owed, Owed{q, by})
	}
	return owed
}

// Unmade returns the quarters that have ended with no return submitted, oldest
// first. An AR that has been terminated is no longer chased for any.
func Unmade(b Books, ar *record.AR) []Owed {
	if !ar.Supervised() {
		return nil
	}
	today := b.Today()
	unmade := slices.DeleteFunc(Quarters(dated(b).FirmAt, ar, today), func(o Owed) bool { return o.Quarter.Last() >= today })
	for r := range b.Outlines(record.MIReturns, ar.ID) {
		if len(unmade) == 0 {
			break
		}
		if m := r.(*record.MIReturn); m.Status != record.Draft {
			unmade = slices.DeleteFunc(unmade, func(o Owed) bool { return o.Quarter == m.Period() })
		}
	}
	return unmade
}

// Return returns the first of [Unmade], if there is one.
func Return(b Books, ar *record.AR) (quarter day.Quarter, owed bool) {
	if unmade := Unmade(b, ar); len(unmade) > 0 {
		return unmade[0].Quarter, true
	}
	return b.Today().Quarter().Add(-1), false
}
