package view

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// A Query chooses and orders the records of a list. It can be saved, to be run again.
type Query struct {
	Kind string `json:"kind"`
	// Text must all appear in the row, whatever its case and accents.
	Text string `json:"text,omitzero"`
	// Choices are the values wanted, by the name of a column or a field.
	Choices map[string]string `json:"choices,omitempty"`
	AR      uuid.UUID         `json:"ar,omitzero"`
	// Focus names one of [Focuses].
	Focus string `json:"focus,omitzero"`
	// Month keeps the breaches that the firm became aware of in it, as in "2026-03".
	Month string `json:"month,omitzero"`
	// Sort names a column. With none, ARs and users are by name and all else newest first.
	Sort       string `json:"sort,omitzero"`
	Descending bool   `json:"descending,omitzero"`
}

// With returns the query with one choice changed, or cleared if it is "".
func (q Query) With(name, choice string) Query {
	choices := map[string]string{}
	maps.Copy(choices, q.Choices)
	if choices[name] = choice; choice == "" {
		delete(choices, name)
	}
	q.Choices = choices
	return q
}

// Describe says in words what the query leaves in, or "" if everything.
func (v *View) Describe(q Query) string {
	var parts []string
	if focus, ok := FocusNamed(q.Focus); ok {
		parts = append(parts, focus.Label)
	}
	if q.AR != uuid.Nil {
		parts = append(parts, v.Name(record.ARs.Name, q.AR))
	}
	if q.Month != "" {
		parts = append(parts, "Aware in "+monthLabel(q.Month))
	}
	for _, name := range slices.Sorted(maps.Keys(q.Choices)) {
		parts = append(parts, record.Label(name)+": "+record.Label(q.Choices[name]))
	}
	if q.Text != "" {
		parts = append(parts, fmt.Sprintf("Containing “%s”", q.Text))
	}
	return strings.Join(parts, " · ")
}

// A List is a query's result.
type List struct {
	Query   Query
	Kind    *record.Kind
	Columns []Column
	Records []record.Record
}

// Select runs a query.
func (v *View) Select(q Query) (List, error) {
	kind := record.Lookup(q.Kind)
	if kind == nil {
		return List{}, fmt.Errorf("there is no kind of record called %q", q.Kind)
	}
	list := List{Query: q, Kind: kind, Columns: v.Columns(kind)}
	tests, err := v.tests(list)
	if err != nil {
		return list, err
	}
	for _, r := range v.Records(kind, q.AR) {
		if !slices.ContainsFunc(tests, func(keep func(record.Record) bool) bool { return !keep(r) }) {
			list.Records = append(list.Records, r)
		}
	}
	return list, cmp.Or(v.sort(&list), v.Err())
}

// column finds a column of the list, or makes one for any other field.
func (v *View) column(list List, name string) (Column, error) {
	if i := slices.IndexFunc(list.Columns, func(c Column) bool { return c.Name == name }); i >= 0 {
		return list.Columns[i], nil
	}
	if f := list.Kind.Field(name); f != nil {
		return v.fieldColumn(f), nil
	}
	return Column{}, fmt.Errorf("%s have no field called %q", list.Kind.Plural, name)
}

// Choice returns the function that gives a record's value in a column or field that has choices.
func (v *View) Choice(kind *record.Kind, name string) (func(record.Record) string, error) {
	column, err := v.column(List{Kind: kind, Columns: v.Columns(kind)}, name)
	if err == nil && column.Choice == nil {
		err = fmt.Errorf("%s cannot be grouped by %s", kind.Plural, name)
	}
	return column.Choice, err
}

func (v *View) tests(list List) (tests []func(record.Record) bool, err error) {
	q := list.Query
	if focus, ok := FocusNamed(q.Focus); ok && focus.Kind == list.Kind {
		tests = append(tests, func(r record.Record) bool { return focus.match(v, r) })
	} else if q.Focus != "" {
		return nil, fmt.Errorf("%s have no focus called %q", list.Kind.Plural, q.Focus)
	}
	if q.Month != "" {
		tests = append(tests, func(r record.Record) bool { b, ok := r.(*record.Breach); return ok && monthOf(b) == q.Month })
	}
	for name, want := range q.Choices {
		column, err := v.column(list, name)
		if err != nil {
			return nil, err
		}
		if column.Choice == nil || len(column.Choices) > 0 && !slices.Contains(column.Choices, want) {
			return nil, fmt.Errorf("%s cannot be %q: choose from %s", name, want, strings.Join(column.Choices, ", "))
		}
		tests = append(tests, func(r record.Record) bool { return column.Choice(r) == want })
	}
	if words := strings.Fields(q.Text); len(words) > 0 {
		tests = append(tests, func(r record.Record) bool { return rowHolds(list.Columns, r, words) })
	}
	return tests, nil
}

func rowHolds(columns []Column, r record.Record, words []string) bool {
	var row strings.Builder
	for _, column := range columns {
		row.WriteString(cell.Fold(column.Cell(r).Text) + " ")
	}
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(row.String(), cell.Fold(word)) })
}

func (v *View) sort(list *List) error {
	q := list.Query
	if q.Sort == "" && list.Kind != record.ARs && list.Kind != record.Users {
		slices.Reverse(list.Records)
		return nil
	}
	column, err := v.column(*list, cmp.Or(q.Sort, list.Columns[0].Name))
	if err != nil {
		return err
	}
	compare := column.compare
	if compare == nil {
		compare = func(a, b record.Record) int {
			return strings.Compare(strings.ToLower(column.Cell(a).Text), strings.ToLower(column.Cell(b).Text))
		}
	}
	slices.SortStableFunc(list.Records, func(a, b record.Record) int {
		if q.Descending {
			a, b = b, a
		}
		return compare(a, b)
	})
	return nil
}
