package ui

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/look"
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

func (s *session) search() {
	if s.view == nil {
		return
	}
	v, entry := s.view, look.NewEntry("", "Words from any record, past versions too")
	grid := look.NewGrid(look.Head{Label: "Record", Weight: 1.9}, look.Head{Label: "Kind", Weight: 112}, look.Head{Label: "Found", Weight: 1.4}, look.Head{Label: "Version", Weight: 126})
	var matches []match
	show := func(found []match, ifEmpty string) {
		matches = found
		grid.Set(len(found), min(0, len(found)-1), func(i int) []view.Cell { return found[i].cells }, ifEmpty)
	}
	grid.OnEntered = func(i int) {
		if matches[i].current != nil {
			s.openRecord(matches[i].current)
		} else {
			s.showEntry(matches[i].seq)
		}
	}
	entry.OnKey = grid.Key
	entry.OnChanged = func(typed string) {
		var found []match
		s.background(func(context.Context) (err error) {
			found, err = find(v, typed)
			return err
		}, func(err error) {
			if err != nil {
				show(nil, s.explain(err))
			} else if typed == entry.Text {
				show(found, "No record has ever held all of those words.")
			}
		})
	}
	show(nil, "Type to search. ↑ and ↓ choose, and Enter opens.")
	s.ask("Search", 1120, look.Spaced(entry, look.Sized(0, 380, grid)), "Open", func(*modal) { grid.Key(fyne.KeyReturn) })
}

func find(v *view.View, typed string) (matches []match, err error) {
	hits, err := v.Log.Search(typed, searchLimit)
	named := 0
	for _, hit := range hits {
		line := v.Line(hit.Checked)
		if line.Record == nil {
			continue
		}
		kind := record.KindOf(line.Record)
		m, version := match{seq: hit.Parsed.Seq}, view.Cell{Text: "Past, " + day.Of(hit.Parsed.At).Long(), Tone: view.Warn}
		if v.Seq(line.Record) == hit.Parsed.Seq {
			m.current, version = line.Record, view.Cell{Text: "Current"}
		}
		m.cells = []view.Cell{{Text: v.FullTitle(line.Record)}, {Text: kind.Label}, {Text: hit.Snippet}, version}
		// A record that is named by the words comes before one that only mentions them.
		if strings.Contains(cell.Fold(line.Subject), cell.Fold(typed)) {
			matches, named = slices.Insert(matches, named, m), named+1
		} else {
			matches = append(matches, m)
		}
	}
	return matches, err
}
