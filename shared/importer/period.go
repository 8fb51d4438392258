package importer

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

// One cell, such as "2025 Q1", may fill both of these.
var miYear, miQuarter = record.MIReturns.Field("year"), record.MIReturns.Field("quarter")

// hasPeriods reports whether the quarter's column gives years too.
func (f *File) hasPeriods() bool {
	i := f.column(miQuarter.Name)
	return i >= 0 && slices.ContainsFunc(f.rows, func(row sheet.Row) bool {
		year, _, _ := cell.Quarter(row.Cells[i])
		return year != 0
	})
}

// setPeriod reads a return's quarter, once its year's own column has been read.
func (d *draft) setPeriod() {
	m, ok := d.Record.(*record.MIReturn)
	if !ok {
		return
	}
	text := d.text(miQuarter.Name)
	year, quarter, err := cell.Quarter(text)
	m.Quarter = quarter
	switch {
	case err != nil:
		d.fault(miQuarter.Name, err.Error())
		if d.file.column(miYear.Name) < 0 {
			d.faulty = append(d.faulty, miYear.Name)
		}
	case m.Year == 0 && year == 0:
		d.fault(miYear.Name, "Year is required, in its own column or with the quarter, as in 2025 Q1")
	case m.Year == 0:
		m.Year = year
	case year != 0 && year != m.Year:
		d.fault(miQuarter.Name, fmt.Sprintf("%.60q is not in %d, the year that the row gives", text, m.Year))
	}
}
