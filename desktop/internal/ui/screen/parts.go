package screen

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2/theme"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// DetailWidth is the width of the pane beside a list.
const DetailWidth = 440

// MaxShown bounds a history, a timeline or a list of results, all of which are laid out whole.
const MaxShown = 150

// Fields shows the values that are filled in, except those named.
func (e Env) Fields(values []record.Value, except ...string) (rows []widget.Object) {
	for _, value := range values {
		c := e.View.Cell(value)
		if c.Text == "" || !value.IsTelling() || slices.Contains(except, value.Name) && !value.NotSupplied() {
			continue
		}
		var shown widget.Object = widget.Toned(c.Text, c.Tone)
		if ids := value.IDs(); ids != nil {
			shown = e.links(value.Ref, ids)
		}
		if len(c.Text) > 90 || value.Type == record.Rows {
			rows = append(rows, widget.Muted(value.Label), shown)
		} else {
			rows = append(rows, widget.Pair(value.Label, shown))
		}
	}
	return rows
}

func (e Env) links(kind string, ids []uuid.UUID) widget.Object {
	column := widget.Column()
	for _, id := range ids {
		column.Add(e.LinkTo(e.View.Name(kind, id), kind, id))
	}
	return column
}

// LinkTo opens a record of the named kind. It is plain text if the record is not in view.
func (e Env) LinkTo(text, kind string, id uuid.UUID) widget.Object {
	if kind == record.AnyKind {
		kind = e.View.KindName(id)
	}
	if target, found := e.View.Outline(record.Lookup(kind), id); found {
		return e.RecordLink(text, target.Ref)
	}
	return widget.Text(text)
}

// RecordLink opens a record.
func (e Env) RecordLink(text string, ref view.Ref) widget.Object {
	return widget.Link(text, func() { e.OpenRecord(ref) })
}

// EntryLink opens an entry of the log. Its text is the prefix and the entry's number.
func (e Env) EntryLink(prefix string, seq int64) widget.Object {
	return widget.Link(prefix+widget.Number(seq), func() { e.ShowEntry(seq) })
}

// Entries shows the newest of a filter's entries.
func (e Env) Entries(filter replica.Filter, ifNone string) widget.Object {
	v := e.View
	filter.NewestFirst = true
	newest := filter
	newest.Limit = MaxShown
	read := func(context.Context) ([]view.Line, error) { return v.Lines(newest) }
	return LoadSoon(e, NewPane(), read, func(lines []view.Line) widget.Object {
		if len(lines) == 0 {
			return widget.Empty(ifNone)
		}
		var rows []widget.Object
		for _, line := range lines {
			rows = append(rows, e.EntryRow(line, line.What, strings.TrimPrefix(line.Subject+" · "+line.Who(), " · ")))
		}
		if len(lines) == MaxShown {
			rows = append(rows, e.EarlierEntries(filter))
		}
		return widget.Scroll(widget.Column(rows...))
	})
}

// EarlierEntries links to the audit log, from a list that has been cut short.
func (e Env) EarlierEntries(filter replica.Filter) widget.Object {
	return widget.Link("Earlier entries are in the audit log", func() { e.OpenLog(filter) })
}

// EntryRow shows an entry in two lines, and opens it.
func (e Env) EntryRow(line view.Line, first, second string) widget.Object {
	return widget.NewHotspot(first, 45, func(p *widget.Pen) {
		p.Fill(widget.Rule, 1, 4, 0, p.Width-8, 1, 0)
		p.Write(first, widget.Font{Bold: true}, 6, 15, p.Width-126)
		p.Write(day.Clock(line.Parsed.At), widget.Small.Right(), p.Width-120, 15, 114)
		p.Write(second, widget.Font{Colour: widget.Dim, Size: 12}, 6, 33, p.Width-76)
		number := widget.Font{Colour: widget.Accent, Size: 11}.Right()
		p.Write("#"+widget.Number(line.Parsed.Seq), number, p.Width-72, 33, 66)
	}, func() { e.ShowEntry(line.Parsed.Seq) })
}

// ChangeTable sets out changes under the two headings.
func ChangeTable(before, after string, changes []view.Change) widget.Object {
	weights := []float32{0.8, 1, 1}
	if !slices.ContainsFunc(changes, func(c view.Change) bool { return c.Before != "" }) {
		weights = []float32{158, 64, 1}
	}
	table := widget.Column(widget.Across(weights, widget.Section("Field"), widget.Section(before),
		widget.Section(after)))
	for _, change := range changes {
		was, now := widget.Text(widget.OrDash(change.Before)), widget.Text(widget.OrDash(change.After))
		table.Objects = append(table.Objects, widget.Separator(),
			widget.Across(weights, widget.Muted(change.Label), was, now))
	}
	return widget.Inset(6, 0, table)
}

// EmptyPage is a page with only its title, and why it has no more.
func EmptyPage(title, why string) widget.Object {
	return widget.Page(widget.Toolbar(title, nil), widget.Empty(why))
}

// ExportButton is a toolbar's button for exporting what the page shows.
func ExportButton(export func()) widget.Object {
	return widget.IconButton("Export…", theme.DownloadIcon(), export)
}
