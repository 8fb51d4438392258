package importer

import (
	"cmp"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// A Mapping is what a user has settled about a firm's files. It is saved as JSON, and
// used again for the next delivery. Where two rules cover one thing, the later holds.
// A rule's Kind is a route, such as "breaches"; with none, it is for any kind that it fits.
type Mapping struct {
	Sheets  []SheetRule  `json:"sheets,omitempty"`
	Columns []ColumnRule `json:"columns,omitempty"`
	Words   []WordRule   `json:"words,omitempty"`
	ARs     []ARRule     `json:"ars,omitempty"`
}

// A SheetRule says what kind of register a sheet is, or with no Kind that it is none.
// An empty File or Sheet fits any.
type SheetRule struct {
	File  string `json:"file,omitzero"`
	Sheet string `json:"sheet,omitzero"`
	Kind  string `json:"kind"`
}

// A ColumnRule reads a column into the field with a name or label, or with none leaves it without one.
type ColumnRule struct {
	Kind    string `json:"kind,omitzero"`
	Heading string `json:"heading"`
	Field   string `json:"field"`
}

// KeyField is the field of a [ColumnRule] for the column that holds the register's own references.
const KeyField = "key"

// A WordRule reads a word as one of a field's choices, or with no Value as an empty cell.
// With no Field, it is for each that has the choice.
type WordRule struct {
	Kind  string `json:"kind,omitzero"`
	Field string `json:"field,omitzero"`
	Word  string `json:"word"`
	Value string `json:"value"`
}

// An ARRule says which AR a name means, by its id, FRN or name on the register.
type ARRule struct {
	Name string `json:"name"`
	AR   string `json:"ar"`
}

func isFor(route string, kind *record.Kind) bool { return route == "" || route == kind.Route }

// field returns what the rule maps its column to, and whether the rule fits the kind.
func (rule ColumnRule) field(kind *record.Kind) (field *record.Field, fits bool) {
	field = fieldNamed(Fields(kind), rule.Field)
	return field, isFor(rule.Kind, kind) && (field != nil || rule.Field == "" || rule.Field == KeyField)
}

// fieldNamed finds a field by its name or its label.
func fieldNamed(fields []*record.Field, name string) *record.Field {
	name = cell.Fold(name)
	for _, f := range fields {
		if name == cell.Fold(f.Name) || name == cell.Fold(f.Label) {
			return f
		}
	}
	return nil
}

// headings returns those of a kind, with the ones that were mapped. The mapping may be nil.
func (m *Mapping) headings(kind *record.Kind) headings {
	known := headingsOf(kind)
	if m == nil {
		return known
	}
	for _, rule := range m.Columns {
		if field, fits := rule.field(kind); fits && field != nil {
			known[mappedKey(rule.Heading)] = field
		}
	}
	return known
}

// Find returns the index of the column with a heading, as written or else nearly, or -1.
func (f *File) Find(heading string) int {
	if at := slices.IndexFunc(f.Columns, func(c Column) bool {
		return strings.EqualFold(c.Heading, heading)
	}); at >= 0 {
		return at
	}
	// "Upheld %" and "Amount (€)" are not near "Upheld" and "Amount".
	signs := func(s string) bool { return strings.ContainsAny(s, "%$€") }
	return slices.IndexFunc(f.Columns, func(c Column) bool {
		return cell.Fold(c.Heading) == cell.Fold(heading) && signs(c.Heading) == signs(heading)
	})
}

// mapColumns applies the mapping's rules. A field that a rule fills is taken from any
// column that only its heading had given it to.
func (f *File) mapColumns() {
	ruled := map[int]bool{}
	for _, rule := range f.mapping.Columns {
		at := f.Find(rule.Heading)
		field, fits := rule.field(f.Kind)
		if at < 0 || !fits {
			continue
		}
		if rule.Field == KeyField {
			f.Columns[at].isKey = true
			continue
		}
		for i, other := range f.Columns {
			if other.Field == field && !ruled[i] {
				f.Columns[i].Field = nil
			}
		}
		f.Columns[at].Field, f.Columns[at].LeftOut, ruled[at] = field, field == nil, true
	}
}

// A word is one that a column of a field holds, folded.
type word struct{ field, text string }

// foldWord keeps a word that is all signs, such as "++" or a tick.
func foldWord(text string) string { return cmp.Or(cell.Fold(text), text) }

// choiceFields returns the kind's fields that take one of a list of words.
func choiceFields(kind *record.Kind) []*record.Field {
	fields := Fields(kind)
	if kind == record.ARs {
		fields = append(fields, arPermissions.Columns...)
	}
	return slices.DeleteFunc(fields, func(f *record.Field) bool { return len(f.Choices) == 0 })
}

// usualWords are plain in a log of actions, though of a breach they would be a guess.
var usualWords = func() (rules []WordRule) {
	for status, words := range map[record.Status][]string{
		record.Open:   {"in progress", "outstanding", "overdue", "not started", "ongoing"},
		record.Closed: {"complete", "completed", "done"},
	} {
		for _, word := range words {
			rules = append(rules, WordRule{record.ActionItems.Route, "status", word, string(status)})
		}
	}
	return rules
}()

func (m *Mapping) words(kind *record.Kind) map[word]string {
	words := map[word]string{}
	for _, rule := range slices.Concat(usualWords, m.Words) {
		for _, f := range choiceFields(kind) {
			if isFor(rule.Kind, kind) && (rule.Field == "" || rule.Field == f.Name) &&
				(rule.Value == "" || slices.Contains(f.Choices, rule.Value)) {
				words[word{f.Name, foldWord(rule.Word)}] = rule.Value
			}
		}
	}
	return words
}

func (m *Mapping) names() map[string]string {
	names := map[string]string{}
	for _, rule := range m.ARs {
		names[NameKey(rule.Name)] = rule.AR
	}
	return names
}
