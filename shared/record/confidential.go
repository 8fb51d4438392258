package record

import (
	"cmp"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

// Confidence lets a record be about an AR that must not see it. An AR's trail holds every
// entry that bears its arId, with no gaps, so such a record has none, and names its AR
// in aboutAr instead. That is fixed when the record is made.
type Confidence struct {
	Confidential bool      `json:"confidential,omitzero" doc:"The AR can never see it, and it moves no risk score." since:"2"`
	AboutAR      uuid.UUID `json:"aboutAr,omitzero" label:"About" ref:"ar" doc:"The AR of a confidential record, in place of arId." since:"2"`
}

const confidenceFields = "confidential aboutAr"

func (c *Confidence) confidence() *Confidence { return c }

// confidenceOf returns nil if r's kind cannot be confidential.
func confidenceOf(r Record) *Confidence {
	if holder, ok := r.(interface{ confidence() *Confidence }); ok {
		return holder.confidence()
	}
	return nil
}

// IsConfidential reports whether r is about an AR that cannot see it.
func IsConfidential(r Record) bool {
	c := confidenceOf(r)
	return c != nil && c.AboutAR != uuid.Nil && r.Base().ARID == uuid.Nil
}

// About returns the AR that a record concerns, whether or not the AR can see it. Compare [Owner].
func About(r Record) uuid.UUID {
	if IsConfidential(r) {
		return confidenceOf(r).AboutAR
	}
	return Owner(r)
}

// conceal takes a new record out of its AR's trail, if the caller asked for that in either way.
func conceal(r Record, by Actor) error {
	c, meta := confidenceOf(r), r.Base()
	switch {
	case c == nil || !c.Confidential && c.AboutAR == uuid.Nil:
		return nil
	case by.Role == ARUser:
		return refusal.New(refusal.Forbidden, "Only the firm's staff make confidential records.")
	case c.AboutAR != uuid.Nil && meta.ARID != uuid.Nil:
		return refusal.Field("aboutAr", "Give arId for a record that the AR can see, or aboutAr for one that it cannot.")
	}
	c.Confidential, c.AboutAR, meta.ARID = true, cmp.Or(c.AboutAR, meta.ARID), uuid.Nil
	return nil
}

// fileWith gives a new record the AR of the one that it names. It is confidential if
// that one is, since even the name of a confidential record could tip the AR off.
func fileWith(r, named Record) error {
	meta, c, ar := r.Base(), confidenceOf(r), About(named)
	if stated := About(r); stated != uuid.Nil && stated != ar {
		return refusal.Field("arId", "The %s that this follows from is not about that AR.", KindOf(named).Noun())
	}
	hidden := c.Confidential || IsConfidential(named) || !KindOf(named).Readers.Has(ARUser)
	if hidden && ar != uuid.Nil {
		*c, meta.ARID = Confidence{true, ar}, uuid.Nil
	} else {
		*c, meta.ARID = Confidence{}, ar
	}
	return nil
}

// AnyKind is the [Field.Ref] of a field that may name a record of any kind.
const AnyKind = "any"

// A Subject names a record of any kind.
type Subject struct {
	SubjectType string    `json:"subjectType,omitzero" label:"Kind of record" maxLength:"40" doc:"Such as breach or review."`
	SubjectID   uuid.UUID `json:"subjectId,omitzero" label:"Record" ref:"any"`
}

// SubjectOf returns the name of r.
func SubjectOf(r Record) Subject { return Subject{KindOf(r).Name, r.Base().ID} }

// get returns the record, as the actor may see it.
func (s Subject) get(c *Change) (Record, error) {
	kind := Lookup(s.SubjectType)
	switch {
	case kind == nil || kind.Name != s.SubjectType || kind.Group == IntakeGroup:
		return nil, refusal.Field("subjectType", "%.60q is not a kind of record. Give one such as breach or review.",
			s.SubjectType)
	case !kind.Readers.Has(c.Actor.Role):
		return nil, refusal.New(refusal.NotFound, "There is no such %s.", kind.Noun())
	}
	return c.Records.Get(kind, s.SubjectID)
}
