package view

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"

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
	Period  Period            `json:"period,omitzero"`
	// Within keeps the rows that are in each of these groups.
	Within []GroupKey `json:"within,omitempty"`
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
	choices[name] = choice
	if choice == "" {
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
	if kind := record.Lookup(q.Kind); kind != nil {
		switch {
		case q.Period.IsSet() && v.IsIntake():
			parts = append(parts, q.Period.describe(kind)+", or not supplied")
		case q.Period.IsSet():
			parts = append(parts, q.Period.describe(kind))
		}
		for _, key := range q.Within {
			column, _ := v.ListOf(kind).column(key.Column) // Select reports one that does not exist.
			parts = append(parts, column.Heading+": "+key.Label)
		}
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
