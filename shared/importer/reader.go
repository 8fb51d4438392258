package importer

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

// A reader makes records of the rows of a file. It holds what is worked out once for them all.
type reader struct {
	*File
	// lenient means that a required value may be missing.
	lenient bool
	// standIns are the values that the rules would fill in, and a lenient reader must not.
	standIns  []record.Value
	now       time.Time
	empty     record.Record
	register  []*record.AR
	ars       arIndex
	matches   map[arCells]arMatch
	names     map[string]string // the mapping's ARs, by NameKey
	words     map[word]string   // the mapping's values
	recurring map[word]record.Value
	units     []unit // by column

	complaints bool
	rowType    string // see [File.typeOfAll]
	monthFirst string // a date which shows that the file puts months first
	// references and currencies are the columns that hold those, or -1.
	references, currencies int

	assumed []*assumption
	unknown map[word]*Unknown
}

// An assumption is one thing that was assumed, and where.
type assumption struct {
	what   string
	places []string // the first few
	count  int
}

func (f *File) newReader(register []*record.AR, now time.Time) *reader {
	r := &reader{
		File: f, now: now, empty: f.Kind.New(), register: register, ars: indexARs(register),
		matches: map[arCells]arMatch{}, names: f.mapping.names(), words: f.mapping.words(f.Kind),
		units: make([]unit, len(f.Columns)), unknown: map[word]*Unknown{}, recurring: map[word]record.Value{},
		complaints: f.allComplaints(), rowType: f.typeOfAll(),
		monthFirst: f.monthFirstDate(), references: f.referenceColumn(),
		currencies: slices.IndexFunc(f.Columns, func(c Column) bool {
			return slices.Contains([]string{"currency", "ccy", "currencycode"}, cell.Fold(c.Heading)) && !c.LeftOut
		}),
	}
	for i, c := range f.Columns {
		if c.Field != nil {
			r.units[i] = f.unitOf(c)
		}
	}
	return r
}

// assume keeps the place of something that was assumed. The heading may be empty.
func (r *reader) assume(what string, line int, heading string) {
	const named = 10
	at := slices.IndexFunc(r.assumed, func(a *assumption) bool { return a.what == what })
	if at < 0 {
		at, r.assumed = len(r.assumed), append(r.assumed, &assumption{what: what})
	}
	a := r.assumed[at]
	a.count++
	switch {
	case a.count > named:
	case heading == "":
		a.places = append(a.places, fmt.Sprintf("row %d", line))
	default:
		a.places = append(a.places, fmt.Sprintf("row %d (%.60q)", line, heading))
	}
}

// notes tell of all that was assumed.
func (r *reader) notes() (notes []string) {
	if r.complaints {
		notes = append(notes, "The table is a complaints register, so every row is read as a complaint.")
	}
	if r.rowType != "" {
		notes = append(notes, fmt.Sprintf("No column gives a type, so every row is read as “%s”.",
			record.Label(r.rowType)))
	}
	for i, c := range r.Columns {
		if u := r.units[i]; u.size > 1 && (isAmount(c.Field) || c.Field.Type == record.Number) {
			notes = append(notes, fmt.Sprintf("The figures under %.60q are multiplied by %s, as the file says.",
				c.Heading, evidence.Number(u.size)))
		}
	}
	for _, a := range r.assumed {
		places := strings.Join(a.places, ", ")
		if more := a.count - len(a.places); more > 0 {
			places += fmt.Sprintf(" and %d more", more)
		}
		notes = append(notes, a.what+": "+places+".")
	}
	return notes
}

func (r *reader) read(row sheet.Row) *draft {
	d := &draft{Row: Row{Line: row.Line, Record: r.Kind.New()}, file: r.File, cells: row.Cells}
	r.setType(d)
	for i, c := range r.Columns {
		if c.Field != nil && !r.passesOver(d, i) {
			d.check(c.Field, r.setCell(d, i))
		}
	}
	for _, standIn := range r.standIns {
		if !standIn.Of(d.Record).IsBlank() {
			d.given = append(d.given, standIn.Field)
		}
	}
	d.setPeriod()
	r.setCycle(d)
	r.setComplaint(d)
	r.setPermissions(d)
	r.setLedger(d)
	r.setUsual(d)
	r.setAR(d)
	r.apply(d)
	if r.Reply != nil {
		r.Reply.locate(d.Problems)
	}
	return d
}
