package view

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A GroupKey identifies the rows that share a value in one column.
type GroupKey struct {
	Column string `json:"column"`
	// Value is an id, a choice, a month such as "2026-03", or the cell's text. It is empty for a blank.
	Value string `json:"value"`
	Label string `json:"label"`
}

// A Group is some of a list's rows, counted and totalled.
type Group struct {
	GroupKey
	Count int
	// Sums has one for each of the grouping's totals.
	Sums []int64
	// LeftOut counts, for each of those, the rows that did not supply its figure.
	LeftOut []int

	order record.Order
	// added counts the figures in each sum.
	added []int
}

// A Grouping is a list's rows, gathered by one column.
type Grouping struct {
	List    List
	Heading string
	Totals  []Total
	Groups  []Group
	// All is every row of the list.
	All Group
	// Superseded counts the rows that are in no total, since a correction has replaced them.
	Superseded int
	gaps       Gaps
}

// Note says what the totals leave out, or is empty.
func (g Grouping) Note() string {
	if g.Superseded == 0 {
		return g.gaps.Note()
	}
	return strings.TrimSpace(fmt.Sprintf("Superseded %s are counted (%d), but are in no total. %s", g.List.Kind.Nouns(),
		g.Superseded, g.gaps.Note()))
}

// Query returns the list of one group's rows.
func (g Grouping) Query(group Group) Query {
	q := g.List.Query
	q.Within = append(slices.Clone(q.Within), group.GroupKey)
	return q
}

// GroupColumns returns what a list can be grouped by: its columns, and then its kind's other choices and dates.
// [List.GroupBy] also takes any other field.
func (l List) GroupColumns() []Column {
	columns := slices.Clone(l.Columns)
	for _, f := range l.Kind.Fields() {
		if !slices.Contains(l.Kind.Columns, f.Name) && (f.Type == record.Choice || isDate(f)) {
			columns = append(columns, l.view.fieldColumn(f))
		}
	}
	return columns
}

// GroupBy gathers the rows by a column or a field, in that column's order. Dates are gathered by month.
func (l List) GroupBy(name string) (Grouping, error) {
	column, err := l.column(name)
	if err != nil {
		return Grouping{}, err
	}
	summed := summedFields(l.Kind)
	rows := make([]groupedRow, l.Len())
	l.visit(column.whole || !inOutline(l.Kind, summed...), func(i int, r record.Record) {
		rows[i] = groupedRow{seen: true, group: column.groupOf(r), amounts: amountsOf(r, summed)}
		if m, isReturn := r.(*record.MIReturn); isReturn && l.view.Superseded(m) {
			rows[i].amounts, rows[i].superseded = nil, true
		}
	})
	// A row is not seen if it has been erased since the view was made.
	rows = slices.DeleteFunc(rows, func(row groupedRow) bool { return !row.seen })

	g := Grouping{
		List: l, Heading: column.Heading, Totals: totalsOf(rows, summed), All: Group{GroupKey: GroupKey{Label: "All"}},
		gaps: Gaps{},
	}
	g.All.begin(g.Totals)
	groups := map[string]Group{}
	for _, row := range rows {
		group, begun := groups[row.group.Value]
		if !begun {
			group = row.group
			group.begin(g.Totals)
		}
		if err := cmp.Or(group.add(row, g.Totals), g.All.add(row, g.Totals)); err != nil {
			return Grouping{}, err
		}
		groups[group.Value] = group
		if row.superseded {
			g.Superseded++
		}
	}
	for i, total := range g.Totals {
		if g.All.LeftOut[i] > 0 {
			g.gaps[gap{l.Kind, total.Field}] += g.All.LeftOut[i]
		}
	}
	g.Groups = slices.SortedFunc(maps.Values(groups), func(a, b Group) int {
		blankLast := cmp.Or(compareBools(a.Value == notSuppliedChoice, b.Value == notSuppliedChoice),
			compareBools(a.Value == "", b.Value == ""))
		return cmp.Or(blankLast, a.order.Compare(b.order), strings.Compare(a.Value, b.Value))
	})
	if l.Query.Descending {
		slices.Reverse(g.Groups)
	}
	return g, l.view.Err()
}

type groupedRow struct {
	group            Group
	amounts          []amount
	seen, superseded bool
}

// groupOf returns the empty group that a record belongs in.
func (c Column) groupOf(r record.Record) (g Group) {
	g.Column, g.order = c.Name, c.orderOf(r)
	g.Value, g.Label = c.groupName(r)
	if g.Value == "" {
		g.Label = "(none)"
	}
	return g
}

func (c Column) groupName(r record.Record) (value, label string) {
	if c.group != nil {
		return c.group(r)
	}
	text := c.Cell(r).Text
	return text, text
}

// byMonth groups by the month of a date.
func byMonth(date func(record.Record) day.Date) func(record.Record) (value, label string) {
	return func(r record.Record) (value, label string) {
		d := date(r)
		if d == "" || d.Check() != nil {
			return string(d), string(d)
		}
		return string(d[:len("2006-01")]), d.Start().Format("January 2006")
	}
}
