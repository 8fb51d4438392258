package checks

import (
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func (w *world) complete(duty record.Duty, dates ...day.Date) {
	for _, on := range dates {
		w.on(on).put("complete", &record.CalendarItem{Meta: record.Meta{Status: record.Complete}, Duty: duty, Deadline: on, CompletedOn: on})
	}
}

func TestSelfAssessmentsAreAtMostTwelveMonthsApart(t *testing.T) {
	for _, c := range []struct {
		today day.Date
		dates []day.Date
		want  string
	}{
		{"2025-02-01", []day.Date{"2023-02-01", "2024-02-01"}, "pass pass"},
		{"2024-06-01", []day.Date{"2023-02-01", "2024-02-02"}, "exception pass"},
		{"2024-02-02", []day.Date{"2023-02-01"}, "exception"},
		{"2026-01-01", nil, "cannot-test"},
	} {
		w := newWorld(t)
		w.complete(record.SelfAssessment, c.dates...)
		expect(t, w.on(c.today).picture().selfAssessments(12), c.want, "self-assessment")
	}
}

func TestREP025IsFiledWithinSixtyBusinessDays(t *testing.T) {
	// From 31 Dec 2025, the sixtieth business day is 26 Mar 2026.
	for _, c := range []struct {
		yearEnd, scheduled, filed, today day.Date
		want, says                       string
	}{
		{"2019-12-31", "", "2026-03-26", "2026-06-01", "pass", "due by 26 Mar 2026"},
		{"2019-12-31", "", "2026-03-27", "2026-06-01", "exception", "is dated 27 Mar 2026"},
		{"2019-12-31", "2026-03-26", "", "2026-03-26", "pass", "not due until"},
		{"2019-12-31", "2026-03-26", "", "2026-03-27", "exception", "none is recorded"},
		{"2019-12-31", "", "", "2026-03-27", "cannot-test", "has no REP025"},
		{"", "", "2026-03-27", "2026-06-01", "cannot-test", "accounting reference date"},
	} {
		w := newWorldOn(t, "2025-06-02")
		if w.firm.YearEnd = c.yearEnd; c.filed != "" {
			w.complete(record.REP025, c.filed)
		} else if c.scheduled != "" {
			w.put(record.Create, &record.CalendarItem{Meta: record.Meta{Status: record.Scheduled}, Duty: record.REP025, Deadline: c.scheduled})
		}
		expect(t, w.on(c.today).picture().rep025s(record.REP025BusinessDays), c.want, c.says)
	}
}

func TestFilingsTakeTheReviewersThresholds(t *testing.T) {
	w := newWorldOn(t, "2025-06-02")
	w.firm.YearEnd = "2025-12-31"
	w.complete(record.SelfAssessment, "2025-07-01")
	w.complete(record.REP025, "2026-03-26")
	expect(t, w.check("firm-filings", nil), "pass pass", "")
	expect(t, w.check("firm-filings", Thresholds{assessmentMonths: 6, rep025Days: 59}), "exception exception", "")
}

func TestRegulatedRevenueFallsWithinTheAppointment(t *testing.T) {
	earned := func(kind record.LedgerKind, on day.Date, reversed bool) func(*world) {
		return func(w *world) {
			ar := w.enter(record.Create, record.AR{AppointedOn: "2023-02-01", TerminatedOn: "2023-08-15"})
			e := &record.LedgerEntry{Meta: record.Meta{ARID: ar.ID}, TxID: "T1", Kind: kind, Pence: 100, Currency: "GBP", Date: on}
			if w.on("2024-01-02").put(record.Create, e); reversed {
				w.put(record.Create, e.Reversal())
			}
		}
	}
	try(t, "outside-scope", []trial{
		{name: "on the first day", story: earned(record.RegulatedRevenue, "2023-02-01", false), want: "pass"},
		{name: "the day before", story: earned(record.RegulatedRevenue, "2023-01-31", false), want: "exception", says: "before its appointment"},
		{name: "on the last day", story: earned(record.RegulatedRevenue, "2023-08-15", false), want: "pass"},
		{name: "the day after", story: earned(record.RegulatedRevenue, "2023-08-16", false), want: "exception", says: "£1.00 in the ledger"},
		{name: "reversed", story: earned(record.RegulatedRevenue, "2023-08-16", true), want: "pass"},
		{name: "redress", story: earned(record.Redress, "2023-08-16", false), want: "pass"},
	})
}
