package intake

import (
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

// alsoIn heads the place of a second row about one AR.
const alsoIn = "Also in"

// An arList gathers a delivery's ARs. One AR may be in several sheets, as when the
// firm gives both its own register and the FCA's.
type arList struct {
	*drafter
	rows []*row
	// inSheet are the ARs of the sheet that is being read. Two of its rows are never taken as one by their name.
	inSheet map[uuid.UUID]bool
	byID    map[uuid.UUID]*row
	// byName has the earlier deliveries' ARs too.
	byName map[string]*record.AR
}

func (d *drafter) takeARs(sheets []importer.Sheet) error {
	list := arList{drafter: d, byID: map[uuid.UUID]*row{}, byName: map[string]*record.AR{}}
	for _, ar := range d.ars {
		list.byName[importer.NameKey(ar.LegalName)] = ar
	}
	// The firm's own register comes before the FCA's, so that it is the one that the other is held to.
	for _, fromFCA := range []bool{false, true} {
		for _, sheet := range sheets {
			if (sheet.Table.Reply != nil) != fromFCA {
				continue
			}
			list.inSheet = map[uuid.UUID]bool{}
			if err := d.takeSheet(sheet, list.take); err != nil {
				return err
			}
		}
	}
	d.ars = slices.DeleteFunc(d.ars, func(ar *record.AR) bool { return list.byID[ar.ID] != nil })
	for _, r := range list.rows {
		if err := d.addRow(*r); err != nil {
			return fmt.Errorf("%s: %w", r.from.Place(), err)
		}
		d.ars = append(d.ars, r.record.(*record.AR))
	}
	return nil
}

func (l *arList) take(r row) error {
	ar := r.record.(*record.AR)
	ar.ID = l.identify(ar, r.from)
	l.inSheet[ar.ID], l.arFiles[r.from.File] = true, true
	if first := l.byID[ar.ID]; first != nil {
		return merge(first, r)
	}
	l.rows, l.byID[ar.ID], l.byName[importer.NameKey(ar.LegalName)] = append(l.rows, &r), &r, ar
	return nil
}

// identify goes by the row's key, or else by the name if one of the two has no FRN to go by.
func (l *arList) identify(ar *record.AR, from record.Provenance) uuid.UUID {
	id := idOf(record.ARs.Name + "\x00" + from.Key)
	named := l.byName[importer.NameKey(ar.LegalName)]
	if l.held.byID[id] != nil || l.byID[id] != nil || named == nil || ar.LegalName == "" {
		return id
	}
	if !l.inSheet[named.ID] && (named.FRN == "" || ar.FRN == "" || named.FRN == ar.FRN) && !strings.Contains(from.Key, "#") {
		return named.ID
	}
	return id
}

// merge adds what a second row says of an AR to the first. If the two disagree, the second is a query.
func merge(first *row, second row) error {
	news := record.News(first.record, second.record)
	var clashes []string
	for _, f := range news {
		was, is := f.Of(first.record), f.Of(second.record)
		sameName := f.Type == record.Text && importer.NameKey(was.Input()) == importer.NameKey(is.Input())
		if !was.IsBlank() && !sameName {
			clashes = append(clashes, "“"+f.Label+"”")
		}
	}
	if clashes != nil {
		return queried(fmt.Sprintf("The row is of the same AR as %s, but differs in %s. Which is right?",
			first.from.Place(), strings.Join(clashes, ", ")))
	}
	for _, f := range news {
		if value := f.Of(first.record); value.IsBlank() {
			value.Take(f.Of(second.record))
		}
	}
	first.from.NoColumn = slices.DeleteFunc(slices.Clone(first.from.NoColumn), func(name string) bool {
		return !slices.Contains(second.from.NoColumn, name)
	})
	first.from.Extra = slices.Concat(first.from.Extra, second.from.Extra,
		[]record.Extra{{Heading: alsoIn, Text: second.from.Place()}})
	return nil
}
