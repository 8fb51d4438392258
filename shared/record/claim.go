package record

// A Claim is what a field's value asserts, which decides how a reviewer's checks judge it.
type Claim string

// The claims, as a field's claim tag gives them.
const (
	// NoClaim is a field that no check rests on.
	NoClaim Claim = ""
	// InForce holds for a period, such as an AR's type. It is judged as it stood at the time.
	InForce Claim = "period"
	// PastFact says what happened, such as a breach's severity. It is judged as it
	// stands, and again with each earlier value put back.
	PastFact Claim = "fact"
	// DatedAct is a past fact that dates something the firm did, and so should be entered promptly.
	DatedAct Claim = "act"
)

// Amended returns the fields whose past facts were set in before, and are changed or cleared in after.
func Amended(before, after Record) (fields []*Field) {
	for _, f := range KindOf(before).fields {
		if f.StatesFact(before) && !f.Of(before).Equal(f.Of(after)) {
			fields = append(fields, f)
		}
	}
	return fields
}

// StatesFact reports whether the field holds a past fact in r, rather than nothing or a plan.
func (f *Field) StatesFact(r Record) bool {
	if f.Claim != PastFact && f.Claim != DatedAct {
		return false
	}
	planned := f.plannedIn != "" && f.plannedIn == r.Base().Status
	return !planned && !f.Of(r).IsBlank()
}

// amendable makes an edit take a reason, which the window asks for when it amends a past fact.
var amendable = names("reason")
