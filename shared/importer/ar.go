package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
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

// An arCells is how a row names its AR.
type arCells struct{ name, frn, appointedOn string }

// An arMatch is the ARs that fit, and why that is not one.
type arMatch struct {
	ars []*record.AR
	err error
}

// setAR finds the one AR that fits the AR's cell and the FRN's.
func (r *reader) setAR(d *draft) {
	cells := arCells{cell.Unescape(d.reference(arID)), d.reference(arFRN.Name), d.reference(arAppointed.Name)}
	d.AR = cmp.Or(cells.name, cells.frn)
	field := arID
	if cells.name == "" && r.column(arFRN.Name) >= 0 && (cells.frn != "" || r.column(arID) < 0) {
		field = arFRN.Name
	}
	switch {
	case d.AR == "" && r.Kind.OrFirm && r.ours && d.text(arID) != record.NotSupplied:
		return // In our own list, that makes it the firm's own. In another, it may be an oversight.
	case d.AR == "" && isFirmsOwn(d.Record):
		return
	case d.AR == "" && r.Kind.OrFirm && r.lenient:
		d.unsupplied = append(d.unsupplied, r.Kind.Field(arID))
		return
	case d.AR == "" && (isTyped(r.Kind) || r.Kind == record.ActionItems):
		// The kind's own rules refuse a type that needs an AR.
		r.assume("Rows with no AR, taken as the firm's own", d.Line, "")
		return
	case d.AR == "" && r.Kind.OfAR:
		d.fault(field, "AR is required")
	case d.AR == "":
		return
	default:
		match, seen := r.matches[cells]
		if !seen {
			match = r.findAR(cells)
			r.matches[cells] = match
		}
		r.useAR(d, field, match)
	}
	// Whatever was wrong with the AR has now been said.
	d.faulty = append(d.faulty, arID)
}

func (r *reader) useAR(d *draft, field string, match arMatch) {
	if match.err != nil && r.lenient {
		if ar := appointmentOn(dayOf(d.Record), match.ars); ar != nil {
			r.assume("ARs that were appointed more than once, told apart by the row's date", d.Line, "")
			match = arMatch{ars: []*record.AR{ar}}
		}
	}
	if match.err != nil {
		d.fault(field, match.err.Error())
		r.unknownAR(d.AR, match.ars)
		return
	}
	d.Record.Base().ARID, d.AR = match.ars[0].ID, match.ars[0].LegalName
}

func (d *draft) reference(field string) string {
	if text := d.text(field); !cell.Blank(text) {
		return text
	}
	return ""
}

func (r *reader) findAR(cells arCells) arMatch {
	given := cmp.Or(cells.name, cells.frn)
	if NameKey(given) == "" {
		given = cmp.Or(cells.frn, given)
	}
	if r.ars == nil {
		// The rules need an AR, and repeats are found by it, so a stand-in does for now.
		id := uuid.NewSHA1(uuid.Nil, []byte(NameKey(cells.name)+"|"+NameKey(cells.frn)+"|"+cells.appointedOn))
		return arMatch{ars: []*record.AR{{Meta: record.Meta{ID: id}, LegalName: given}}}
	}
	if meant, mapped := r.names[NameKey(given)]; mapped {
		given, cells.frn = meant, ""
	}
	found := slices.Clone(r.ars[NameKey(given)])
	if len(found) == 0 {
		return arMatch{err: fmt.Errorf("%.60q is not the name, FRN or id of an AR on the register; correct it, or "+
			"add the AR first", given)}
	}
	if cells.frn != "" {
		key := NameKey(cells.frn)
		found = slices.DeleteFunc(found, func(ar *record.AR) bool { return ar.FRN != key })
	}
	if len(found) > 1 {
		found = narrowTo(cells.appointedOn, found)
	}
	switch len(found) {
	case 0:
		return arMatch{err: fmt.Errorf("%.60q does not have the FRN %.60q on the register; correct one of the two",
			given, cells.frn)}
	case 1:
		return arMatch{ars: found}
	}
	choices := make([]string, len(found))
	for i, ar := range found {
		choices[i] = fmt.Sprintf("%.60q (%s, FRN %s, id %s)", ar.LegalName, ar.Status, cmp.Or(ar.FRN, "unknown"), ar.ID)
	}
	return arMatch{found, fmt.Errorf("%.60q fits %d ARs; write the FRN or id of one: %s", given, len(found),
		sheet.FirstFew(choices))}
}
