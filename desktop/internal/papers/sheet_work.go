package papers

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/shared/record"
)

// A Worksheet is a sample with its sheet and the tests so far.
type Worksheet struct {
	Saved Saved
	Sheet Sheet
	// Rows are the items drawn, and then their replacements. There are none until the sample has a sheet.
	Rows []SheetRow
}

// A SheetRow is one item of a worksheet.
type SheetRow struct {
	// Number counts from 1.
	Number int         `json:"number"`
	Item   sample.Item `json:"item"`
	Test
	Result Result `json:"result"`
	// ReplacedBy is the number of the row that took this one's place, if a record was left to do so.
	ReplacedBy int   `json:"replacedBy,omitzero"`
	By         Stamp `json:"by,omitzero"`
}

// Status says the row's result for a reader.
func (r SheetRow) Status() string {
	switch {
	case r.ReplacedBy > 0:
		return fmt.Sprint("Replaced by ", r.ReplacedBy)
	case r.Result == Replaced:
		return "Dropped: no reserve left"
	case r.Result == Untestable:
		return "Deviation: cannot test"
	case r.Result == Inapplicable:
		return "N/A: replace it"
	}
	return record.Label(r.Result)
}

// HasSheet reports whether the sample has been given a sheet.
func (w Worksheet) HasSheet() bool { return w.Sheet.Sample != uuid.Nil }

// SheetOrBlank returns the sample's sheet, or one to fill in.
func (w Worksheet) SheetOrBlank() Sheet {
	if w.HasSheet() {
		return w.Sheet
	}
	return Sheet{Sample: w.Saved.ID, Criteria: sample.Usual}
}

// Worksheet returns the work on the sample with an id.
func (p *Papers) Worksheet(id uuid.UUID) (Worksheet, error) {
	items, err := p.items(sampleKind, sheetKind, testKind)
	current := inForce(items)
	for _, saved := range papersOf[Saved](current) {
		if saved.ID == id {
			return worksheetOf(saved, current), err
		}
	}
	return Worksheet{}, cmp.Or(err, fmt.Errorf("the working papers have no sample with the id %s", id))
}

// Worksheet returns the work on a sample.
func (c *Contents) Worksheet(saved Saved) Worksheet { return worksheetOf(saved, c.current) }

// worksheetOf works out who replaces whom from rank alone. Two laptops that each
// replace an item then merge to two replacements, and not to the same one twice.
func worksheetOf(saved Saved, current []Item) Worksheet {
	w, tests := Worksheet{Saved: saved}, map[uuid.UUID]Item{}
	for _, item := range current {
		if sheet, ok := item.paper.(Sheet); ok && sheet.Sample == saved.ID {
			w.Sheet = sheet
		}
		if test, ok := item.paper.(Test); ok && test.Sample == saved.ID {
			tests[test.Record] = item
		}
	}
	if !w.HasSheet() {
		return w
	}
	items, reserves := slices.Clone(saved.Items), slices.Clone(saved.Reserves)
	for i := 0; i < len(items); i++ {
		row := w.Sheet.row(i+1, items[i], tests[items[i].ID])
		if row.Result == Replaced {
			next := slices.IndexFunc(reserves, func(r sample.Item) bool { return r.Stratum == row.Item.Stratum })
			if next >= 0 {
				items = append(items, reserves[next])
				reserves = slices.Delete(reserves, next, next+1)
				row.ReplacedBy = len(items)
			}
		}
		w.Rows = append(w.Rows, row)
	}
	return w
}

// row lines up whatever answers are stored with the sheet's attributes as they now stand.
func (s Sheet) row(number int, item sample.Item, stored Item) SheetRow {
	test, _ := stored.paper.(Test)
	test.Sample, test.Record = s.Sample, item.ID
	if !s.Reperform {
		given := test.Answers
		test.Answers = make([]Response, len(s.Attributes))
		for i, question := range s.Attributes {
			if at := slices.IndexFunc(given, func(r Response) bool { return r.Question == question }); at >= 0 {
				test.Answers[i] = given[at]
			}
			test.Answers[i].Ref, test.Answers[i].Question = strconv.Itoa(i+1), question
		}
	}
	return SheetRow{Number: number, Item: item, Test: test, Result: test.result(s), By: stored.Stamp}
}

// Row returns the row with a number.
func (w Worksheet) Row(number int) (SheetRow, error) {
	if !w.HasSheet() {
		return SheetRow{}, fmt.Errorf("the sample %q has no test sheet yet", w.Saved.Name)
	}
	if number < 1 || number > len(w.Rows) {
		return SheetRow{}, fmt.Errorf("the sheet's items are numbered from 1 to %d, not %d", len(w.Rows), number)
	}
	return w.Rows[number-1], nil
}

// NextOpen returns the number of the first row after this one that needs work, going
// round to the start, or 0 if there is no other.
func (w Worksheet) NextOpen(after int) int {
	for step := range w.Rows {
		if row := w.Rows[(after+step)%len(w.Rows)]; row.Result.Open() && row.Number != after {
			return row.Number
		}
	}
	return 0
}
