package assurance

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// logPageSize is how many entries are listed at once.
const logPageSize = 200

// Log is the screen of the audit log, newest first, a page at a time.
type Log struct {
	screen.Env
	filter replica.Filter
	// class is a category or a severity, and from and to are the dates or entries as typed.
	class    string
	from, to *widget.Entry
	// pageEnds has the filter's Below for each page that has been turned to since the first.
	pageEnds []int64
	// chosen is the entry beside the list.
	chosen int64
	// loads counts the pages asked for, so that a slow one cannot overwrite a later one.
	loads int

	grid   *widget.Grid
	detail *screen.Pane
	footer *widget.Container
}

// SetFilter clears the screen, and sets what it shows when it is next drawn.
func (l *Log) SetFilter(filter replica.Filter) { *l = Log{Env: l.Env, filter: filter, loads: l.loads} }

// Draw implements [screen.Screen].
func (l *Log) Draw(keys *screen.Keys) widget.Object {
	if l.grid == nil {
		l.from, l.to, l.chosen = l.newBound("From date or #"), l.newBound("To date or #"), evidence.NoSeq
		l.detail, l.footer = screen.NewPane(), widget.Stack()
		l.grid = widget.NewGrid(widget.NumberCol("Entry",
			max(66, widget.CellWidth(widget.Number(l.View.State.Size()*10)))),
			widget.Col("When", 132), widget.Col("Who", 0.85), widget.Col("What", 1.25), widget.Col("Record", 1.5))
	}
	keys.Grid, keys.Find, keys.Export = l.grid, func() { l.Focus(l.from) }, l.export
	l.load()
	list := widget.Card(widget.WithFooter(l.grid, l.footer))
	return widget.Page(widget.Toolbar(screen.LogPage, l.filters(), screen.ExportButton(l.export)),
		widget.Panes([]float32{1, screen.DetailWidth}, list, widget.Card(l.detail.Object)))
}

func (l *Log) filters() widget.Object {
	subjects := []widget.Option{{Label: "Any subject"},
		widget.Opt(evidence.SubjectAccess, "Access"), widget.Opt(evidence.SubjectLog, "The log itself")}
	for _, kind := range record.AllKinds() {
		subjects = append(subjects, widget.Opt(kind.Name, kind.Plural))
	}
	subject := widget.NewChoice(subjects, l.filter.SubjectType, func(value string) {
		l.filter.SubjectType, l.filter.Subject = value, uuid.Nil
		l.restart()
	})
	classes := slices.Concat([]widget.Option{{Label: "Any class"}},
		widget.Options(record.EventCategories...), widget.Options(record.Warning, record.Critical))
	class := widget.NewChoice(classes, l.class, func(value string) {
		l.class, l.filter.Actions = value, record.ActionsOfClass(value)
		l.restart()
	})
	picker := func(kind *record.Kind, id *uuid.UUID) widget.Object {
		return forms.FilterPicker(l.Env, kind, *id, func(chosen uuid.UUID) {
			*id = chosen
			l.restart()
		})
	}
	return container.NewGridWithColumns(6,
		subject, class, picker(record.Users, &l.filter.Actor), picker(record.ARs, &l.filter.AR), l.from, l.to)
}

// newBound returns a box for a date or an entry's number, which applies on Enter or when it is left.
func (l *Log) newBound(placeholder string) *widget.Entry {
	entry, applied := widget.NewEntry("", placeholder), ""
	entry.OfferCalendar()
	entry.OnLeft = func() {
		if entry.Text != applied {
			applied = entry.Text
			l.restart()
		}
	}
	entry.OnSubmitted = func(string) { entry.OnLeft() }
	entry.OnKey = func(key fyne.KeyName) bool { return l.grid.Key(key) }
	return entry
}

func (l *Log) restart() {
	l.pageEnds, l.chosen = nil, evidence.NoSeq
	if l.View != nil {
		l.load()
	}
}

// clearLink undoes every filter, including those that a link set and no box shows.
func (l *Log) clearLink(q logQuery) widget.Object {
	link := widget.ShortLink("Clear the filter", func() { l.OpenLog(replica.Filter{}) })
	link.Hidden = reflect.ValueOf(q).IsZero()
	return link
}

// A logQuery is the screen's filters, in a form that background work can take.
type logQuery struct {
	filter   replica.Filter
	from, to string
}

func (l *Log) query() logQuery {
	return logQuery{l.filter, strings.TrimSpace(l.from.Text), strings.TrimSpace(l.to.Text)}
}

