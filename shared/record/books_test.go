package record_test

import (
	"fmt"
	"strings"
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (f *firm) enter(e *record.LedgerEntry) attempt {
	return f.try(record.LedgerEntries, f.officer, record.Create, nil, string(record.LedgerEntries.Action(record.Create).Patch(nil, e, record.Facts{})))
}

func TestLedgerEntryIsMadeOnceAndReversedOnce(t *testing.T) {
	f := newFirm(t)
	draft := &record.LedgerEntry{Meta: record.Meta{ARID: f.ar.ID}, TxID: "T1", Kind: record.Commission, Pence: 1250, Date: "2026-03-31"}
	entry := f.enter(draft).allowed().(*record.LedgerEntry)
	f.enter(draft).refused(refusal.IllegalTransition, "already has the transaction")
	draft.Currency = "EUR"
	inEuros := f.enter(draft).allowed()
	equal(t, "shown", record.LedgerEntries.Field("pence").Of(inEuros).Show(nil), "12.50 EUR")

	partial, stray := entry.Reversal(), entry.Reversal()
	partial.Pence, stray.Reverses = -1, "T9"
	f.enter(partial).refused(refusal.Invalid, "commission of -£12.50, dated 31 Mar 2026")
	f.enter(stray).refused(refusal.Invalid, "no transaction")

	reversal := f.enter(entry.Reversal()).allowed().(*record.LedgerEntry)
	again := entry.Reversal()
	again.TxID = "T2"
	f.enter(again).refused(refusal.IllegalTransition, "already been reversed")
	f.enter(reversal.Reversal()).refused(refusal.IllegalTransition, "itself a reversal")

	all, _ := record.List[*record.LedgerEntry](f, f.ar.ID)
	equal(t, "entries that count", len(record.Unreversed(all)), 1)
}

func TestManagerKeepsRisksAndControlsButNotTheLedgerOrCalendar(t *testing.T) {
	f := newFirm(t)
	manager := f.officer
	manager.Preset = record.Manager
	risk := create[*record.Risk](f, manager, record.Create, `{"title":"Example","likelihood":5,"impact":1}`)
	equal(t, "owner", risk.OwnerID, manager.ID)
	f.do(manager, record.Update, risk, `{"impact":6}`).refused(refusal.Invalid, "from 1 to 5")
	f.do(manager, record.Update, risk, fmt.Sprintf(`{"ownerId":%q}`, f.user(record.Auditor).ID)).refused(refusal.Invalid, "The owner must be")
	f.do(manager, record.Update, risk, `{"breachIds":["$AR"]}`).refused(refusal.NotFound, "no such breach")

	control := create[*record.Control](f, manager, record.Create, fmt.Sprintf(`{"title":"Example","riskIds":[%q]}`, risk.ID))
	control = change(f, manager, "test", control, `{"lastTestedOn":"2026-05-01","result":"effective"}`)
	f.do(manager, "test", control, `{"lastTestedOn":"2026-04-30","result":"ineffective"}`).refused(refusal.Invalid, "A later test")

	f.try(record.LedgerEntries, manager, record.Create, nil, `{}`).refused(refusal.Forbidden, "")
	f.try(record.CalendarItems, manager, record.Create, nil, `{}`).refused(refusal.Forbidden, "")
}

func TestCalendarItemFallsDueOnABusinessDayAndRecursFromItsDeadline(t *testing.T) {
	for given, want := range map[string]string{
		"other quarterly 2026-05-25":        "2026-05-22 2026-08-25", // A bank holiday.
		"other monthly 2026-05-31":          "2026-05-29 2026-06-30",
		"self-assessment yearly 2026-06-30": "2026-06-30 2027-05-15", // A year from its completion.
		"rep025 yearly 2026-06-29":          "2026-06-29 2027-06-25",
	} {
		f, words := newFirm(t), strings.Fields(given)
		f.self.YearEnd = "2020-03-31"
		item := create[*record.CalendarItem](f, f.officer, record.Create, fmt.Sprintf(`{"title":"Example","duty":%q,"recurrence":%q,"deadline":%q}`, words[0], words[1], words[2]))
		f.do(f.officer, "complete", item, `{}`).refused(refusal.Invalid, "Evidence is required")
		done := change(f, f.officer, "complete", item, `{"evidence":"Minute 4."}`)
		equal(t, "completed", done.CompletedOn, day.Of(f.now))
		_, next, _ := record.CalendarItems.Action("complete").Then(done, &record.Change{Records: f})
		equal(t, given, fmt.Sprint(item.DueOn, " ", next.(*record.CalendarItem).Deadline), want)
	}
}

func TestAnnualPacketSaysWhichReturnsWereImported(t *testing.T) {
	f := newFirm(t)
	create[*record.MIReturn](f, f.admin, record.Import, `{"arId":"$AR","year":2025,"quarter":1,"status":"submitted"}`)
	create[*record.MIReturn](f, f.admin, record.Import, `{"arId":"$AR","year":2025,"quarter":2,"correction":1}`)
	create[*record.MIReturn](f, f.admin, record.Import, `{"arId":"$AR","year":2025,"quarter":2,"status":"queried"}`)
	var states []string
	for _, line := range create[*record.AnnualReview](f, f.officer, record.Create, `{"arId":"$AR","cycleYear":2025}`).Returns {
		states = append(states, line.Summary[strings.LastIndex(line.Summary, "· "):])
	}
	equal(t, "returns", strings.Join(states, " "), "· imported · accepted, imported")
}
