package review

import (
	"context"
	"path/filepath"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/view"
)

// IsCalendar reports whether a file's name asks for iCalendar.
func IsCalendar(path string) bool { return strings.EqualFold(filepath.Ext(path), ".ics") }

// SaveDue writes what is owed as a calendar or as a table, as the file's name asks.
func (v *Verified) SaveDue(ctx context.Context, path string, q view.DueQuery) (papers.Export, error) {
	tasks := v.view.Tasks(q)
	if err := v.view.Err(); err != nil {
		return papers.Export{}, err
	}
	if IsCalendar(path) {
		return v.review.writeBytes(ctx, path, "Calendar of what is due", report.Calendar(v.view, tasks))
	}
	return v.Export(ctx, path, func(shown *view.View, _ document.Format) (document.Document, error) {
		return report.Due(shown, tasks), nil
	})
}
