package importer

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// Add adds a rule as a user types it, for one kind or, if that is nil, for any:
//
//	HEADING=FIELD      read a column into a field; with no field, into none
//	FIELD:WORD=VALUE   read a word as one of the field's choices; with no value, as empty
//	WORD=VALUE         the same, in each field that has the choice
//	AR:NAME=AR         read a name as the AR with this id, FRN or name
func (m *Mapping) Add(kind *record.Kind, rule string) error {
	if !utf8.ValidString(rule) {
		return fmt.Errorf("%.60q is not UTF-8 text; set your terminal to UTF-8, and type it again", rule)
	}
	at := strings.LastIndex(rule, "=")
	if at <= 0 {
		return fmt.Errorf("%.60q is not HEADING=FIELD, FIELD:WORD=VALUE or AR:NAME=AR", rule)
	}
	from, to := cell.Clean(rule[:at]), cell.Clean(rule[at+1:])
	kinds, route := Kinds(), ""
	if kind != nil {
		kinds, route = []*record.Kind{kind}, kind.Route
	}
	var fields, choosers []*record.Field
	for _, k := range kinds {
		fields, choosers = append(fields, Fields(k)...), append(choosers, choiceFields(k)...)
	}
	prefix, text, _ := strings.Cut(from, ":")
	text = cell.Clean(text)
	named := slices.DeleteFunc(slices.Clone(choosers), func(f *record.Field) bool {
		return text == "" || fieldNamed([]*record.Field{f}, prefix) == nil
	})
	field, ofNamed, ofAny := fieldNamed(fields, to), choiceNamed(named, to), choiceNamed(choosers, to)
	switch {
	case strings.EqualFold(prefix, "AR") && text != "" && to != "" && field == nil:
		m.ARs = put(m.ARs, ARRule{Name: text, AR: to})
	case len(named) > 0 && (to == "" || ofNamed != ""):
		m.Words = put(m.Words, WordRule{Kind: route, Field: named[0].Name, Word: text, Value: ofNamed})
	case field != nil || to == "" || to == KeyField:
		// Kinds may have different names for fields with one label, so the rule keeps the user's.
		m.Columns = put(m.Columns, ColumnRule{Kind: route, Heading: from, Field: to})
	case len(named) > 0:
		return fmt.Errorf("%.60q is not a choice for “%s”; choose from %s", to, named[0].Label,
			strings.Join(named[0].Choices, ", "))
	case ofAny != "":
		m.Words = put(m.Words, WordRule{Kind: route, Word: from, Value: ofAny})
	case kind == nil:
		return fmt.Errorf("there is no field or choice called %.60q; a kind's template has its fields", to)
	default:
		var names []string
		for _, f := range fields {
			names = append(names, f.Name)
		}
		return fmt.Errorf("there is no field or choice called %.60q; the fields are %s", to, strings.Join(names, ", "))
	}
	return nil
}

// Settle adds the rule that reads an unknown word or name as one of its choices' values.
func (m *Mapping) Settle(u Unknown, value string) {
	if u.Field == arID {
		m.ARs = put(m.ARs, ARRule{Name: u.Text, AR: value})
		return
	}
	m.Words = put(m.Words, WordRule{Kind: u.Kind, Field: u.Field, Word: u.Text, Value: value})
}

// With returns the mapping with another's rules laid over its own. Neither is changed.
func (m *Mapping) With(over Mapping) Mapping {
	return Mapping{
		Sheets: put(m.Sheets, over.Sheets...), Columns: put(m.Columns, over.Columns...),
		Words: put(m.Words, over.Words...), ARs: put(m.ARs, over.ARs...),
	}
}

// put makes some rules the last, and so those that hold, without listing any twice.
func put[R comparable](rules []R, later ...R) []R {
	for _, rule := range later {
		rules = append(slices.DeleteFunc(slices.Clone(rules), func(other R) bool { return other == rule }), rule)
	}
	return rules
}

// Settle is [Mapping.Settle] for the file's own mapping. It holds from the next [File.Read].
func (f *File) Settle(u Unknown, value string) { f.mapping.Settle(u, value) }

// choiceNamed returns the first of the fields' choices that has the name or label, or "".
func choiceNamed(fields []*record.Field, name string) string {
	for _, f := range fields {
		for _, choice := range f.Choices {
			if cell.Fold(name) == cell.Fold(choice) || cell.Fold(name) == cell.Fold(record.Label(choice)) {
				return choice
			}
		}
	}
	return ""
}
