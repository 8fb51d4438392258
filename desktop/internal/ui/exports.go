package ui

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// showExports lists the server's records of the packs that it has sent. They are
// fetched only when asked for, since an auditor's every read is logged.
func (s *session) showExports() {
	list := later(s.Window, func(ctx context.Context) (none api.Page[api.Export], err error) {
		c, err := s.ws.Client()
		if err != nil {
			return none, err
		}
		return c.Exports(ctx)
	}, s.exportsGrid)
	s.dialog("Packs that the server has sent", 1180, look.Column(
		look.Muted("This list is the server's own word. Enter, or a double click, opens a pack's entry in the log, which is verified."),
		look.Sized(0, 380, look.Card(list))))
}

func (s *session) exportsGrid(page api.Page[api.Export]) fyne.CanvasObject {
	v, exports := s.latest, page.Items
	grid := look.NewGrid(look.Head{Label: "When", Weight: 132}, look.Head{Label: "To", Weight: 1}, look.Head{Label: "Of", Weight: 1.2},
		look.Head{Label: "Entries", Weight: 76, Right: true}, look.Head{Label: "Outcome", Weight: 110}, look.Head{Label: "SHA-256", Weight: 500})
	grid.Set(len(exports), min(0, len(exports)-1), func(row int) []view.Cell {
		e := exports[row]
		scope := either(e.Scope == "firm", "The whole firm", v.Name(record.ARs.Name, e.ARID))
		return []view.Cell{{Text: day.Clock(e.At.Time())}, {Text: v.Name(record.Users.Name, e.UserID)}, {Text: scope},
			{Text: count(e.Rows, "")}, exportOutcome(e), {Text: e.SHA256}}
	}, "The server has sent no pack. One that you save from this replica is listed in your working papers.")
	grid.OnEntered = func(row int) { s.showEntry(exports[row].Seq) }
	if page.NextCursor == nil {
		return grid
	}
	rest := look.Hint("These are the newest of " + count(page.Total, "") + ". The audit log has an entry for each.")
	return container.NewBorder(nil, rest, nil, nil, grid)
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
