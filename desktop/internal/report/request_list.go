package report

import (
	"time"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/day"
)

// Requests lists what was asked of the firm, and what came.
func Requests(contents *papers.Contents, now time.Time) document.Document {
	var rows [][]document.Cell
	for i, r := range contents.Requests {
		rows = append(rows, []document.Cell{
			document.Int(i + 1), document.Text(r.What), document.Text(r.Of), dateCell(r.Asked), dateCell(r.Due),
			document.Text(r.Status(day.Of(now))), dateCell(r.Received), document.Text(r.Reply), document.Text(r.Delivery)})
	}
	table := document.Table{Rows: document.Rows(rows), Empty: "Nothing has been requested.", Columns: []document.Column{
		{Heading: "No.", Weight: 0.4}, {Heading: "Request", Weight: 3}, {Heading: "Asked of"}, {Heading: "Asked"},
		{Heading: "Due"}, {Heading: "Status"}, {Heading: "Received"}, {Heading: "What came", Weight: 2},
		{Heading: "Delivery"}}}
	return document.Document{Title: "Requests", Subtitle: contents.Engagement.Title, Created: now, Landscape: true,
		Sections: []document.Section{{Heading: "Requests", Blocks: []document.Block{table}}}}
}
