package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
)

// Select runs a query.
func (v *View) Select(q Query) (List, error) {
	kind := record.Lookup(q.Kind)
	if kind == nil {
		return List{}, fmt.Errorf("there is no kind of record called %q", q.Kind)
	}
	list := v.Newest(kind, q.AR)
	list.Query = q
	s, err := list.selection()
	if err != nil {
		return list.First(0), err
	}
	if s.tests != nil || s.order != nil {
		list.seqs = s.run(list)
	}
	return list, v.Err()
}

// A selection is a query as functions of a record.
type selection struct {
	tests []func(record.Record) bool
	// With no order, the newest is first.
	order func(record.Record) record.Order
	// whole means that outlines are not enough.
	whole bool
}

func (l List) selection() (s selection, err error) {
	q := l.Query
	if focus, ok := FocusNamed(q.Focus); ok && focus.Kind == l.Kind {
		s.tests = append(s.tests, func(r record.Record) bool { return focus.match(l.view.standingOf(r)) })
	} else if q.Focus != "" {
		return s, fmt.Errorf("%s have no focus called %q", l.Kind.Plural, q.Focus)
	}
	if q.Month != "" {
		s.tests = append(s.tests, func(r record.Record) bool { b, ok := r.(*record.Breach); return ok && monthOf(b) == q.Month })
	}
	for name, want := range q.Choices {
		column, err := l.column(name)
		if err != nil {
			return s, err
		}
		if column.Choice == nil || len(column.Choices) > 0 && !slices.Contains(column.Choices, want) {
			return s, fmt.Errorf("%s cannot be %q: choose from %s", name, want, strings.Join(column.Choices, ", "))
		}
		s.tests, s.whole = append(s.tests, func(r record.Record) bool { return column.Choice(r) == want }), s.whole || column.whole
	}
	for word := range strings.FieldsSeq(q.Text) {
		s.tests = append(s.tests, rowHolds(l.Columns, words.Fold(word)))
	}
	if q.Sort == "" && l.Kind != record.ARs && l.Kind != record.Users {
		return s, nil
	}
	column, err := l.column(cmp.Or(q.Sort, l.Columns[0].Name))
	if s.order, s.whole = column.order, s.whole || column.whole; s.order == nil {
		s.order = func(r record.Record) record.Order { return record.Order{Text: strings.ToLower(column.Cell(r).Text)} }
	}
	return s, err
}

func rowHolds(columns []Column, folded string) func(record.Record) bool {
	return func(r record.Record) bool {
		return slices.ContainsFunc(columns, func(c Column) bool { return strings.Contains(words.Fold(c.Cell(r).Text), folded) })
	}
}

func (s selection) run(l List) []int64 {
	type choice struct {
		order record.Order
		row   int
		kept  bool
	}
	rows := make([]choice, l.Len())
	l.visit(s.whole, func(row int, r record.Record) {
		rows[row] = choice{row: row, kept: !slices.ContainsFunc(s.tests, func(keep func(record.Record) bool) bool { return !keep(r) })}
		if rows[row].kept && s.order != nil {
			rows[row].order = s.order(r)
		}
	})
	if rows = slices.DeleteFunc(rows, func(c choice) bool { return !c.kept }); s.order != nil {
		slices.SortFunc(rows, func(a, b choice) int {
			switch order := a.order.Compare(b.order); {
			case order == 0:
				return b.row - a.row // Equals stay in the order in which they were made.
			case l.Query.Descending:
				return -order
			default:
				return order
			}
		})
	}
	seqs := make([]int64, len(rows))
	for i, c := range rows {
		seqs[i] = l.seqs[c.row]
	}
	return seqs
}
