package ui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// logPageSize is how many entries are listed at once.
const logPageSize = 200

// A logScreen is the audit log, newest first, a page at a time.
type logScreen struct {
	*session
	filter replica.Filter
	// class is a category or a severity, and from and to are the dates as typed.
	class    string
	from, to *look.Entry
	// starts has the Below of each page gone to since the first.
	starts []int64
	// chosen is the entry beside the list, and loads counts pages asked for.
	chosen *int64
	loads  int

	grid         *look.Grid
	pane, footer *fyne.Container
}

func (s *session) openLog(f replica.Filter) {
	*s.pageNamed(logPage).screen.(*logScreen) = logScreen{session: s, filter: f}
	s.revisit(logPage)
}

func (l *logScreen) draw() fyne.CanvasObject {
	if l.grid == nil {
		l.from, l.to = l.newBound("From date or #"), l.newBound("To date or #")
		l.pane, l.footer = container.NewStack(), container.NewStack()
		l.grid = look.NewGrid(look.Head{Label: "Entry", Weight: max(66, look.CellWidth(count(l.view.State.Size()*10, ""))), Right: true}, look.Head{Label: "When", Weight: 132},
			look.Head{Label: "Who", Weight: 0.85}, look.Head{Label: "What", Weight: 1.25}, look.Head{Label: "Record", Weight: 1.5})
	}
	subjects := []look.Option{{Label: "Any subject"}, {Value: evidence.SubjectAccess, Label: "Access"}, {Value: evidence.SubjectLog, Label: "The log itself"}}
	for _, kind := range record.Kinds() {
		subjects = append(subjects, look.Option{Value: kind.Name, Label: kind.Plural})
	}
	classes := slices.Concat([]look.Option{{Label: "Any class"}}, optionsOf(record.EventCategories, false), optionsOf([]record.EventSeverity{record.Warning, record.Critical}, false))
	choice := func(options []look.Option, value string, set func(string)) fyne.CanvasObject {
		return look.NewChoice(options, value, func(value string) {
			set(value)
			l.restart()
		})
	}
	pick := func(anyOne string, kind *record.Kind, id *uuid.UUID) fyne.CanvasObject {
		return l.filterPicker(anyOne, kind, *id, func(chosen uuid.UUID) {
			*id = chosen
			l.restart()
		}).Entry
	}
	filters := container.NewGridWithColumns(6,
		choice(subjects, l.filter.SubjectType, func(value string) { l.filter.SubjectType, l.filter.Subject = value, uuid.Nil }),
		choice(classes, l.class, func(value string) { l.class, l.filter.Actions = value, record.ActionsOfClass(value) }),
		pick("Anyone", record.Users, &l.filter.Actor), pick("Any AR", record.ARs, &l.filter.AR), l.from, l.to)
	l.page.keys = commands{grid: l.grid, find: func() { l.focus(l.from) }, export: l.export}
	l.load()
	return container.NewBorder(toolbar(logPage, filters, exportButton(l.export)), nil, nil, nil,
		look.Panes([]float32{1, detailWidth}, look.Card(container.NewBorder(nil, l.footer, nil, nil, l.grid)), look.Card(l.pane)))
}

