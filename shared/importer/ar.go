package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/internal/sheet"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// An arIndex holds the firm's ARs under the key of each id, FRN and name. It is
// nil in a dry run.
type arIndex map[string][]*record.AR

func indexARs(register []*record.AR) arIndex {
	if register == nil {
		return nil
	}
	index := arIndex{}
	for _, ar := range register {
		for _, text := range []string{ar.ID.String(), ar.FRN, ar.LegalName, ar.TradingName} {
			if key := NameKey(text); key != "" && !slices.Contains(index[key], ar) {
				index[key] = append(index[key], ar)
			}
		}
	}
	return index
}

// NameKey is the same for the spellings of one firm's name or number.
func NameKey(text string) string {
	if code, err := cell.Code(text, 0); err == nil {
		text = code
	}
	key := cell.Fold(strings.ReplaceAll(text, "&", "and"))
	if name, ok := strings.CutSuffix(key, "limited"); ok {
		return name + "ltd"
	}
	return key
}

// setAR finds the one AR that fits both the AR's cell and the FRN's.
func (d *draft) setAR(index arIndex) {
	name, frn := d.reference(arID), d.reference(arFRN.Name)
	d.AR = cmp.Or(name, frn)
	field := arID
	if name == "" && d.file.column(arFRN.Name) >= 0 && (frn != "" || d.file.column(arID) < 0) {
		field = arFRN.Name
	}
	switch {
	case d.AR == "" && d.file.Kind.OfAR:
		d.fault(field, "AR is required")
	case d.AR == "":
		return
	case index == nil:
		// The rules need an AR, and repeats are found by it, so a stand-in does for now.
		d.Record.Base().ARID = uuid.NewSHA1(uuid.Nil, []byte(NameKey(name)+"|"+NameKey(frn)))
	default:
		if ar, err := index.find(name, frn); err != nil {
			d.fault(field, err.Error())
		} else {
			d.Record.Base().ARID, d.AR = ar.ID, ar.LegalName
		}
	}
	// Whatever was wrong with the AR has now been said.
	d.faulty = append(d.faulty, arID)
}

func (d *draft) reference(field string) string {
	if text := d.text(field); !cell.Blank(text) {
		return text
	}
	return ""
}

func (index arIndex) find(name, frn string) (*record.AR, error) {
	given := cmp.Or(name, frn)
	found := index[NameKey(given)]
	if len(found) == 0 {
		return nil, fmt.Errorf("%.60q is not the name, FRN or id of an AR on the register; correct it, or add the AR first", given)
	}
	if frn != "" {
		key := NameKey(frn)
		found = slices.DeleteFunc(slices.Clone(found), func(ar *record.AR) bool { return ar.FRN != key })
	}
	switch len(found) {
	case 0:
		return nil, fmt.Errorf("%.60q does not have the FRN %.60q on the register; correct one of the two", given, frn)
	case 1:
		return found[0], nil
	}
	choices := make([]string, len(found))
	for i, ar := range found {
		choices[i] = fmt.Sprintf("%.60q (%s, FRN %s, id %s)", ar.LegalName, ar.Status, cmp.Or(ar.FRN, "unknown"), ar.ID)
	}
	return nil, fmt.Errorf("%.60q fits %d ARs; write the FRN or id of one: %s", given, len(found), sheet.FirstFew(choices))
}
