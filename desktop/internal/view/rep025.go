package view

import (
	"cmp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// REP025Caveat belongs wherever the worksheet is shown.
const REP025Caveat = "This is a worksheet for filling in REP025, not a file to upload. It holds only what the firm " +
	"has recorded. Check each figure against the FCA's guidance notes before you submit it."

// A REP025 is the worksheet for one year's return about the firm's ARs.
type REP025 struct {
	// The year runs From one day To the accounting reference date, and the return is DueOn a later one.
	From, To, DueOn day.Date
	// FiledOn is empty unless the firm has recorded the filing. InProgress means that the year has not ended.
	FiledOn    day.Date
	InProgress bool
	// Rows are by name. They include introducers, and ARs that left during the year.
	Rows []REP025Row
	// Total has no AR.
	Total REP025Row
	// Foreign are the year's totals in other currencies, by AR. They are in no row, and have to be converted.
	Foreign []Exposure
	// Note says what an intake was not given, and the figures so leave out. It may be empty.
	Note string
}

// A REP025Row is one AR's year.
type REP025Row struct {
	// AR is only an outline.
	AR *record.AR
	// Complaints are those that the firm recorded as received, and Upheld those of them upheld in whole or part.
	// Reported are those in the AR's own MI returns for the quarters that end in the year.
	Complaints, Upheld, Reported int64
	// Unreported means that there are such returns, and that none of them supplied the figure.
	Unreported bool
	// reported means that one did.
	reported bool
	// Closed are the complaints that were closed in the year, whenever they were received.
	Closed int64
	// Inactivity is why an AR had no regulated revenue or business in the year, or is empty if it had some.
	Inactivity string
	// Ledger is the totals in sterling.
	Ledger Exposure
}

// YearEnds returns the accounting reference dates that have passed, newest first, back to
// the first year with a complaint or a ledger entry. There are none until the firm sets its date.
func (v *View) YearEnds() (ends []day.Date) {
	firm, first := v.Firm(), v.Today()
	for _, e := range partials[*record.LedgerEntry](v, uuid.Nil) {
		first = min(first, cmp.Or(e.Date, first))
	}
	for _, e := range partials[*record.ConductEvent](v, uuid.Nil) {
		if e.Type == record.Complaint {
			first = min(first, cmp.Or(e.OccurredAt.Date(), first))
		}
	}
	for year := v.Today().Year(); year >= 1900; year-- {
		switch end := firm.YearEndIn(year); {
		case end == "" || end < first && ends != nil:
			return ends
		case end < v.Today():
			ends = append(ends, end)
		}
	}
	return ends
}

// REP025 works out the worksheet for the twelve months that end on a date.
func (v *View) REP025(yearEnd day.Date) REP025 {
	w := REP025{From: yearEnd.AddDays(1).AddMonths(-12), To: yearEnd, DueOn: yearEnd.AddBusinessDays(record.REP025BusinessDays)}
	entries := slices.DeleteFunc(partials[*record.LedgerEntry](v, uuid.Nil),
		func(e *record.LedgerEntry) bool { return !w.holds(e.Date) })
	sterling, traded := map[uuid.UUID]Exposure{}, map[uuid.UUID]bool{}
	for _, total := range record.Exposures(entries) {
		if traded[total.ARID] = true; total.Currency == record.Sterling {
			sterling[total.ARID] = total
		} else if !total.IsTotal() {
			w.Foreign = append(w.Foreign, total)
		}
	}
	w.Total.Ledger = cmp.Or(sterling[uuid.Nil], Exposure{Currency: record.Sterling})
	for _, ar := range partials[*record.AR](v, uuid.Nil) {
		row := v.complaintsIn(w, ar)
		row.Ledger = cmp.Or(sterling[ar.ID], Exposure{ARID: ar.ID, Currency: record.Sterling})
		if row.Ledger.RegulatedRevenue <= 0 && !slices.ContainsFunc(w.Foreign,
			func(e Exposure) bool { return e.ARID == ar.ID && e.RegulatedRevenue > 0 }) {
			row.Inactivity = v.inactivity(w, ar)
		}
		if w.covers(ar) || traded[ar.ID] || row.Complaints+row.Closed+row.Reported > 0 {
			w.Rows = append(w.Rows, row)
			w.Total.Closed += row.Closed
			w.Total.Complaints, w.Total.Upheld, w.Total.Reported = w.Total.Complaints+row.Complaints,
				w.Total.Upheld+row.Upheld, w.Total.Reported+row.Reported
		}
	}
	slices.SortStableFunc(w.Rows, func(a, b REP025Row) int { return v.byName(a.AR.ID, b.AR.ID) })
	w.Total.Unreported = slices.ContainsFunc(w.Rows, func(r REP025Row) bool { return r.Unreported }) &&
		!slices.ContainsFunc(w.Rows, func(r REP025Row) bool { return r.reported })
	w.Note, w.FiledOn, w.InProgress = v.leftOutOf(w), v.filedREP025(yearEnd), yearEnd >= v.Today()
	return w
}

func (w REP025) holds(d day.Date) bool { return w.From <= d && d <= w.To }

// covers reports whether the AR was appointed for any part of the year. One whose dates are unknown may have been.
func (w REP025) covers(ar *record.AR) bool {
	return ar.EverAppointed() && ar.AppointedOn <= w.To &&
		(ar.Status != record.Terminated || cmp.Or(ar.TerminatedOn, w.To) >= w.From)
}

func (v *View) complaintsIn(w REP025, ar *record.AR) REP025Row {
	row := REP025Row{AR: ar}
	for _, e := range partials[*record.ConductEvent](v, ar.ID) {
		if e.Type == record.Complaint && w.holds(e.OccurredAt.Date()) {
			if row.Complaints++; e.IsUpheld() {
				row.Upheld++
			}
		}
		if e.Type == record.Complaint && w.holds(e.EndedOn()) {
			row.Closed++
		}
	}
	returns := v.returnsIn(w, ar)
	for _, m := range returns {
		row.Reported += m.ComplaintsReceived
		row.reported = row.reported || !record.Lacks(m, "complaintsReceived")
	}
	row.Unreported = len(returns) > 0 && !row.reported
	return row
}

// returnsIn returns the outlines of the AR's standing returns for the quarters that end in the year.
func (v *View) returnsIn(w REP025, ar *record.AR) []*record.MIReturn {
	return slices.DeleteFunc(record.Standing(partials[*record.MIReturn](v, ar.ID)),
		func(m *record.MIReturn) bool { return !w.holds(m.Period().Last()) })
}

// inactivity gives the reasons in an AR's nil returns for the year, or says what is wanting. It is "" if any
// return shows business.
func (v *View) inactivity(w REP025, ar *record.AR) string {
	var reasons []string
	untold := slices.ContainsFunc(partials[*record.LedgerEntry](v, ar.ID), func(e *record.LedgerEntry) bool {
		return record.Lacks(e, "kind", "pence", "date")
	})
	for _, m := range v.returnsIn(w, ar) {
		whole := One[*record.MIReturn](v, m.ID)
		if whole == nil || whole.NewBusinessPence > 0 || whole.NewBusinessCount > 0 {
			return ""
		}
		untold = untold || record.Lacks(whole, "newBusinessPence") && record.Lacks(whole, "newBusinessCount")
		if reason := cell.Clean(whole.NilReason); reason != "" && !slices.Contains(reasons, reason) {
			reasons = append(reasons, reason)
		}
	}
	explains := func(reason string) bool { return cell.Fold(reason) != "nottrading" }
	switch {
	case untold:
		return "Cannot tell whether it was inactive: some of its figures were not supplied."
	case reasons == nil:
		return "Needed: no reason is recorded."
	case !slices.ContainsFunc(reasons, explains):
		return "Needed: the FCA does not accept “not trading” as a reason."
	}
	return strings.Join(reasons, " ")
}