// newBound returns a box for a date or an entry, which applies on Enter or when it is left.
func (l *logScreen) newBound(placeholder string) *look.Entry {
	entry, applied := look.NewEntry("", placeholder), ""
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

func (l *logScreen) restart() {
	l.starts, l.chosen = nil, nil
	if l.view != nil {
		l.load()
	}
}

// bounded returns what narrows the filter, off the UI thread, to the dates or entries typed.
func (l *logScreen) bounded() func() (replica.Filter, error) {
	f, log, from, to := l.filter, l.view.Log, l.from.Text, l.to.Text
	return func() (_ replica.Filter, err error) {
		var toErr error
		f.From, err = seqAt(log, from, 0)
		if f.Below, toErr = seqAt(log, to, 1); f.Below == 0 && to != "" {
			f.From = log.Size // It is before the first entry, and a Below of 0 would mean the last.
		}
		return f, errors.Join(err, toErr)
	}
}

// seqAt returns the seq at which a typed date or entry begins or, with past 1, has ended.
func seqAt(log replica.Log, typed string, past int) (int64, error) {
	if typed = strings.TrimSpace(typed); typed == "" {
		return 0, nil
	}
	if seq, err := strconv.ParseUint(strings.NewReplacer("#", "", ",", "").Replace(typed), 10, 53); err == nil {
		return int64(seq) + int64(past), nil
	}
	date, err := cell.Date(typed)
	if err != nil {
		return 0, err
	}
	log, err = log.Until(day.New(date.Date()).AddDays(past - 1).End())
	return log.Size, err
}

func (l *logScreen) load() {
	l.loads++
	v, bounded, starts, load := l.view, l.bounded(), l.starts, l.loads
	var lines []view.Line
	var total int64
	l.background(func(context.Context) error {
		f, err := bounded()
		if err == nil {
			total, err = v.Log.Count(f)
		}
		if f.NewestFirst = true; len(starts) > 0 {
			f.Below = starts[len(starts)-1]
		}
		if err == nil {
			lines, err = v.Lines(f, logPageSize)
		}
		return err
	}, func(err error) {
		ifEmpty := "No entry matches these filters."
		if err != nil {
			ifEmpty = l.explain(err)
		}
		if load == l.loads && l.view != nil {
			l.fill(lines, total, ifEmpty)
		}
	})
}

func (l *logScreen) fill(lines []view.Line, total int64, ifEmpty string) {
	row := min(max(slices.IndexFunc(lines, func(line view.Line) bool { return l.chosen != nil && line.Parsed.Seq == *l.chosen }), 0), len(lines)-1)
	v := l.view
	l.grid.Set(len(lines), row, func(i int) []view.Cell {
		line := lines[i]
		if line.Record != nil {
			line.Subject = v.FullTitle(line.Record)
		}
		return []view.Cell{{Text: count(line.Parsed.Seq, "")}, {Text: day.Clock(line.Parsed.At)}, {Text: line.Who},
			{Text: line.What, Tone: view.ToneOf(line.Class.Severity)}, {Text: line.Subject}}
	}, ifEmpty)
	l.grid.OnChosen = func(i int) {
		seq := lines[i].Parsed.Seq
		l.chosen = &seq
		look.Fill(l.pane, later(l.Window, func(context.Context) (view.Version, error) { return v.Version(seq) }, func(version view.Version) fyne.CanvasObject {
			return container.NewBorder(look.Heading(version.What), nil, nil, nil, look.Scroll(l.entry(version)))
		}))
	}
	if look.Fill(l.pane); row >= 0 {
		l.grid.OnChosen(row)
	}
	first := len(l.starts) * logPageSize
	turn := func(label string, enabled bool, starts func() []int64) *look.Button {
		button := look.NewButton(label, func() {
			l.starts = starts()
			l.load()
		})
		look.Enable(button, enabled)
		return button
	}
	pager := container.NewHBox(turn("Newer", first > 0, func() []int64 { return l.starts[:len(l.starts)-1] }),
		turn("Older", int64(first+len(lines)) < total, func() []int64 { return append(l.starts, lines[len(lines)-1].Parsed.Seq) }))
	look.Fill(l.footer, container.NewBorder(nil, nil, nil, pager,
		look.Muted(fmt.Sprintf("%s to %s of %s", count(min(first+1, first+len(lines)), ""), count(first+len(lines), ""), count(total, "")))))
}

func (l *logScreen) export() {
	v, bounded := l.view, l.bounded()
	l.saveDocument("Export the audit log", "audit-log", tableFormats, func(_ context.Context, format document.Format) (document.Document, error) {
		f, err := bounded()
		return report.Log(v, f, format), err
	})
}
