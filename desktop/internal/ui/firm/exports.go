package firm

import (
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// showExports lists the server's records of the packs that it has sent. They are
// fetched only when asked for, since an auditor's every read is logged.
func (s *Screen) showExports() {
	list := screen.Later(s.Env, screen.FromServer(s.Env, (*client.Client).Exports), s.exportsGrid)
	about := widget.Muted("This list is the server's own word. " +
		"Enter, or a double click, opens a pack's entry in the log, which is verified.")
	s.Dialog("Packs that the server has sent", 1180, widget.Column(about, widget.Sized(0, 380, widget.Card(list))))
}

func (s *Screen) exportsGrid(page api.Page[api.Export]) widget.Object {
	v, exports := s.Latest, page.Items
	grid := widget.NewGrid(widget.Col("When", 132), widget.Col("To", 1), widget.Col("Of", 1.2),
		widget.NumberCol("Entries", 76), widget.Col("Outcome", 110), widget.Col("SHA-256", 500))
	grid.Set(len(exports), 0, func(row int) []view.Cell {
		e := exports[row]
		scope := widget.If(e.Scope == "firm", "The whole firm", v.Name(record.ARs.Name, e.ARID))
		cells := widget.Cells(day.Clock(e.At.Time()), v.Name(record.Users.Name, e.UserID), scope, widget.Number(e.Rows))
		return append(cells, exportOutcome(e), view.Cell{Text: e.SHA256})
	}, "The server has sent no pack. One that you save from this replica is listed in your working papers.")
	grid.OnEntered = func(row int) { s.ShowEntry(exports[row].Seq) }
	rest := widget.Hint("These are the newest of " + widget.Number(page.Total) +
		". The audit log has an entry for each.")
	widget.Show(rest, page.NextCursor != nil)
	return widget.WithFooter(grid, rest)
}

func exportOutcome(e api.Export) view.Cell {
	switch {
	case e.Altered:
		return view.Cell{Text: "Record altered", Tone: view.Bad}
	case !e.Complete:
		return view.Cell{Text: "Broke off", Tone: view.Warn}
	}
	return view.Cell{Text: "Sent", Tone: view.Good}
}
