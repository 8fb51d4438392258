package records

import (
	"context"
	"strings"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

const searchLimit = 60

// A match is a record that a search found, in its present version or only in a past one.
type match struct {
	cells   []view.Cell
	seq     int64
	current record.Record
}

// Search opens the dialog that finds records by their words.
func Search(env screen.Env) {
	v, entry := env.View, widget.NewEntry("", "Words from any record, past versions too")
	grid := widget.NewGrid(widget.Col("Record", 1.9), widget.Col("Kind", 112), widget.Col("Found", 1.4),
		widget.Col("Version", 126))
	show := func(matches []match, ifEmpty string) {
		grid.Set(len(matches), 0, func(i int) []view.Cell { return matches[i].cells }, ifEmpty)
		grid.OnEntered = func(i int) {
			if matches[i].current != nil {
				env.OpenRecord(matches[i].current)
			} else {
				env.ShowEntry(matches[i].seq)
			}
		}
	}
	entry.OnKey = grid.Key
	entry.OnChanged = func(typed string) {
		read := func(context.Context) ([]match, error) { return find(v, typed) }
		window.Go(env.Window, read, func(matches []match, err error) {
			if err != nil {
				show(nil, env.Explain(err))
			} else if typed == entry.Text {
				show(matches, "No record has ever held all of those words.")
			}
		})
	}
	show(nil, "Type to search. ↑ and ↓ choose, and Enter opens.")
	body := widget.Spaced(entry, widget.Sized(0, 380, grid))
	env.Ask("Search", 1120, body, "Open", func(*window.Dialog) { grid.Key(fyne.KeyReturn) })
}

func find(v *view.View, typed string) (matches []match, err error) {
	hits, err := v.Log.Search(typed, searchLimit)
	var named []match // A record that is named by the words comes before one that only mentions them.
	for _, hit := range hits {
		line := v.Line(hit.Checked)
		if line.Record == nil {
			continue
		}
		m := match{seq: hit.Parsed.Seq}
		version := view.Cell{Text: "Past, " + day.Of(hit.Parsed.At).Long(), Tone: view.Warn}
		if v.Seq(line.Record) == hit.Parsed.Seq {
			m.current, version = line.Record, view.Cell{Text: "Current"}
		}
		m.cells = append(widget.Cells(v.FullTitle(line.Record), record.KindOf(line.Record).Label, hit.Snippet), version)
		if strings.Contains(cell.Fold(line.Subject), cell.Fold(typed)) {
			named = append(named, m)
		} else {
			matches = append(matches, m)
		}
	}
	return append(named, matches...), err
}