// resolve narrows the filter to the dates or entries that were typed. It runs in the background.
func (q logQuery) resolve(log replica.Log) (replica.Filter, error) {
	var fromErr, toErr error
	q.filter.From, fromErr = firstSeq(log, q.from, 0)
	q.filter.Below, toErr = firstSeq(log, q.to, 1)
	if q.filter.Below == 0 && q.to != "" {
		q.filter.From = log.Size // The range ends before the first entry, but a Below of 0 would mean no end.
	}
	return q.filter, errors.Join(fromErr, toErr)
}

// firstSeq returns the first seq of the day or entry that is offset after the one typed, or 0 if none was.
func firstSeq(log replica.Log, typed string, offset int) (int64, error) {
	if seq, err := strconv.ParseUint(strings.NewReplacer("#", "", ",", "").Replace(typed), 10, 53); err == nil {
		return int64(seq) + int64(offset), nil
	}
	date, err := widget.ParseDate(typed)
	if err != nil || date == "" {
		return 0, err
	}
	log, err = log.Until(date.AddDays(offset - 1).End())
	return log.Size, err
}

func (l *Log) load() {
	v, query, pageEnds := l.View, l.query(), l.pageEnds
	var total int64
	l.loads++
	load := l.loads
	window.Soon(l.Window, func(context.Context) ([]view.Line, error) {
		filter, err := query.resolve(v.Log)
		if err == nil {
			total, err = v.Log.Count(filter)
		}
		if err != nil {
			return nil, err
		}
		filter.NewestFirst, filter.Limit = true, logPageSize
		if len(pageEnds) > 0 {
			filter.Below = pageEnds[len(pageEnds)-1]
		}
		return v.Lines(filter)
	}, func(lines []view.Line, err error) {
		ifEmpty := "No entry matches these filters."
		if err != nil {
			ifEmpty = l.Explain(err)
		}
		if load == l.loads && l.View != nil {
			l.fill(lines, ifEmpty)
			widget.Put(l.footer, widget.WithButtons(l.pager(lines, total), l.clearLink(query)))
		}
	})
}

func (l *Log) fill(lines []view.Line, ifEmpty string) {
	v := l.View
	l.grid.OnChosen = func(i int) {
		seq := lines[i].Parsed.Seq
		l.chosen = seq
		read := func(context.Context) (view.Version, error) { return v.Version(seq) }
		screen.LoadSoon(l.Env, l.detail, read, func(version view.Version) widget.Object {
			return widget.Page(widget.Heading(version.What), widget.Scroll(drawEntry(l.Env, version)))
		})
	}
	if len(lines) == 0 {
		l.detail.Show()
	}
	row := slices.IndexFunc(lines, func(line view.Line) bool { return line.Parsed.Seq == l.chosen })
	l.grid.Set(len(lines), max(row, 0), func(i int) []view.Cell {
		line := lines[i]
		if line.Record != nil {
			line.Subject = v.FullTitle(line.Record)
		}
		cells := widget.Cells(widget.Number(line.Parsed.Seq), day.Clock(line.Parsed.At), line.Who(), line.What,
			line.Subject)
		cells[3].Tone = view.ToneOf(line.Class.Severity)
		return cells
	}, ifEmpty)
}

func (l *Log) pager(lines []view.Line, total int64) widget.Object {
	pageEnds := l.pageEnds
	first, last := len(pageEnds)*logPageSize, len(pageEnds)*logPageSize+len(lines)
	turn := func(to []int64) {
		l.pageEnds = to
		l.load()
	}
	newer := widget.NewButton("Newer", func() { turn(pageEnds[:len(pageEnds)-1]) })
	// Fyne keeps a button for a while after it has gone, so this one must not keep the lines.
	var oldest int64
	if len(lines) > 0 {
		oldest = lines[len(lines)-1].Parsed.Seq
	}
	older := widget.NewButton("Older", func() { turn(append(pageEnds, oldest)) })
	text := widget.Number(min(first+1, last)) + " to " + widget.Number(last) + " of " + widget.Number(total)
	return widget.WithButtons(widget.Muted(text), newer.EnabledIf(first > 0), older.EnabledIf(int64(last) < total))
}

func (l *Log) export() {
	query := l.query()
	l.SaveDocument("Export the audit log", "audit-log", screen.TableFormats,
		func(v *view.View, format document.Format) (document.Document, error) {
			filter, err := query.resolve(v.Log)
			return report.Log(v, filter, format), err
		})
}
