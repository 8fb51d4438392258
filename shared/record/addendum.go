package record

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

// An Addendum is something said about another record, on the day that it was said.
// It never changes that record, and no check reads it as if it had been there in time.
type Addendum struct {
	Meta
	Subject
	Type AddendumType `json:"type,omitzero" enum:"addition,correction,comment,reason-for-going-on" doc:"An addition, if left out."`
	Text string       `json:"text" maxLength:"10000"`
	Confidence
	AuthorID uuid.UUID `json:"authorId,omitzero" label:"Written by" ref:"user" readOnly:"true"`
	FromAR   bool      `json:"fromAr,omitzero" label:"From the AR" readOnly:"true"`
}

// AddendumType is what an addendum is for.
type AddendumType string

// The types that rules refer to.
const (
	Addition AddendumType = "addition"
	// ReasonForGoingOn says why a write was made in spite of what it was shown to raise.
	ReasonForGoingOn AddendumType = "reason-for-going-on"
)

const addendumFields = "subjectType subjectId text"

// Addenda are what has been added to records, locked or not.
var Addenda = declare[Addendum](Kind{
	Name: "addendum", Route: "addenda", Label: "Addendum", Plural: "Addenda", Since: SecondEdition,
	OfAR: true, OrFirm: true, Readers: everyone, Managed: true,
	Columns:  names("subjectId arId type createdAt"),
	Outline:  names("subjectType authorId fromAr"),
	Final:    func(Record) bool { return true },
	KeptWith: typed(func(a *Addendum) Subject { return a.Subject }),
	Actions: []Action{
		{Verb: Create, Label: "New addendum", Done: "Added", By: staff, Makes: true,
			Sets: names(addendumFields, "type", confidenceFields), Needs: names(addendumFields), Do: do(fileAddendum)},
		{Verb: Create, Label: "Add to this", Done: "Added", By: arUser, Makes: true,
			Sets: names(addendumFields), Needs: names(addendumFields), Do: do(fileAddendum)},
		byItsAuthor(attachable(Roles{Admin, Officer, ARUser})),
	},
})

// Title implements [Record].
func (a *Addendum) Title() string { return Label(a.Type) + ", " + a.CreatedAt.Date().Long() }

func fileAddendum(a *Addendum, c *Change) error {
	orElse(&a.Type, Addition)
	a.AuthorID, a.FromAR = c.Actor.ID, c.Actor.Role == ARUser
	subject, err := a.get(c)
	if err != nil {
		return err
	}
	if KindOf(subject) == KindOf(a) {
		return refusal.Field("subjectType", "Add to the record itself, not to one of its addenda.")
	}
	return fileWith(a, subject)
}

// byItsAuthor keeps anyone else from putting a file under an addendum's name.
func byItsAuthor(action Action) Action {
	attach := action.Do
	action.Do = func(r Record, c *Change) error {
		if r.(*Addendum).AuthorID != c.Actor.ID {
			return refusal.New(refusal.Forbidden, "Only its author can attach a file to an addendum. Write one of your own.")
		}
		return attach(r, c)
	}
	return action
}
