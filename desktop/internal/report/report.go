// Package report builds the documents that leave the laptop: lists, the audit
// log, an annual review's packet and the reviewer's report. It only describes
// them; package document writes them.
package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

// frame returns an empty document that says whose records it shows, as of when,
// and under which checkpoint.
func frame(v *view.View, title string, about ...string) document.Document {
	firm, checkpoint := v.Firm().LegalName, v.State.Checkpoint
	return document.Document{
		Title:    title,
		Subtitle: joined(slices.Concat([]string{firm, "As of " + asOf(v)}, about)...),
		Footer: fmt.Sprintf("As of %s · Replica status: %s · Checkpoint of %s\nRoot hash %s",
			asOf(v), strings.ToLower(status(v)[:1])+status(v)[1:], evidence.Count(checkpoint.Size, "entry", "entries"),
			root(checkpoint)),
		Created: time.Now().In(day.London),
	}
}

// asOf names the moment that the view shows.
func asOf(v *view.View) string {
	switch {
	case v.Log.Size == 0 && v.AsOf == "":
		return "no date: nothing has been synced"
	case v.AsOf != "" && v.Now.Equal(v.AsOf.End()):
		return "the end of " + v.AsOf.Long()
	}
	return day.Clock(v.Now)
}

// joined sets the parts that are not empty on one line.
func joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(s string) bool { return s == "" }), " · ")
}

// lines sets each part that is not empty on a line of its own.
func lines(parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(s string) bool { return s == "" }), "\n")
}

// given returns the facts that have a value.
func given(facts ...document.Fact) document.Facts {
	return slices.DeleteFunc(facts, func(f document.Fact) bool { return f.Value == "" })
}

func fact(label, value string) document.Fact { return document.Fact{Label: label, Value: value} }

func code(label, value string) document.Fact {
	return document.Fact{Label: label, Value: value, Mono: true}
}

func section(heading string, blocks ...document.Block) document.Section {
	return document.Section{Heading: heading, Blocks: blocks}
}

func paragraph(format string, args ...any) document.Paragraph {
	return document.Paragraph(fmt.Sprintf(format, args...))
}

func column(heading string, weight float64) document.Column {
	return document.Column{Heading: heading, Weight: weight}
}

func figures(heading string, weight float64) document.Column {
	return document.Column{Heading: heading, Weight: weight, Right: true}
}

func table(empty string, rows [][]document.Cell, columns ...document.Column) document.Table {
	return document.Table{Columns: columns, Rows: document.Rows(rows), Empty: empty}
}

func dateCell(d day.Date) document.Cell {
	if d.Check() != nil {
		return document.Text(string(d))
	}
	return document.Date(d.Start())
}

func timeCell(t time.Time) document.Cell { return document.Time(t.In(day.London)) }

// isData reports whether the format is for sorting and filtering rather than reading.
func isData(format document.Format) bool { return format == document.CSV || format == document.XLSX }
