package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

// List returns a list of records. PDF and Markdown get the list's own columns.
// CSV and XLSX get every field, in a form that can be imported again.
func List(v *view.View, l view.List, format document.Format) document.Document {
	var sources []source[record.Record]
	if isData(format) {
		sources = fieldSources(v, l, format)
	} else {
		for _, c := range l.Columns {
			sources = append(sources, columnSource(c))
		}
	}
	records := func(yield func(record.Record, error) bool) {
		for r := range l.Records() {
			if !yield(r, nil) {
				return
			}
		}
		if err := v.Err(); err != nil {
			yield(nil, err)
		}
	}
	d := frame(v, l.Kind.Plural, v.Describe(l.Query), evidence.Count(l.Len(), "record", "records"))
	d.Landscape = true
	d.Sections = []document.Section{section("", streamed(v, sources, records, "No records."))}
	return d
}

func columnSource(c view.Column) source[record.Record] {
	return source[record.Record]{document.Column{Heading: c.Heading, Weight: float64(c.Weight), Right: c.Right},
		func(r record.Record) document.Cell {
			cell := c.Cell(r)
			return document.Toned(cell.Text, cell.Tone)
		}}
}

func fieldSources(v *view.View, l view.List, format document.Format) (sources []source[record.Record]) {
	for _, f := range l.Kind.Fields() {
		fill := func(r record.Record) document.Cell { return valueCell(v, f.Of(r)) }
		switch f.Name {
		case "aboutAr":
			continue
		case "arId":
			fill = func(r record.Record) document.Cell { return valueCell(v, f.Of(filedUnderAR(r))) }
		}
		if format == document.XLSX && needsExactTimes(l, f) {
			fill = func(r record.Record) document.Cell {
				if value := f.Of(r); !value.NotSupplied() {
					return exactTime(value.Time())
				}
				return document.Text(record.NotSupplied)
			}
		}
		sources = append(sources, source[record.Record]{document.Column{Heading: f.Label, Right: f.Type == record.Money}, fill})
		if f.Name == "arId" {
			sources = append(sources, textOf("AR FRN", 0, func(r record.Record) string { return frnOf(v, r) }))
		}
		if f.Name == "arId" && reappointed(v) {
			sources = append(sources, source[record.Record]{document.Column{Heading: "AR appointed on"},
				func(r record.Record) document.Cell {
					if ar := view.One[*record.AR](v, record.About(r)); ar != nil {
						return dateCell(ar.AppointedOn)
					}
					return document.Cell{}
				}})
		}
	}
	// The columns that are worked out from other records, such as a user's name.
	var derived []source[record.Record]
	for _, c := range l.Columns {
		if l.Kind.Field(c.Name) == nil {
			derived = append(derived, columnSource(c))
		}
	}
	if l.Kind == record.Users {
		sources, derived = derived, sources
	}
	return append(slices.Concat(sources, derived), asOfColumn[record.Record](v))
}

// reappointed reports whether some firm is on the register twice, so that a name and an FRN are not enough.
func reappointed(v *view.View) bool {
	seen := map[[2]string]bool{}
	for ar := range v.Outlines(record.ARs, uuid.Nil) {
		firm := [2]string{ar.Field("frn"), importer.NameKey(ar.Field("legalName"))}
		if seen[firm] {
			return true
		}
		seen[firm] = true
	}
	return false
}

// filedUnderAR lets a confidential record's AR go in the same column as any other's.
func filedUnderAR(r record.Record) record.Record {
	if !record.IsConfidential(r) {
		return r
	}
	filed := record.KindOf(r).New()
	filed.Base().ARID = record.About(r)
	return filed
}

func frnOf(v *view.View, r record.Record) string {
	if ar := view.One[*record.AR](v, record.About(r)); ar != nil {
		return ar.FRN
	}
	return ""
}

func valueCell(v *view.View, value record.Value) document.Cell {
	if value.NotSupplied() {
		return document.Text(record.NotSupplied)
	}
	switch value.Type {
	case record.Date:
		return dateCell(day.Date(value.Input()))
	case record.Instant:
		return timeCell(value.Time().Time())
	case record.Money:
		if pence, known := value.Int(); known {
			return moneyCell(record.Pence(pence), value.Currency())
		}
	case record.Number:
		// A year takes no comma.
		if n, known := value.Int(); known && value.Show(nil) == document.Int(n).String() {
			return document.Int(n)
		}
	case record.Lines:
		lines := strings.Split(value.Input(), "\n")
		for i, line := range lines {
			lines[i] = cell.Escape(line)
		}
		text := strings.Join(lines, "\n")
		if cell.Text(text) != text { // Together, they may start as a formula's guard does.
			text = fmt.Sprintf("[%U]%s", text[0], text[1:])
		}
		return document.Text(text)
	}
	return document.Text(cell.Escape(value.Show(v.Name)))
}

// needsExactTimes reports whether importing the field from Excel's own times would
// change it: they hold neither microseconds nor which of an hour's two passes is meant.
func needsExactTimes(l view.List, f *record.Field) bool {
	action := l.Kind.Action(record.Import)
	if f.Type != record.Instant || action == nil || !action.CanSet(f) {
		return false
	}
	for r := range l.Records() {
		if t := f.Of(r).Time().Time(); t.Nanosecond() != 0 || day.Clock(t) == day.Clock(t.Add(-time.Hour)) ||
			day.Clock(t) == day.Clock(t.Add(time.Hour)) {
			return true
		}
	}
	return false
}

func exactTime(t record.Time) document.Cell {
	if t.IsZero() {
		return document.Cell{}
	}
	return document.Text(t.Time().In(day.London).Format(time.RFC3339Nano))
}
