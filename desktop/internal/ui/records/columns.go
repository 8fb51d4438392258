package records

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// chooseColumns sets the list's columns. It keeps the grid if they have not changed,
// so that a sync takes neither the focus nor the user's place.
func (l *List) chooseColumns() {
	l.columns = slices.DeleteFunc(l.View.Columns(l.kind), l.isLeftOut)
	var columns []widget.GridColumn
	newest := l.View.Newest(l.kind, uuid.Nil).First(measuredRows)
	for _, column := range l.columns {
		columns = append(columns, measure(column, newest))
	}
	// In a crowded list a long choice takes two lines, to leave room for the names.
	if fixedWidth(columns)+detailWidth(l.kind)-screen.DetailWidth > crowdedWidth {
		for i, column := range l.columns {
			if len(column.Choices) > 0 {
				columns[i].Weight = min(columns[i].Weight, narrowChoiceWidth)
			}
		}
	}
	if slices.Equal(columns, l.gridColumns) {
		return
	}
	l.gridColumns, l.grid = columns, widget.NewGrid(columns...)
	l.grid.OnChosen = func(row int) {
		l.chosen = l.rows.Outline(row).ID
		l.detail.Open(l.kind, l.chosen)
	}
	l.grid.OnEntered = func(int) { l.detail.Run(screen.Edit) }
	l.grid.OnSort = func(i int) {
		l.query.Descending = l.query.Sort == l.columns[i].Name && !l.query.Descending
		l.query.Sort, l.chosen = l.columns[i].Name, uuid.Nil
		l.fill()
	}
}

const crowdedWidth, narrowChoiceWidth = 520, 108

// fixedWidth is the width of the columns that do not take a share of what is left.
func fixedWidth(columns []widget.GridColumn) (total float32) {
	for _, column := range columns {
		total += widget.If(column.Weight > widget.MaxShare, column.Weight, 0)
	}
	return total
}

// leftOut are the columns that only the detail shows, so that names and titles have room.
var leftOut = map[*record.Kind]string{record.Breaches: "due", record.CalendarItems: "ownerId", record.Risks: "ownerId",
	record.Controls: "ownerId", record.Users: "email", record.LedgerEntries: "currency"}

func (l *List) isLeftOut(column view.Column) bool {
	// A breach's row has room for one date: the one that it is sorted by.
	if l.kind == record.Breaches && l.query.Sort == "due" {
		return column.Name == "awareAt"
	}
	return column.Name == leftOut[l.kind]
}

// measuredRows is how many of the newest records decide a column's width.
const measuredRows = 300

// measure gives a column of short values just the width that they need. Names and titles share the rest.
func measure(column view.Column, newest view.List) widget.GridColumn {
	width, wordy, measured := widget.CellWidth(column.Heading)+4, column.Weight >= 3, map[string]bool{}
	for _, choice := range column.Choices {
		width = min(max(width, widget.CellWidth(record.Label(choice))), 150)
	}
	for row := 0; row < newest.Len() && (!wordy || width <= 130); row++ {
		if text := newest.Outline(row).Cell(column).Text; !measured[text] {
			measured[text], width = true, min(max(width, widget.CellWidth(text)), 260)
		}
	}
	if wordy && (width > 130 || newest.Len() == 0) {
		width = column.Weight
	}
	return widget.GridColumn{Label: column.Heading, Weight: width, Right: column.Right}
}
