package view_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func grouped(t *testing.T, v *view.View, q view.Query, column string) (view.Grouping, string) {
	t.Helper()
	list, err := v.Select(q)
	replicatest.Check(t, err)
	g, err := list.GroupBy(column)
	replicatest.Check(t, err)
	var rows []string
	for _, group := range append(g.Groups, g.All) {
		rows = append(rows, fmt.Sprint(group.Label, " ", group.Count, group.Sums))
	}
	return g, strings.Join(rows, "; ")
}

func TestAPeriodIncludesBothEndsInLondon(t *testing.T) {
	aware := func(title, utc string) *record.Breach {
		at, err := time.Parse(time.DateTime, utc)
		replicatest.Check(t, err)
		return &record.Breach{Heading: title, AwareAt: record.At(at)}
	}
	v := viewOf(t, aware("March", "2025-03-31 22:59:59"), aware("First", "2025-03-31 23:00:00"),
		aware("Last", "2025-04-30 22:59:59"), aware("May", "2025-04-30 23:00:00"), &record.Breach{Heading: "Undated"})
	for period, want := range map[view.Period]string{
		{From: "2025-04-01", To: "2025-04-30"}:   "[Last First] Became aware: 1 Apr 2025 to 30 Apr 2025",
		{To: "2025-04-01"}:                       "[First March] Became aware: 1 Apr 2025 or earlier",
		{From: "2025-05-01"}:                     "[May] Became aware: 1 May 2025 or later",
		{From: "2025-06-02", Field: "createdAt"}: "[Undated May Last First March] First recorded: 2 Jun 2025 or later",
	} {
		list, err := v.Select(view.Query{Kind: "breaches", Period: period})
		replicatest.Check(t, err)
		var titles []string
		for r := range list.Records() {
			titles = append(titles, r.Title())
		}
		sameText(t, fmt.Sprint(titles, " ", v.Describe(list.Query)), want)
	}
	for _, period := range []view.Period{{From: "2025-05-01", To: "2025-04-30"}, {To: "soon"}, {Field: "title"}} {
		if _, err := v.Select(view.Query{Kind: "breaches", Period: period}); err == nil {
			t.Errorf("%+v was accepted", period)
		}
	}
}

func TestGroupsKeepCurrenciesAndNamesakesApart(t *testing.T) {
	one, two := uuid.MustParse("00000000-0000-7000-8000-0000000000a1"), uuid.MustParse("00000000-0000-7000-8000-0000000000a2")
	entry := func(ar uuid.UUID, pence record.Pence, currency string, on day.Date) *record.LedgerEntry {
		return &record.LedgerEntry{Meta: record.Meta{ARID: ar}, Kind: record.Redress, Pence: pence, Currency: currency, Date: on}
	}
	v := viewOf(t, &record.AR{Meta: record.Meta{ID: one}, LegalName: "Twin"}, &record.AR{Meta: record.Meta{ID: two}, LegalName: "Twin"},
		entry(one, 7, "EUR", "2025-04-30"), entry(one, 100, "GBP", "2025-04-01"),
		entry(two, 20, "GBP", "2024-12-09"), entry(two, -5, "GBP", ""))
	ledger := view.Query{Kind: "ledger"}
	g, rows := grouped(t, v, ledger, "arId")
	sameText(t, rows, "Twin 2 [100 7]; Twin 2 [15 0]; All 4 [115 7]")
	sameText(t, g.Totals[0].Show(115)+" "+g.Totals[1].Heading(), "£1.15 Amount (EUR)")
	_, rows = grouped(t, v, ledger, "date")
	sameText(t, rows, "December 2024 1 [20 0]; April 2025 2 [100 7]; (none) 1 [-5 0]; All 4 [115 7]")
	_, rows = grouped(t, v, g.Query(g.Groups[1]), "kind")
	sameText(t, rows, "Redress 2 [15]; All 2 [15]")

	var vast []record.Record
	for range 1025 {
		vast = append(vast, entry(one, 1<<53-1, "GBP", ""))
	}
	huge, err := viewOf(t, vast...).Select(ledger)
	replicatest.Check(t, err)
	if _, err := huge.GroupBy("kind"); err == nil {
		t.Error("a total overflowed in silence")
	}
}

func TestASupersededReturnIsInNoTotal(t *testing.T) {
	first := &record.MIReturn{Meta: record.Meta{ID: uuid.New(), ARID: uuid.New(), Status: record.Queried}, Year: 2025, Quarter: 1}
	first.NewBusinessPence, first.NewBusinessCount = 900, 9
	second := &record.MIReturn{Meta: record.Meta{ARID: first.ARID, Status: record.Submitted}, Year: 2025, Quarter: 1}
	second.NewBusinessPence, second.NewBusinessCount, second.Supersedes, second.Correction = 100, 1, first.ID, new(int64(1))
	g, rows := grouped(t, viewOf(t, first, second), view.Query{Kind: record.MIReturns.Route}, "status")
	sameText(t, rows, "Submitted 1 [100 1 0 0 0 0 0]; Superseded 1 [0 0 0 0 0 0 0]; All 2 [100 1 0 0 0 0 0]")
	sameText(t, g.Note(), "Superseded MI returns are counted (1), but are in no total.")
}

// eachGroupOpensItsOwnRows holds for every kind and column, so a new kind is tested with no edit here.
func eachGroupOpensItsOwnRows(t *testing.T, v *view.View) {
	for _, kind := range record.Kinds() {
		list := v.Newest(kind, uuid.Nil)
		for _, column := range list.GroupColumns() {
			g, err := list.GroupBy(column.Name)
			replicatest.Check(t, err)
			if g.All.Count != list.Len() {
				t.Errorf("%s by %s count %d, want %d", kind.Plural, column.Name, g.All.Count, list.Len())
			}
			for _, group := range g.Groups[:min(1, len(g.Groups))] {
				if rows, err := v.Select(g.Query(group)); err != nil || rows.Len() != group.Count {
					t.Errorf("%s: %+v counts %d, and lists %d: %v", kind.Plural, group.GroupKey, group.Count, rows.Len(), err)
				}
			}
		}
	}
}
