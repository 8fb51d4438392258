package ui

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// shownElsewhere are the fields that a detail's header, or its kind's own parts, show.
var shownElsewhere = []string{
	"id", "title", "legalName", "status", "warnings", "imported", "attachments", "findings", "earlier", "items", "riskLine", "breaches", "reviews", "returns", "inputs",
}

func (d *detail) details() fyne.CanvasObject {
	r, column := d.record, look.Column()
	for _, warning := range r.Base().Warnings {
		column.Add(look.Inset(2, 0, look.Notice(view.Warn, warning)))
	}
	if what, by := d.view.Due(r); by != "" {
		deadline := d.view.Deadline(by)
		column.Add(look.Inset(2, 0, look.Notice(deadline.Tone, what+": "+deadline.Text)))
	}
	before, after := d.kindParts()
	column.Objects = slices.Concat(column.Objects, before, d.fields(record.Values(r), shownElsewhere...), after, d.attachments())
	seq := d.view.Seq(r)
	column.Add(look.Pair("This version", d.entryLink("Entry "+evidence.Number(seq), seq)))
	return look.Scroll(column)
}

// fields shows the values that are filled in.
func (s *session) fields(values []record.Value, except ...string) (rows []fyne.CanvasObject) {
	for _, value := range values {
		cell := s.view.Cell(value)
		if cell.Text == "" || slices.Contains(except, value.Name) {
			continue
		}
		var shown fyne.CanvasObject = look.Toned(cell.Text, cell.Tone)
		if ids := value.IDs(); ids != nil {
			shown = s.links(value.Ref, ids)
		}
		if len(cell.Text) > 90 || value.Type == record.Rows {
			rows = append(rows, look.Muted(value.Label), shown)
		} else {
			rows = append(rows, look.Pair(value.Label, shown))
		}
	}
	return rows
}

func (s *session) links(kind string, ids []uuid.UUID) fyne.CanvasObject {
	column := look.Column()
	for _, id := range ids {
		if target := s.view.Find(id); target != nil {
			column.Add(look.Link(s.view.Title(target), func() { s.openRecord(target) }))
		} else {
			column.Add(look.Text(s.view.Name(kind, id)))
		}
	}
	return column
}

func (d *detail) attachments() (rows []fyne.CanvasObject) {
	log := d.view.Log
	for i, file := range d.record.Base().Attachments {
		link := look.Link(fmt.Sprintf("%s (%s)", file.Name, fileSize(file.Size)), func() {
			d.saveBytes("Save the attachment", file.Name, func(context.Context) ([]byte, error) { return log.Attachment(file) })
		})
		rows = append(rows, look.Pair(either(i == 0, "Attachments", ""), link))
	}
	return rows
}

func fileSize(bytes int64) string {
	if bytes < 1<<20 {
		return fmt.Sprintf("%d KB", (bytes+1023)>>10)
	}
	return fmt.Sprintf("%.1f MB", float64(bytes)/(1<<20))
}
