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

// ShowUndelivered lists, for an admin, the emails that the server's mail relay has not taken.
func ShowUndelivered(env screen.Env) {
	draw := func(page api.Page[api.Undelivered]) widget.Object { return undeliveredGrid(env.Latest, page.Items) }
	list := screen.Later(env, screen.FromServer(env, (*client.Client).Undelivered), draw)
	about := widget.Muted("Send an invitation or a reset again from the user's page. " +
		"A line goes once such an email reaches that user, or 14 days after the last try.")
	env.Dialog("Emails that were not delivered", 1180, widget.Column(about, widget.Sized(0, 300, widget.Card(list))))
}

func undeliveredGrid(v *view.View, letters []api.Undelivered) widget.Object {
	grid := widget.NewGrid(widget.Col("Last tried", 132), widget.Col("To", 1), widget.Col("Email", 130),
		widget.Col("Status", 120), widget.Col("Why", 2.2))
	grid.Set(len(letters), 0, func(row int) []view.Cell {
		letter := letters[row]
		status := view.Cell{Text: "Given up", Tone: view.Bad}
		if letter.Retrying {
			status = view.Cell{Text: "Still trying", Tone: view.Warn}
		}
		cells := widget.Cells(day.Clock(letter.At.Time()), v.Name(record.Users.Name, letter.UserID),
			record.Label(letter.Purpose))
		return append(cells, status, view.Cell{Text: letter.Reason})
	}, "Every email has now been delivered.")
	return grid
}
