package document

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"time"
)

// A Block is a [Paragraph], [Subheading], [Bullets], [Callout], [Facts],
// [Table] or [LineChart], held by value.
type Block interface{ isBlock() }

func (Paragraph) isBlock()  {}
func (Subheading) isBlock() {}
func (Bullets) isBlock()    {}
func (Callout) isBlock()    {}
func (Facts) isBlock()      {}
func (Table) isBlock()      {}
func (LineChart) isBlock()  {}

// A Paragraph is running text. Its line breaks are kept.
type Paragraph string

// A Subheading divides a section.
type Subheading string

// Bullets is an unordered list.
type Bullets []string

// A Callout sets a finding apart from the text around it.
type Callout struct {
	Tone Tone
	Text string
}

// Facts is a list of labelled values.
type Facts []Fact

// A Fact is one labelled value. Mono suits hashes and identifiers.
type Fact struct {
	Label, Value string
	Mono         bool
}

// A Table is rows under a header.
type Table struct {
	Columns []Column

	// Rows is read once by each Write, and only a PDF or a DOCX holds it all in memory.
	// A row may be shorter than Columns, and its slice may be reused. Nil
	// means no rows.
	Rows iter.Seq2[[]Cell, error]

	// Empty is shown when there are no rows, in every format but CSV.
	Empty string
}

// A Column is a table's heading, and how the cells under it are set.
type Column struct {
	Heading string

	// Weight is the column's share of a page's width, and zero counts as
	// one. If no column has a weight, all are sized by their contents.
	Weight float64

	Right, Mono bool
}

// Rows adapts rows that are already in memory for a [Table].
func Rows(rows [][]Cell) iter.Seq2[[]Cell, error] {
	return func(yield func([]Cell, error) bool) {
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}
}

// eachRow visits a copy of each row, with one cell for every column, and
// returns how many there were.
func (t Table) eachRow(visit func([]Cell) error) (int, error) {
	if t.Rows == nil {
		return 0, nil
	}
	count := 0
	for row, err := range t.Rows {
		count++
		if err != nil {
			return count, fmt.Errorf("read row %d: %w", count, err)
		}
		if len(row) > len(t.Columns) {
			return count, fmt.Errorf("row %d has %d cells for %d columns", count, len(row), len(t.Columns))
		}
		cells := make([]Cell, len(t.Columns))
		copy(cells, row)
		if err := visit(cells); err != nil {
			return count, err
		}
	}
	return count, nil
}

func (t Table) header() []Cell {
	cells := make([]Cell, len(t.Columns))
	for i, column := range t.Columns {
		cells[i] = Text(column.Heading)
	}
	return cells
}

func (t Table) emptyText() string { return cmp.Or(t.Empty, "None.") }

// A LineChart is a value over time. It is drawn in a PDF or a DOCX, and is a table in
// the other formats.
type LineChart struct {
	Points []Point

	// Max is the top of the scale, which grows if a point lies above it.
	Max     float64
	Caption string
}

// A Point is one reading, between -1e15 and 1e15.
type Point struct {
	At    time.Time
	Value float64
}

func (c LineChart) inOrder() []Point {
	return slices.SortedStableFunc(slices.Values(c.Points), func(a, b Point) int { return a.At.Compare(b.At) })
}

func (c LineChart) table() Table {
	var rows [][]Cell
	for _, point := range c.inOrder() {
		rows = append(rows, []Cell{Date(point.At), decimal(point.Value)})
	}
	return Table{
		Columns: []Column{{Heading: "Date"}, {Heading: "Value", Right: true}},
		Rows:    Rows(rows),
		Empty:   "No readings.",
	}
}

// checkBlock refuses what no format could write, before any output.
func checkBlock(block Block) error {
	switch block := block.(type) {
	case Paragraph, Subheading, Bullets, Callout, Facts:
		return nil
	case Table:
		return block.check()
	case LineChart:
		if !inRange(block.Max) || slices.ContainsFunc(block.Points, func(p Point) bool { return !inRange(p.Value) }) {
			return fmt.Errorf("chart %q has a value that is not a number between -1e15 and 1e15", block.Caption)
		}
		return nil
	}
	return fmt.Errorf("cannot write a block of type %T", block)
}

func (t Table) check() error {
	if len(t.Columns) == 0 {
		return errors.New("a table needs at least one column")
	}
	for _, column := range t.Columns {
		if column.Weight < 0 || !inRange(column.Weight) {
			return fmt.Errorf("column %q has weight %v: use a number from 0 to 1e15", column.Heading, column.Weight)
		}
	}
	return nil
}

// inRange is false for NaN too.
func inRange(value float64) bool { return math.Abs(value) <= 1e15 }
