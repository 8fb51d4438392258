package history

import (
	"cmp"
	"fmt"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// keepBooks scripts what the firm once kept in spreadsheets.
func (p *plan) keepBooks() {
	for _, a := range p.supervised {
		p.keepLedger(a)
	}
	p.fileREP025()
	p.keepCalendar()
	p.registerRisks()
	p.keepFirmsDuties()
}

// keepLedger enters a statement every six months, to keep the demo quick.
func (p *plan) keepLedger(a *representative) {
	first, last := p.span(a)
	for month := first.Quarter().Last().AddDays(1); month <= last; month = month.AddMonths(6) {
		s, on := p.on(month, a), month.AddDays(-1)
		enter := func(code string, kind record.LedgerKind, pounds int) *record.LedgerEntry {
			e := &record.LedgerEntry{TxID: fmt.Sprintf("%s-%.7s", code, on), Kind: kind,
				Pence: record.Pence(100*pounds + p.between(1, 99)), Date: on}
			s.create(a.officer, e)
			return e
		}
		pounds := a.cases * p.between(350, 900)
		if a.Type == record.Introducer {
			enter("COM", record.Commission, pounds/10)
		} else {
			enter("REV", record.RegulatedRevenue, pounds)
		}
		switch roll := p.between(1, 100); {
		case roll <= 8:
			enter("RED", record.Redress, p.between(50, 2500))
		case roll <= 16:
			enter("FIN", record.OtherFinancialRevenue, pounds/8)
		case roll <= 22:
			enter("OTH", record.NonFinancialRevenue, pounds/5)
		case roll <= 24:
			enter("EUR", record.Commission, pounds/20).Currency = "EUR"
		case roll <= 26:
			reversal := enter("DUP", record.Commission, pounds/10).Reversal()
			reversal.Note = "Entered against the wrong AR."
			s.after(2).create(a.officer, reversal)
		}
	}
}

// recurring puts a duty in the calendar, and completes it on each of the days.
func (p *plan) recurring(owner *person, item *record.CalendarItem, evidence string, days ...day.Date) {
	s := p.on(p.start, nil).after(2)
	s.create(owner, item)
	for _, d := range days {
		s.until(d)
		if item.Duty == record.REP025 {
			s.attach(owner, item, "receipt.txt", "An invented receipt for REP025, submitted on "+d.Long()+".\n")
		}
		s.set(owner, "complete", item, &record.CalendarItem{Evidence: evidence})
		s.add(func(st *stage) error { return st.moveOn(item) })
	}
}

// moveOn makes item stand for the one that the server scheduled after it.
func (st *stage) moveOn(item *record.CalendarItem) error {
	items, err := record.List[*record.CalendarItem](st.tx, uuid.Nil)
	for _, next := range items {
		if next.Follows == item.ID {
			item.Meta = next.Meta
			return nil
		}
	}
	return cmp.Or(err, fmt.Errorf("no item follows %q", item.Heading))
}

// fileREP025 files in good time or, where cases are planted, first on the 61st business day and then on the 60th.
func (p *plan) fileREP025() {
	after := func(year, days int) day.Date { return day.New(p.year(year), time.March, 31).AddBusinessDays(days) }
	item := &record.CalendarItem{Heading: "File REP025", Duty: record.REP025,
		Deadline: after(1, record.REP025BusinessDays), Recurrence: "yearly"}
	p.recurring(p.admin, item, "Submitted to the FCA. The receipt is attached.",
		after(1, either(p.Planted, 61, 44)), after(2, either(p.Planted, 60, 47)), after(3, 41), after(4, 45))
}

func (p *plan) keepCalendar() {
	var assessed, reviewed, chased, reported []day.Date
	for year := 1; year <= 4; year++ {
		// A little earlier each year, so that no two are over 12 months apart.
		assessed = append(assessed, p.date(year, time.November, 28-5*year))
		reviewed = append(reviewed, p.date(year, time.January, 20))
	}
	first := p.start.Quarter()
	for q := first; q.First() <= p.today; q = q.Add(1) {
		chased = append(chased, q.Last().AddDays(p.between(33, 38)))
		if on := q.Last().AddDays(p.between(42, 47)); on < p.ago(70) { // The last is left overdue.
			reported = append(reported, on)
		}
	}
	p.recurring(p.admin, &record.CalendarItem{Heading: "Approve the self-assessment", Duty: record.SelfAssessment,
		Deadline: day.New(p.year(1), time.November, 30), Recurrence: "yearly"},
		"Approved by the board, as its minutes record.", assessed...)
	for _, on := range assessed {
		s := p.on(on, nil)
		s.create(p.admin, &record.Approval{Type: record.SelfAssessmentApproval,
			Heading:  fmt.Sprintf("Self-assessment %d", on.Year()),
			Approver: record.GoverningBody, ApprovedOn: s.day, Minute: "Item 4 of the board's November minutes."})
	}
	p.recurring(p.officers[0], &record.CalendarItem{Heading: "Plan the year's annual reviews", Duty: "annual-reviews",
		Deadline: day.New(p.year(1), time.January, 31), Recurrence: "yearly"},
		"Every full AR has a month and a reviewer.", reviewed...)
	p.recurring(p.officers[1], &record.CalendarItem{Heading: "Chase and review the quarter's MI returns", Duty: "mi-returns",
		Deadline: first.Last().AddDays(41), Recurrence: "quarterly"}, "Returns reviewed, and the late ones chased.", chased...)
	p.recurring(p.officers[0], &record.CalendarItem{Heading: "Report on ARs to the risk committee", Duty: "other",
		Deadline: first.Last().AddDays(51), Recurrence: "quarterly"}, "Paper presented and noted.", reported...)

	dropped := &record.CalendarItem{Heading: "Hold the ARs' spring conference", Duty: "other",
		Deadline: p.date(1, time.May, 16)}
	s := p.on(p.date(1, time.February, 12), nil)
	s.create(p.officers[0], dropped)
	s.after(30).explain(p.officers[0], "cancel", dropped, "Replaced by regional visits.")
	p.on(p.ago(20), nil).create(p.admin, &record.CalendarItem{Heading: "Send the year's training plan to the ARs",
		Duty: "other", Deadline: p.today.AddDays(9)})
}
