package view_test

import (
	"fmt"
	"slices"
	"testing"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func sameText(t *testing.T, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestREP025CountsTheYearsOwnRecordsForEveryARInIt(t *testing.T) {
	log := replicatest.NewLog(t)
	put := func(r record.Record) { replicatest.Put(log, record.Create, r) }
	put(&record.Firm{Meta: record.Meta{ID: log.Key.Tenant()}, LegalName: "Example Ltd", YearEnd: "2021-03-31"})
	appoint := func(name string, status record.Status, from, to day.Date) record.Meta {
		ar := &record.AR{Meta: record.Meta{Status: status}, LegalName: name, Type: record.Introducer, AppointedOn: from, TerminatedOn: to}
		put(ar)
		return record.Meta{ARID: ar.ID}
	}
	busy := appoint("Busy", record.Active, "2020-01-01", "")
	appoint("Left on the first day", record.Terminated, "2020-01-01", "2024-04-01")
	appoint("Left before", record.Terminated, "2020-01-01", "2024-03-31")
	appoint("Joined after", record.Active, "2025-04-01", "")
	appoint("Pending", record.PendingAppointment, "", "")
	owing := appoint("Gone, but paying", record.Terminated, "2020-01-01", "2022-01-01")
	for i, on := range []day.Date{"2024-03-31", "2024-04-01", "2025-03-31", "2025-04-01"} {
		put(&record.LedgerEntry{Meta: busy, TxID: string(on), Kind: record.RegulatedRevenue, Pence: 100 << i, Currency: "GBP", Date: on})
		put(&record.ConductEvent{
			Meta: busy, Type: record.Complaint, OccurredAt: record.At(on.Start()),
			Outcome: []string{"not-upheld", "partly-upheld"}[i%2],
		})
	}
	mistake := &record.LedgerEntry{Meta: busy, TxID: "X", Kind: record.Redress, Pence: 7, Currency: "GBP", Date: "2024-06-01"}
	put(mistake)
	put(mistake.Reversal())
	put(&record.LedgerEntry{Meta: busy, TxID: "X", Kind: record.Redress, Pence: 9, Currency: "EUR", Date: "2024-06-01"})
	put(&record.LedgerEntry{Meta: owing, TxID: "X", Kind: record.Redress, Pence: 5000, Currency: "GBP", Date: "2024-06-01"})

	v := replicatest.View(t, log, "")
	sameText(t, v.YearEnds(), "[2025-03-31 2024-03-31]")
	w := v.REP025("2025-03-31")
	var rows []string
	for _, row := range w.Rows {
		rows = append(rows, fmt.Sprint(row.AR.LegalName, ": ", row.Complaints, row.Upheld,
			row.Ledger.RegulatedRevenue, row.Ledger.Redress, ";"))
	}
	sameText(t, rows, "[Busy: 2 1 £6.00 £0.00; Gone, but paying: 0 0 £0.00 £50.00; Left on the first day: 0 0 £0.00 £0.00;]")
	sameText(t, []any{w.Total.Complaints, w.Total.Ledger.Redress, len(w.Foreign), w.DueOn}, "[2 £50.00 1 2025-06-27]")
	sameText(t, v.REP025("2025-02-28").From, "2024-03-01")

	reversed, err := v.Select(view.Query{Kind: "ledger"}.With("state", "reversed"))
	replicatest.Check(t, err)
	sameText(t, reversed.Len(), "1")
}

func TestEachTileOfTheRiskMapListsItsOpenRisks(t *testing.T) {
	log := replicatest.NewLog(t)
	for _, status := range []record.Status{record.Open, record.Open, record.Closed} {
		replicatest.Put(log, record.Create, &record.Risk{Meta: record.Meta{Status: status}, Likelihood: 3, Impact: 5})
	}
	replicatest.Put(log, record.Create, &record.Risk{Meta: record.Meta{Status: record.Open}, Likelihood: 5, Impact: 3})
	v := replicatest.View(t, log, "")
	for l, row := range v.RiskMap() {
		for i, tile := range row {
			list, err := v.Select(tile.Query)
			replicatest.Check(t, err)
			want := map[[2]int]int{{3, 5}: 2, {5, 3}: 1}[[2]int{l + 1, i + 1}]
			if tile.Count != want || list.Len() != want || (tile.Tone == view.Bad) != (want > 0) {
				t.Errorf("%+v lists %d, want %d", tile, list.Len(), want)
			}
		}
	}
}

func TestOverviewHasTheCalendarItemsDueWithinAFortnight(t *testing.T) {
	log := replicatest.NewLog(t)
	for on, status := range map[day.Date]record.Status{
		"2025-06-16": record.Scheduled, "2025-06-17": record.Scheduled, "2025-06-03": record.Complete,
	} {
		replicatest.Put(log, record.Create, &record.CalendarItem{Meta: record.Meta{Status: status}, DueOn: on})
	}
	o := replicatest.View(t, log, "").Overview()
	if !slices.EqualFunc(o.Tasks, []day.Date{"2025-06-16"}, func(task view.Task, by day.Date) bool { return task.By == by }) {
		t.Errorf("the tasks are %v", o.Tasks)
	}
}
