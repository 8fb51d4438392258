package view

import (
	"cmp"
	"fmt"
	"reflect"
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
		list.seqs = s.run()
	}
	return list, v.Err()
}

// SelectAfter is [View.Select]. If the query only adds to the text of an earlier list's,
// it tests just that list's rows.
func (v *View) SelectAfter(earlier List, q Query) (List, error) {
	was := earlier.Query
	was.Text = q.Text
	isLonger := len(q.Text) > len(earlier.Query.Text) && strings.HasPrefix(q.Text, earlier.Query.Text)
	if earlier.view != v || earlier.Len() == 0 || !isLonger || !reflect.DeepEqual(was, q) {
		return v.Select(q)
	}
	earlier.Query = q
	s := &selection{list: earlier}
	s.addText()
	earlier.seqs = s.run()
	return earlier, v.Err()
}

// ReadsRecords reports whether [View.Select] must read the disk for the query, because outlines are not enough.
func (v *View) ReadsRecords(q Query) bool {
	kind := record.Lookup(q.Kind)
	if kind == nil {
		return false
	}
	list := v.ListOf(kind)
	list.Query = q
	s, err := list.selection()
	return err == nil && s.whole
}

// A selection is a list's query, turned into functions of a record.
type selection struct {
	list  List
	tests []func(record.Record) bool
	// With no order, the newest is first.
	order func(record.Record) record.Order
	// whole means that outlines are not enough.
	whole bool
}

func (l List) selection() (*selection, error) {
	s := &selection{list: l}
	err := cmp.Or(s.addFocus(), s.addPeriod(), s.addChoices(), s.addGroups(), s.addOrder())
	s.addText()
	return s, err
}

// column finds a column, and notes whether it needs whole records.
func (s *selection) column(name string) (Column, error) {
	column, err := s.list.column(name)
	s.whole = s.whole || column.whole
	return column, err
}

func (s *selection) keep(test func(record.Record) bool) { s.tests = append(s.tests, test) }

func (s *selection) addFocus() error {
	l := s.list
	if l.Query.Month != "" {
		s.keep(func(r record.Record) bool {
			breach, ok := r.(*record.Breach)
			return ok && monthOf(breach) == l.Query.Month
		})
	}
	if l.Query.Focus == "" {
		return nil
	}
	focus, ok := FocusNamed(l.Query.Focus)
	if !ok || focus.Kind != l.Kind {
		return fmt.Errorf("%s have no focus called %q", l.Kind.Plural, l.Query.Focus)
	}
	s.keep(func(r record.Record) bool { return focus.match(l.view.books().waitOf(r)) })
	return nil
}

func (s *selection) addPeriod() error {
	period := s.list.Query.Period
	dating, err := period.dating(s.list.Kind)
	if err := cmp.Or(err, period.Check()); err != nil || !period.IsSet() {
		return err
	}
	s.whole = s.whole || dating.whole
	s.keep(func(r record.Record) bool {
		// One whose date is not supplied may be in the period, so it must not escape a list or a sample.
		date := dating.of(r)
		return period.contains(date) || date == "" && record.Lacks(r, dating.field)
	})
	return nil
}

func (s *selection) addChoices() error {
	for name, want := range s.list.Query.Choices {
		column, err := s.column(name)
		if err != nil {
			return err
		}
		if column.Choice == nil || len(column.Choices) > 0 && !slices.Contains(column.Choices, want) {
			return fmt.Errorf("%s cannot be %q: choose from %s", name, want, strings.Join(column.Choices, ", "))
		}
		s.keep(func(r record.Record) bool { return column.Choice(r) == want })
	}
	return nil
}

func (s *selection) addGroups() error {
	for _, key := range s.list.Query.Within {
		column, err := s.column(key.Column)
		if err != nil {
			return err
		}
		s.keep(func(r record.Record) bool { return column.groupOf(r).Value == key.Value })
	}
	return nil
}

func (s *selection) addText() {
	for word := range strings.FieldsSeq(s.list.Query.Text) {
		folded := words.Fold(word)
		s.keep(func(r record.Record) bool {
			return slices.ContainsFunc(s.list.Columns, func(c Column) bool {
				return strings.Contains(words.Fold(c.Cell(r).Text), folded)
			})
		})
	}
}

func (s *selection) addOrder() error {
	l := s.list
	if l.Query.Sort == "" && l.Kind != record.ARs && l.Kind != record.Users {
		return nil
	}
	column, err := s.column(cmp.Or(l.Query.Sort, l.Columns[0].Name))
	s.order = column.orderOf
	return err
}

func (s *selection) keeps(r record.Record) bool {
	for _, test := range s.tests {
		if !test(r) {
			return false
		}
	}
	return true
}

// run returns the entries of the rows that are kept, in order.
func (s *selection) run() []int64 {
	type choice struct {
		order record.Order
		row   int
		kept  bool
	}
	rows := make([]choice, s.list.Len())
	s.list.visit(s.whole, func(row int, r record.Record) {
		rows[row] = choice{row: row, kept: s.keeps(r)}
		if rows[row].kept && s.order != nil {
			rows[row].order = s.order(r)
		}
	})
	rows = slices.DeleteFunc(rows, func(c choice) bool { return !c.kept })
	if s.order != nil {
		slices.SortFunc(rows, func(a, b choice) int {
			order := a.order.Compare(b.order)
			if s.list.Query.Descending {
				order = -order
			}
			return cmp.Or(order, b.row-a.row) // Equals stay in the order in which they were made.
		})
	}
	seqs := make([]int64, len(rows))
	for i, c := range rows {
		seqs[i] = s.list.seqs[c.row]
	}
	return seqs
}
