package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// dateFields returns the fields that a period can test, with the kind's usual one first.
func dateFields(kind *record.Kind) []*record.Field {
	fields := []*record.Field{kind.DateField()}
	for _, f := range kind.Fields() {
		if isDate(f) && !slices.Contains(fields, f) {
			fields = append(fields, f)
		}
	}
	return fields
}

// A Dating is one way to give each record of a kind a date.
type Dating struct {
	// Name is for [Period.Field], and is empty for the kind's usual dating.
	Name, Label string
	of          func(record.Record) day.Date
	// whole means that an outline is not enough.
	whole bool
	// field is the one that, if it is not supplied, leaves the record undated.
	field string
}

func datingBy(kind *record.Kind, f *record.Field) Dating {
	return Dating{f.Name, f.Label, func(r record.Record) day.Date { return DateOf(f.Of(r)) }, !inOutline(kind, f),
		f.Name}
}

// ownDatings are for the kinds in which no one field says when a thing happened.
var ownDatings = map[*record.Kind]Dating{
	record.Reviews: {Label: "Completed, or else due", field: "completedAt", of: func(r record.Record) day.Date {
		return cmp.Or(r.(*record.Review).CompletedAt.Date(), r.(*record.Review).DueOn)
	}},
	record.MIReturns: {Label: "Quarter ending", of: func(r record.Record) day.Date {
		return r.(*record.MIReturn).Period().Last()
	}},
}

func usualDating(kind *record.Kind) Dating {
	if own, has := ownDatings[kind]; has {
		return own
	}
	usual := datingBy(kind, kind.DateField())
	usual.Name = ""
	return usual
}

// Datings returns those that a period can test, with the kind's usual one first.
func Datings(kind *record.Kind) []Dating {
	all, fields := []Dating{usualDating(kind)}, dateFields(kind)
	if _, has := ownDatings[kind]; !has {
		fields = fields[1:]
	}
	for _, f := range fields {
		all = append(all, datingBy(kind, f))
	}
	return all
}

func isDate(f *record.Field) bool { return f.Type == record.Date || f.Type == record.Instant }

// DateOf returns the day of a date or a time, in London.
func DateOf(value record.Value) day.Date {
	if value.Type == record.Instant {
		return value.Time().Date()
	}
	return day.Date(value.Input())
}

func (p Period) dating(kind *record.Kind) (Dating, error) {
	if p.Field == "" {
		return usualDating(kind), nil
	}
	var names []string
	for _, f := range dateFields(kind) {
		if p.Field == f.Name {
			return datingBy(kind, f), nil
		}
		names = append(names, f.Name)
	}
	return Dating{}, fmt.Errorf("%s have no date called %q: choose from %s", kind.Plural, p.Field, strings.Join(names, ", "))
}
