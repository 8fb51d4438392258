package checks

import (
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func (w *world) complete(duty record.Duty, dates ...day.Date) {
	for _, on := range dates {
		w.on(on).put("complete", &record.CalendarItem{Meta: record.Meta{Status: record.Complete}, Duty: duty, Deadline: on, CompletedOn: on})
	}
}

func (w *world) approve(by record.Approver, dates ...day.Date) {
	for _, on := range dates {
		w.on(on).put("create", &record.Approval{Type: record.SelfAssessmentApproval, Approver: by, ApprovedOn: on})
	}
}

func (w *world) setYearEnd(date day.Date) {
	w.firm.YearEnd = date
	w.put(record.Update, w.firm)
}

// filings returns the results that mention one of the two duties, exceptions first.
func (w *world) filings(duty string, t Thresholds) []Result {
	results := slices.DeleteFunc(w.check("firm-filings", t), func(r Result) bool { return !strings.Contains(r.Message, duty) })
	slices.SortStableFunc(results, func(a, b Result) int { return strings.Compare(string(a.Outcome), string(b.Outcome)) })
	return results
}

func TestOnlyTheGoverningBodysApprovalsCountAsSelfAssessments(t *testing.T) {
	for _, c := range []struct {
		today              day.Date
		calendar, approved []day.Date
		by                 record.Approver
		want               string
	}{
		{"2025-02-01", nil, []day.Date{"2023-02-01", "2024-02-01"}, record.GoverningBody, "pass pass"},
		{"2024-06-01", nil, []day.Date{"2023-02-01", "2024-02-02"}, record.GoverningBody, "exception pass"},
		{"2024-02-02", nil, []day.Date{"2023-02-01"}, record.GoverningBody, "exception"},
		{"2023-06-01", nil, []day.Date{"2023-02-01"}, "committee", "cannot-test"},
		{"2024-06-01", []day.Date{"2023-02-01", "2024-02-01"}, nil, "", "cannot-test cannot-test"},
		{"2024-06-01", []day.Date{"2023-02-01"}, []day.Date{"2024-02-02"}, record.GoverningBody, "lead pass"},
		{"2026-01-01", nil, nil, "", "cannot-test"},
	} {
		w := newWorld(t)
		w.complete(record.SelfAssessment, c.calendar...)
		w.approve(c.by, c.approved...)
		expect(t, w.on(c.today).filings("self-assessment", nil), c.want, "")
	}
}

func TestREP025StartsWithYearsThatEndAfterNovember2023(t *testing.T) {
	for yearEnd, want := range map[day.Date]string{"2020-11-30": "", "2020-12-01": "cannot-test"} {
		w := newWorld(t)
		w.setYearEnd(yearEnd)
		expect(t, w.on("2024-06-01").filings("REP025", nil), want, "")
	}
}

func TestMovingTheYearEndExcusesNoREP025(t *testing.T) {
	w := newWorldOn(t, "2025-06-02")
	w.setYearEnd("2025-12-31")
	w.complete(record.REP025, "2026-04-30")
	w.setYearEnd("2026-03-31")
	expect(t, w.filings("REP025", nil), "exception", "year to 31 Dec 2025")
	expect(t, w.check("loose-setting", nil), "lead", "from 31 Dec 2025 to 31 Mar 2026")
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
		w.setYearEnd(c.yearEnd)
		if c.filed != "" {
			w.complete(record.REP025, c.filed)
		} else if c.scheduled != "" {
			w.put(record.Create, &record.CalendarItem{Meta: record.Meta{Status: record.Scheduled}, Duty: record.REP025, Deadline: c.scheduled})
		}
		expect(t, w.on(c.today).filings("REP025", nil), c.want, c.says)
	}
}

func TestFilingsTakeTheReviewersThresholds(t *testing.T) {
	w := newWorldOn(t, "2025-06-02")
	w.setYearEnd("2025-12-31")
	w.approve(record.GoverningBody, "2025-07-01")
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
		{name: "the day after", story: earned(record.RegulatedRevenue, "2023-08-16", false), want: "lead", says: "£1.00 in the ledger"},
		{name: "reversed", story: earned(record.RegulatedRevenue, "2023-08-16", true), want: "pass"},
		{name: "redress", story: earned(record.Redress, "2023-08-16", false), want: "pass"},
	})
}
