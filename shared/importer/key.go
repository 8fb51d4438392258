package importer

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// ownReference is the folded heading of a column that numbers a register's rows for good.
// A bare "No." is left out, since it is often only the row's place.
var ownReference = referenceHeading("case|complaint|breach|incident|event|review")

func referenceHeading(nouns string) *regexp.Regexp {
	return regexp.MustCompile(`^(?:(?:our|internal|unique|log|record|entry|` + nouns +
		`)(?:ref|reference|id|no|number)|ref|reference|id|urn)(?:no|number)?$`)
}

// referenceColumn returns the column of the register's own references, or -1.
func (f *File) referenceColumn() int {
	if at := slices.IndexFunc(f.Columns, func(c Column) bool { return c.isKey }); at >= 0 {
		return at
	}
	return slices.IndexFunc(f.Columns, func(c Column) bool {
		if c.Field != nil {
			return c.Field.Name == "caseRef" // An FRN or a transaction is in its record's identity already.
		}
		return !c.LeftOut && cmp.Or(ownReferences[f.Kind], ownReference).MatchString(cell.Fold(c.Heading))
	})
}

// ownReferences take the place of [ownReference] for the kinds whose rows may cite a breach or a case.
var ownReferences = map[*record.Kind]*regexp.Regexp{
	record.ActionItems: referenceHeading("action"),
	record.Agreements:  referenceHeading("agreement|contract"),
	record.Approvals:   referenceHeading("approval|promotion"),
	record.Notices:     referenceHeading("notice|notification"),
}

// key returns what a row will be known by in the next delivery, or "" if that cannot be told.
func (r *reader) key(d *draft) string {
	ar, isAR := d.Record.(*record.AR)
	switch {
	case isAR && ar.FRN != "":
		// The Register's reply and the firm's own list then agree.
		return "frn:" + ar.FRN
	case r.references >= 0 && !cell.Blank(d.cells[r.references]):
		return "ref:" + referenceKey(d.cells[r.references])
	case isAR && ar.LegalName != "":
		return "name:" + NameKey(ar.LegalName)
	case isAR || slices.Contains(d.faulty, arID) && d.Record.Base().ARID == r.empty.Base().ARID:
		return ""
	}
	sum := sha256.Sum256([]byte(r.Kind.Identity(d.Record)))
	return fmt.Sprintf("fields:%x", sum[:16])
}

// referenceKey is the same for c-1041 and C-1041, and for 1041 and 1041.0.
func referenceKey(text string) string {
	text = cell.Text(text)
	if asNumber.MatchString(text) {
		if digits, err := cell.Code(text, 0); err == nil {
			return digits
		}
	}
	return fmt.Sprintf("%.200s", strings.ToUpper(text))
}

// A keyed is a row's key, and what orders it among those with the same.
type keyed struct {
	key   *string
	order string
}

// keyCounts has the last number given to each key of a sheet.
type keyCounts map[string]int

// numberAlike makes keys distinct: the second row with a key gets "#2", and so on.
func (last keyCounts) numberAlike(rows []keyed) {
	slices.SortStableFunc(rows, func(a, b keyed) int { return cmp.Compare(a.order, b.order) })
	for _, row := range rows {
		for base := *row.key; base != "" && last[*row.key] > 0; {
			last[base]++
			*row.key = fmt.Sprintf("%s#%d", base, last[base])
		}
		last[*row.key] = 1
	}
}
