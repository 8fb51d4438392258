package record

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// Type is how a field is checked, shown and edited.
type Type int

// The types of field.
const (
	Text       Type = iota // one line
	LongText               // a string whose maxLength is over 500
	Choice                 // a string with an enum tag
	Date                   // day.Date
	Instant                // Time
	Number                 // an integer, or a pointer to one that may be unknown
	Money                  // Pence, or a pointer to an amount that may be unknown
	Percent                // BasisPoints
	Flag                   // bool
	Reference              // a UUID with a ref tag that names a kind
	Digest                 // evidence.Hash
	Lines                  // []string, of choices if it has an enum tag
	References             // []uuid.UUID
	Rows                   // a slice of structs, whose fields are Columns
)

// A Field describes one member of a record. It is read from the struct's tags,
// which are those that the OpenAPI document is made from, and a few more:
//
//	json       the name; a field without omitzero or omitempty is required
//	label      for readers; by default, the name in words
//	doc        a hint
//	enum       the choices
//	maxLength  in characters; 200 by default
//	maxItems   in a list; 200 by default
//	minimum, maximum, pattern, patternDescription, readOnly
//	ref        the kind that a UUID refers to
//	past       the date or time cannot be in the future
//	currency   the struct field that holds an amount's currency, if it may not be sterling
//	count      the number counts things, so a grouped list totals it
//	aka        other headings that a spreadsheet may use
//	code       an identifier: the width to restore, if a spreadsheet dropped its zeros
//	claim      what the value asserts, if a check rests on it: see [Claim]
//	planned    the state in which that value is only a plan
//	since      the [Edition] that added the field, if not the first
//	only       the types of record that have the field, and needed those that must
type Field struct {
	// Name is the JSON member, or "group.member" within a nested object.
	Name, Label, Hint  string
	Type               Type
	Required, ReadOnly bool
	Choices            []string
	Ref                string
	Aliases            []string
	Columns            []*Field
	MaxLength          int
	Claim              Claim
	Since              Edition

	onlyFor, neededFor []string

	maxItems         int
	minimum, maximum int64
	pattern          *regexp.Regexp
	shape            string
	past, isCount    bool
	isOptional       bool
	currencyField    string
	plannedIn        Status
	codeWidth        int // -1 unless the field is an identifier
	index            []int
	bit              fieldSet // zero unless the field is a record's own
}

var factFields = fieldsOf(reflect.TypeFor[Facts]())

// recordFields puts the kind's own fields between those of Meta that it uses.
func recordFields(k *Kind) []*Field {
	all := fieldsOf(k.goType)
	own := slices.DeleteFunc(slices.Clone(all), func(f *Field) bool { return f.index[0] == 0 })
	var fields []*Field
	if ar := find(all, "arId"); k.OfAR || slices.Contains(k.Columns, "arId") {
		ar.Required = k.OfAR && !k.OrFirm
		if k.OrFirm {
			ar.Hint = "Leave it out if this is the firm's own."
		}
		fields = append(fields, ar)
	}
	fields = append(fields, own...)
	if status := find(all, "status"); k.Statuses != nil {
		status.Type = Choice
		for _, s := range k.Statuses {
			status.Choices = append(status.Choices, string(s))
		}
		fields = append(fields, status)
	}
	for _, name := range names("attachments warnings imported createdAt updatedAt id") {
		fields = append(fields, find(all, name))
	}
	for i, f := range fields {
		f.bit = 1 << i
	}
	return fields
}

func fieldsOf(t reflect.Type) []*Field {
	var fields []*Field
	for member := range t.Fields() {
		if !member.IsExported() && !member.Anonymous {
			continue
		}
		f := newField(member)
		if member.Type.Kind() != reflect.Struct || f.Type == Instant {
			fields = append(fields, f)
			continue
		}
		for _, inner := range fieldsOf(member.Type) {
			if !member.Anonymous {
				inner.Name, inner.Label = f.Name+"."+inner.Name, f.Label+": "+uncapitalise(inner.Label)
			}
			inner.index = slices.Concat(f.index, inner.index)
			fields = append(fields, inner)
		}
	}
	return fields
}

func newField(member reflect.StructField) *Field {
	tag := member.Tag.Get
	number := func(key string, otherwise int64) int64 {
		if n, err := strconv.ParseInt(tag(key), 10, 64); err == nil {
			return n
		}
		return otherwise
	}
	list := func(key string) []string { return strings.FieldsFunc(tag(key), func(r rune) bool { return r == ',' }) }
	name, options, _ := strings.Cut(tag("json"), ",")
	f := &Field{
		Name: name, Label: tag("label"), Hint: tag("doc"), ReadOnly: tag("readOnly") != "",
		Choices: list("enum"), Ref: tag("ref"), Aliases: list("aka"),
		MaxLength: int(number("maxLength", 200)), maxItems: int(number("maxItems", 200)),
		minimum: number("minimum", 0), maximum: number("maximum", 1e15),
		shape: tag("patternDescription"), past: tag("past") != "", codeWidth: int(number("code", -1)), index: member.Index,
		currencyField: tag("currency"), isCount: tag("count") != "", Claim: Claim(tag("claim")),
		plannedIn: Status(tag("planned")),
		Since:     Edition(number("since", int64(FirstEdition))),
	}
	orElse(&f.Label, Label(name))
	if tag("only") != "" {
		f.onlyFor = list("only")
	}
	if tag("needed") != "" {
		f.neededFor = list("needed")
	}
	if tag("pattern") != "" {
		f.pattern = regexp.MustCompile(tag("pattern"))
	}
	f.Type = typeOf(member.Type, f)
	if f.Type == Rows {
		f.Columns = fieldsOf(member.Type.Elem())
	}
	f.isOptional = options != ""
	f.Required = options == "" && !f.ReadOnly && !slices.Contains([]Type{Number, Money, Percent, Flag}, f.Type)
	return f
}

var namedTypes = map[reflect.Type]Type{
	reflect.TypeFor[day.Date](): Date, reflect.TypeFor[Time](): Instant, reflect.TypeFor[Pence](): Money,
	reflect.TypeFor[*Pence](): Money, reflect.TypeFor[BasisPoints](): Percent,
	reflect.TypeFor[bool](): Flag, reflect.TypeFor[uuid.UUID](): Reference,
	reflect.TypeFor[evidence.Hash](): Digest, reflect.TypeFor[[]string](): Lines, reflect.TypeFor[[]uuid.UUID](): References,
}

func typeOf(t reflect.Type, f *Field) Type {
	if named, ok := namedTypes[t]; ok {
		return named
	}
	switch {
	case t.Kind() == reflect.Slice:
		return Rows
	case t.Kind() != reflect.String:
		return Number
	case len(f.Choices) > 0:
		return Choice
	case f.MaxLength > 500:
		return LongText
	}
	return Text
}

func find(fields []*Field, name string) *Field {
	if i := slices.IndexFunc(fields, func(f *Field) bool { return f.Name == name }); i >= 0 {
		return fields[i]
	}
	return nil
}

// member returns the top-level JSON member that holds the field.
func (f *Field) member() string {
	member, _, _ := strings.Cut(f.Name, ".")
	return member
}

func (f *Field) problem(format string, args ...any) refusal.Problem {
	return refusal.Problem{Field: f.Name, Message: f.Label + " " + fmt.Sprintf(format, args...) + "."}
}
