package records

import (
	"context"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/reconcile"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/importer"
)

// reconcile sets the firm's register of ARs beside a saved reply of the FCA Register.
func (l *List) reconcile() {
	v, file := l.View, l.PathField(window.FileOrFolder)
	body := widget.Field("A saved reply", file.Object,
		"The folder of every page of /Firm/{FRN}/AR, saved from the Register's API, or the only page. Nothing is "+
			"sent anywhere.")
	l.Ask("Reconcile with the FCA Register", 600, body, "Compare", func(d *window.Dialog) {
		path := file.Path()
		window.Finish(d, func(context.Context) (reconcile.Result, error) {
			reply, err := reconcile.Open([]string{path}, importer.Options{})
			if err != nil {
				return reconcile.Result{}, err
			}
			return reconcile.Compare(v, reply)
		}, func(result reconcile.Result) { l.showReconciliation(v, result) })
	})
}

func (l *List) showReconciliation(v *view.View, result reconcile.Result) {
	grid := widget.NewGrid(widget.Col("AR", 0.8), widget.Col("FRN", 70), widget.Col("Finding", 160),
		widget.Col("Our records", 1), widget.Col("The FCA Register", 1))
	grid.Set(len(result.Differences), -1, func(i int) []view.Cell {
		d := result.Differences[i]
		cells := widget.Cells(d.Name, d.FRN, d.Finding(), widget.OrDash(d.Ours), widget.OrDash(d.Theirs))
		cells[2].Tone = view.Warn
		return cells
	}, "The two lists agree.")
	body := widget.Spaced(widget.Notice(widget.If(grid.Len() == 0, view.Good, view.Warn), result.Summary()))
	for _, note := range result.Notes {
		body.Add(widget.Hint(note))
	}
	body.Add(widget.Sized(0, 360, widget.Card(grid)))
	build := func(_ *view.View, f document.Format) document.Document { return report.Reconciliation(v, result, f) }
	export := widget.NewButton("Export…", func() {
		l.ExportTable("Export the reconciliation", "reconciliation", build)
	})
	l.Dialog("Reconciliation: "+widget.Count(grid.Len(), "difference"), 1240, body, export)
}
