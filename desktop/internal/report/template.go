package report

import (
	"time"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

// Template returns a file to fill in and import: the kind's headings, and one invented row.
func Template(kind *record.Kind) document.Document {
	header, example := importer.Template(kind)
	var columns []document.Column
	var row []document.Cell
	for i, heading := range header {
		columns, row = append(columns, column(heading, 0)), append(row, document.Text(example[i]))
	}
	return document.Document{Title: kind.Plural, Created: time.Now().In(day.London), Landscape: true,
		Sections: []document.Section{section("", table("", [][]document.Cell{row}, columns...))}}
}
