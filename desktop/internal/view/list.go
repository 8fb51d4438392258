package view

import (
	"fmt"
	"iter"
	"runtime"
	"slices"
	"sync"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A List is some records of one kind, in an order. It holds only the
// numbers of their entries, so a long one is cheap.
type List struct {
	Query   Query
	Kind    *record.Kind
	Columns []Column

	view *View
	seqs []int64
}

// ListOf returns the list of the records of a kind that are in the given entries.
func (v *View) ListOf(kind *record.Kind, seqs ...int64) List {
	return List{Query{Kind: kind.Route}, kind, v.Columns(kind), v, seqs}
}

// Newest lists one AR's records of a kind, or everyone's for the zero UUID, newest first.
func (v *View) Newest(kind *record.Kind, ar uuid.UUID) List {
	list := v.ListOf(kind, v.catalogue().Seqs(kind, ar)...)
	list.Query.AR = ar
	slices.Reverse(list.seqs)
	return list
}

// Len returns the number of rows.
func (l List) Len() int { return len(l.seqs) }

// First returns the list cut to at most n rows.
func (l List) First(n int) List {
	l.seqs = l.seqs[:min(n, len(l.seqs))]
	return l
}

// Seq returns the entry that holds a row's record.
func (l List) Seq(row int) int64 { return l.seqs[row] }

// Index returns the row of the record with an id, or -1.
func (l List) Index(id uuid.UUID) int {
	if l.Len() == 0 {
		return -1
	}
	return slices.Index(l.seqs, l.view.catalogue().Seq(l.Kind, id))
}

// Outline returns the outline of a row's record, which is all that [List.Columns] need. It reads nothing.
func (l List) Outline(row int) Outline {
	return l.view.outlineOf(l.view.partialAt(l.Kind, l.seqs[row]))
}

// Records reads each whole record in turn. If one cannot be read it stops, and [View.Err] says why.
func (l List) Records() iter.Seq[record.Record] {
	return func(yield func(record.Record) bool) {
		for _, r := range l.view.read(l.seqs...) {
			if !yield(r) {
				return
			}
		}
	}
}

// Choices returns each row's value in a column or field that has choices.
func (l List) Choices(name string) ([]string, error) {
	column, err := l.column(name)
	if err != nil {
		return nil, err
	} else if column.Choice == nil {
		return nil, fmt.Errorf("%s cannot be grouped by %s", l.Kind.Plural, name)
	}
	choices := make([]string, l.Len())
	l.visit(column.whole, func(row int, r record.Record) { choices[row] = column.Choice(r) })
	return choices, l.view.Err()
}

// column finds a column of the list, or makes one for any other field. "ar" is short for "arId".
func (l List) column(name string) (Column, error) {
	if name == "ar" {
		name = "arId"
	}
	if i := slices.IndexFunc(l.Columns, func(c Column) bool { return c.Name == name }); i >= 0 {
		return l.Columns[i], nil
	}
	f := l.Kind.Field(name)
	if f == nil {
		return Column{}, fmt.Errorf("%s have no field called %q", l.Kind.Plural, name)
	}
	column := l.view.fieldColumn(f)
	column.whole = !inOutline(l.Kind, f)
	return column, nil
}

func inOutline(kind *record.Kind, fields ...*record.Field) bool {
	return !slices.ContainsFunc(fields, func(f *record.Field) bool { return !slices.Contains(kind.OutlineFields(), f) })
}

// visit calls see for each row, with its outline or, if whole is set, its whole record. The
// calls are concurrent and in no order, and see must not keep the record.
func (l List) visit(whole bool, see func(row int, r record.Record)) {
	shares := runtime.GOMAXPROCS(0)
	var working sync.WaitGroup
	for share := range shares {
		from, below := share*l.Len()/shares, (share+1)*l.Len()/shares
		working.Go(func() {
			if whole {
				for seq, r := range l.view.read(l.seqs[from:below]...) {
					from += slices.Index(l.seqs[from:], seq)
					see(from, r)
				}
				return
			}
			for row, r := from, l.Kind.New(); row < below; row++ {
				l.view.readOutline(l.seqs[row], r)
				see(row, r)
			}
		})
	}
	working.Wait()
}
