package report

import (
	"cmp"
	"slices"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/reconcile"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// allARs names the row of totals.
const allARs = "All ARs"

// Exposure returns the ledger's totals. It is one table, so it can be written in any format.
func Exposure(v *view.View) document.Document {
	d := frame(v, "Ledger exposure", v.ExposureGaps().Note())
	d.Landscape, d.Sections = true, []document.Section{section("", exposureTable(v, v.Exposure()))}
	return d
}

func exposureTable(v *view.View, totals []view.Exposure) document.Table {
	var rows [][]document.Cell
	for _, total := range totals {
		ar := cmp.Or(view.One[*record.AR](v, total.ARID), new(record.AR))
		rows = append(rows, append([]document.Cell{document.Text(cmp.Or(v.Name(record.ARs.Name, total.ARID), allARs)),
			document.Text(ar.FRN), document.Text(total.Currency), document.Int(total.Entries)}, amounts(total)...))
	}
	return table("The ledger has no entries.", rows,
		withAmounts(column("AR", 3), column("FRN", 1), column("Currency", 1), figures("Entries", 0.9))...)
}

func withAmounts(columns ...document.Column) []document.Column {
	for _, kind := range record.LedgerKinds {
		columns = append(columns, figures(record.Label(kind), 1.6))
	}
	return columns
}

func amounts(total view.Exposure) (cells []document.Cell) {
	for i, amount := range total.Amounts() {
		cell := moneyCell(amount, total.Currency)
		if total.NotSupplied(record.LedgerKinds[i]) {
			cell = document.Text(record.NotSupplied)
		}
		cells = append(cells, cell)
	}
	return cells
}

// moneyCell gives no sign to another currency than sterling: a column beside it must name that.
func moneyCell(amount record.Pence, currency string) document.Cell {
	if currency == record.Sterling {
		return document.Pence(amount)
	}
	return document.Hundredths(amount)
}

// REP025 returns the worksheet. CSV holds one table and no notes, so there a last
// column says which ARs have amounts that are not in sterling.
func REP025(v *view.View, w view.REP025, format document.Format) document.Document {
	d := frame(v, "REP025 worksheet", "Year from "+w.From.Long()+" to "+w.To.Long(), w.Note)
	d.Landscape, d.Sections = true, []document.Section{section("", worksheet(w, format == document.CSV))}
	if format == document.CSV {
		return d
	}
	d.Sections[0].Heading = "Worksheet"
	filing := w.Filing(v.Today())
	notes := section("Notes", document.Callout{Tone: document.Warn, Text: view.REP025Caveat},
		document.Callout{Tone: filing.Tone, Text: filing.Text}, document.Bullets(view.REP025Method))
	d.Sections = slices.Insert(d.Sections, 0, notes)
	if w.Foreign != nil {
		d.Sections = append(d.Sections, section("Other currencies",
			document.Paragraph("These are not in the worksheet. Convert them to sterling, and add them."),
			exposureTable(v, w.Foreign)))
	}
	return d
}

func worksheet(w view.REP025, alone bool) document.Table {
	columns := withAmounts(column("AR", 2.8), column("FRN", 1), column("Type", 0.7), column("Terminated", 1.4),
		figures("Complaints", 1.3), figures("Upheld", 0.9), figures("In MI returns", 0.9))
	columns = append(columns, figures("Complaints closed", 1.3), column("Reason for inactivity", 2.4))
	if alone {
		columns = append(columns, column("Has amounts in other currencies", 1))
	}
	var rows [][]document.Cell
	for _, row := range append(slices.Clone(w.Rows), w.Total) {
		ar := cmp.Or(row.AR, &record.AR{LegalName: allARs})
		reported := document.Int(row.Reported)
		if row.Unreported {
			reported = document.Text(record.NotSupplied)
		}
		cells := append([]document.Cell{document.Text(ar.LegalName), document.Text(ar.FRN),
			document.Text(record.ARs.Field("type").Of(ar).Show(nil)), dateCell(ar.TerminatedOn),
			document.Int(row.Complaints), document.Int(row.Upheld), reported}, amounts(row.Ledger)...)
		cells = append(cells, document.Int(row.Closed), document.Text(row.Inactivity))
		if alone && slices.ContainsFunc(w.Foreign, func(e view.Exposure) bool { return e.ARID == ar.ID }) {
			cells = append(cells, document.Text("Yes"))
		}
		rows = append(rows, cells)
	}
	return table("", rows, columns...)
}

// Reconciliation returns how the firm's ARs compare with a reply of the FCA Register. CSV gets the differences alone.
func Reconciliation(v *view.View, r reconcile.Result, format document.Format) document.Document {
	var rows [][]document.Cell
	for _, d := range r.Differences {
		finding := document.Toned(d.Finding(), document.Bad)
		if d.Kind == reconcile.Differs || d.Kind == reconcile.NotOnThesePages {
			finding = document.Toned(d.Finding(), document.Warn)
		}
		rows = append(rows, []document.Cell{finding, document.Text(d.Name), document.Text(d.FRN), document.Text(d.Ours),
			document.Text(d.Theirs)})
	}
	differences := table("The two lists agree.", rows, column("Finding", 2.2), column("AR", 3), column("FRN", 1),
		column("Our records", 3), column("FCA Register", 3))
	d := frame(v, "Reconciliation with the FCA Register")
	d.Landscape, d.Sections = true, []document.Section{section("", differences)}
	if format != document.CSV {
		summary := section("Summary", document.Paragraph(r.Summary()+" The reply is a saved file, which may be out of "+
			"date: nothing was fetched."), document.Bullets(r.Notes))
		d.Sections = []document.Section{summary, section("Differences", differences)}
	}
	return d
}
