package checks

import (
	"crypto/sha256"
	"reflect"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// testedFields are those that a version keeps, by kind: whatever makes a claim, is
// in the outline, or is a time or a figure. Free text is what takes the memory.
var testedFields = func() map[*record.Kind][]*record.Field {
	byKind := map[*record.Kind][]*record.Field{}
	for _, kind := range record.AllKinds() {
		for _, f := range kind.Fields() {
			figure := slices.Contains([]record.Type{record.Instant, record.Number, record.Money, record.Flag}, f.Type)
			if f.Name != "updatedAt" && (figure || f.Claim != record.NoClaim || slices.Contains(kind.OutlineFields(), f)) {
				byKind[kind] = append(byKind[kind], f)
			}
		}
	}
	return byKind
}()

func sameToChecks(kind *record.Kind, a, b record.Record) bool {
	for range record.Differing(testedFields[kind], a, b) {
		return false
	}
	return true
}

// abridge returns the tested fields of a record, and what little else a check needs of its kind.
// It leaves out the id, which the record's stub has.
func abridge(kind *record.Kind, whole record.Record, in scratch) record.Record {
	short := in.blank(kind)
	record.Copy(testedFields[kind], short, whole)
	for _, f := range record.Unsupplied(whole) {
		record.MarkNotSupplied(short, f.Name)
	}
	switch short := short.(type) {
	case *record.ConductEvent:
		short.Detail = ""
	case *record.Breach:
		if short.Status == record.Resolved {
			keepPresence(short, whole, "rootCauses", "remediation")
		}
	case *record.Approval:
		keepPresence(short, whole, diligenceSections...)
	case *record.Rubric:
		short.Items = whole.(*record.Rubric).Items
	case *record.AnnualReview:
		for i, section := range whole.(*record.AnnualReview).Sections() {
			if short.Status == record.SignedOff {
				_ = short.Sections()[i].Set(abridgeSection(section.Input())) // Any plain text will go in.
			}
		}
	}
	return short
}

// A scratch has one record of each kind, for work that is done with it before the next is asked for.
type scratch map[*record.Kind]record.Record

func (s scratch) blank(kind *record.Kind) record.Record {
	r := s[kind]
	if r == nil {
		r = kind.New()
		s[kind] = r
	}
	reflect.ValueOf(r).Elem().SetZero()
	return r
}

// keepPresence keeps of some texts only that they say something.
func keepPresence(short, whole record.Record, fields ...string) {
	for _, name := range fields {
		if f := record.KindOf(whole).Field(name); cell.Fold(f.Of(whole).Input()) != "" {
			_ = f.Of(short).Set("given") // Any plain text will go in.
		}
	}
}

// digestOf stands for a text, whatever its case, spacing and punctuation.
func digestOf(text string) string {
	sum := sha256.Sum256([]byte(cell.Fold(text)))
	return uuid.UUID(sum[:16]).String()
}
