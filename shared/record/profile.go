package record

import (
	"strings"
	"time"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// A Profile is a user's name and contact details, or a [Person]'s name: all of anyone that the
// log holds of its own accord, and so all that an erasure must remove.
type Profile struct {
	Meta
	Name     string `json:"name" maxLength:"200"`
	Email    string `json:"email" maxLength:"254" pattern:"^[^@\\s<>(),;:\"]+@[^@\\s<>(),;:\"]+$" patternDescription:"an email address"`
	Phone    string `json:"phone,omitzero" maxLength:"40"`
	JobTitle string `json:"jobTitle,omitzero" maxLength:"200"`
	Erased   bool   `json:"erased,omitzero" readOnly:"true"`
}

// ErasedUser is the name of a user whose profile is gone.
const ErasedUser = "Erased user"

// Profiles are who the users are.
var Profiles = declare[Profile](Kind{
	Name: evidence.SubjectProfile, Route: "profiles", Label: "Profile", Plural: "Profiles",
	Readers: FirmWide, Columns: names("name email jobTitle"),
	Final: typed(func(p *Profile) bool { return p.Erased }), Check: typed((*Profile).check),
	Actions: []Action{
		{Verb: Create, Label: "Create", Done: "Created", By: Roles{Admin, System}, Makes: true, Indirect: true,
			Sets: names("name email phone jobTitle")},
		{Verb: Update, Label: "Edit the profile", Done: "Edited", By: admin, Sets: names("name phone jobTitle"),
			Unless: unless(erased)},
		{Verb: Update, Label: "Edit the profile", Done: "Edited", By: Roles{Officer, ARUser}, Own: true,
			Sets: names("name phone jobTitle")},
		{Verb: nameVerb, Label: "Name a person", Done: "Name kept", By: system, Makes: true, Indirect: true,
			Since: SecondEdition, Sets: names("name")},
		{Verb: renameVerb, Label: "Rename a person", Done: "Name changed", By: system, Indirect: true,
			Since: SecondEdition, Sets: names("name"), Unless: unless(erased)},
		{Verb: Erase, Label: "Erase personal data", Done: "Personal data erased", By: Roles{Admin, System},
			Terminal: true, event: evidence.ActionErase,
			Unless: unless(erased), Do: do(erase)},
	},
})

// Title implements [Record].
func (p *Profile) Title() string { return p.Name }

func (p *Profile) check() error {
	p.Email = strings.ToLower(p.Email)
	return nil
}

func erased(p *Profile, _ time.Time) string {
	if p.Erased {
		return "This user's personal data has been erased."
	}
	return ""
}

func erase(p *Profile, c *Change) error {
	user, err := Get[*User](c.Records, p.ID)
	if err != nil {
		return err
	}
	if user.Status != OffBoarded {
		return refusal.New(refusal.IllegalTransition, "Only an off-boarded user can be erased. Off-board this user first.")
	}
	*p = Profile{Meta: p.Meta, Name: ErasedUser, Erased: true}
	return nil
}
