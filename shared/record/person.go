package record

import (
	"cmp"
	"fmt"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// A Person is one role that somebody holds at an AR.
//
// Only a profile can be erased from a firm's log, so the server moves the name to
// a [Profile] with the same id. [AddNames] puts it back for a reader.
type Person struct {
	Meta
	Name       string   `json:"name,omitzero" doc:"It is kept in the profile with the same id, so that it can be erased." aka:"person,full name,individual,adviser,adviser name,individual name,advisor,advisor name,approved person"`
	Function   string   `json:"function" doc:"Such as CF1 Director, or Mortgage adviser." aka:"role,controlled function,position,job title,cf,smf,senior management function"`
	IRN        string   `json:"irn,omitzero" label:"IRN" maxLength:"20" doc:"The FCA's individual reference number." code:"0" aka:"individual reference number,fca irn,individual ref"`
	NoApproval bool     `json:"needsNoApproval,omitzero" label:"The role needs no FCA approval" claim:"fact"`
	ApprovedOn day.Date `json:"approvedOn,omitzero" label:"FCA approved on" past:"true" aka:"approved on,fca approval date,approval date,fca approved,date approved,approved" claim:"act"`
	StartedOn  day.Date `json:"startedOn" aka:"started,start date,date started,joined,date joined,joining date" claim:"fact"`
	CeasedOn   day.Date `json:"ceasedOn,omitzero" past:"true" aka:"ceased,left,leaving date,date left,end date,leave date,date ceased,ceased date" claim:"act"`
	FCAToldOn  day.Date `json:"fcaToldOn,omitzero" label:"FCA told of ceasing on" past:"true" aka:"form c,form c sent,fca told,fca notified,form c submitted,form c date" claim:"act"`
	AssessedOn day.Date `json:"assessedOn,omitzero" label:"Last assessed on" past:"true" doc:"For fitness and competence." aka:"last assessed,assessment date,last assessment,last f&p assessment,f&p date" claim:"period"`
	Fitness    string   `json:"fitness,omitzero" enum:"fit-and-proper,concerns,not-fit" aka:"fit and proper,fitness and propriety,f&p,fit & proper,f&p outcome" claim:"period"`
	Competence string   `json:"competence,omitzero" enum:"competent,under-supervision,not-competent" aka:"competency,competent status,competent,cas status" claim:"period"`
	Erased     bool     `json:"nameErased,omitzero" readOnly:"true"`
}

// The FCA is told that an approved person has ceased within CeasingNoticeBusinessDays.
// AssessmentMonths is how often a person is assessed, which no rule here sets.
const (
	CeasingNoticeBusinessDays = 10
	AssessmentMonths          = 12
)

// The server's own actions on a person's profile.
const (
	nameVerb   = "name-person"
	renameVerb = "rename-person"
	// StandIn makes an account that nobody can use, and then erases the profile with its id.
	// A program of the first edition takes an erasure with no such account for a bypassed control.
	StandIn = "stand-in"
)

const personFields = "name function irn needsNoApproval approvedOn startedOn ceasedOn fcaToldOn assessedOn fitness competence"

// People are those who work at ARs.
var People = declare[Person](Kind{
	Name: "person", Route: "people", Label: "Person", Plural: "People", Since: SecondEdition,
	OfAR: true, Group: NetworkGroup, Tab: AppointmentTab, Readers: FirmWide, Grantees: officer,
	Columns: names("name arId function startedOn"),
	Outline: names("nameErased needsNoApproval approvedOn ceasedOn fcaToldOn assessedOn"),
	Final:   func(Record) bool { return true }, KeptWith: itsAR,
	Check: typed((*Person).check), Due: due((*Person).due), Identity: typed((*Person).identity),
	DueFrom: names("startedOn"), DueUntil: "assessedOn fcaToldOn",
	Actions: []Action{
		{Verb: Create, Label: "New person", Done: "Recorded", By: staff, Makes: true,
			Sets: names("arId", personFields), Needs: names("name"), Do: do(takeName), Then: keepName},
		{Verb: Import, Label: "Import", Done: "Imported", By: admin, Makes: true, Indirect: true,
			Do: do(takeName), Then: keepName},
		{Verb: Update, Label: "Edit", Done: "Edited", By: staff,
			Sets: names(personFields), Takes: amendable, Do: do(takeName), Then: keepName},
		attachable(staff),
		{Verb: "erase-name", Label: "Erase the name", Done: "Name erased", By: admin, Terminal: true,
			Unless: unless(nameIsNeeded), Do: do(eraseName), Then: standIn},
	},
})

// Title implements [Record].
func (p *Person) Title() string {
	if p.Erased {
		return "Erased person"
	}
	return cmp.Or(p.Name, p.Function)
}

// NoticeDue returns the last day for telling the FCA that an approved person has ceased, or the empty date.
func (p *Person) NoticeDue(businessDays int) day.Date {
	if p.ApprovedOn == "" || p.CeasedOn.Check() != nil {
		return ""
	}
	return p.CeasedOn.AddBusinessDays(businessDays)
}

// AddNames gives each person among the records the name in their profile.
func AddNames(s Source, records ...Record) error {
	for _, r := range records {
		if p, ok := r.(*Person); ok && p.Name == "" && !p.Erased {
			profile, err := Get[*Profile](s, p.ID)
			if err == nil {
				p.Name = profile.Name
			} else if refusal.Of(err).Code != refusal.NotFound {
				return err
			}
		}
	}
	return nil
}

func (p *Person) identity() string {
	return fmt.Sprint(p.ARID, "|", cmp.Or(p.IRN, cell.Fold(p.Name)), "|", cell.Fold(p.Function), "|", p.StartedOn)
}

func (p *Person) check() error {
	if p.FCAToldOn != "" && p.CeasedOn == "" {
		return refusal.Field("ceasedOn", "Give the day on which they ceased, if the FCA was told of it.")
	}
	return inSequence(p, "startedOn", "ceasedOn")
}

func (p *Person) due(books Books) Deadline {
	switch {
	case p.CeasedOn != "" && p.FCAToldOn == "":
		return Deadline{"Tell the FCA that the person has ceased", p.NoticeDue(CeasingNoticeBusinessDays)}
	case p.CeasedOn != "" || p.StartedOn.Check() != nil || !isSupervised(books, p.ARID):
		return Deadline{}
	}
	return Deadline{"Assess fitness and competence (firm policy)", max(p.StartedOn, p.AssessedOn).AddMonths(AssessmentMonths)}
}

// takeName moves the name out of the record. An import's dry run and an intake write to no firm's log, and keep it.
func takeName(p *Person, c *Change) error {
	if p.Erased && p.Name != "" {
		return refusal.Field("name", "This person's name has been erased, and cannot be put back.")
	}
	if c.Records != nil {
		c.name, p.Name = p.Name, ""
	}
	return nil
}

func keepName(r Record, c *Change) (*Action, Record, error) {
	if c.name == "" {
		return nil, nil, nil
	}
	named := &Profile{Meta: Meta{ID: r.Base().ID}, Name: c.name}
	switch kept, err := Get[*Profile](c.Records, named.ID); {
	case c.Before == nil || refusal.Of(err).Code == refusal.NotFound:
		return Profiles.Action(nameVerb), named, nil
	case err != nil || kept.Name == named.Name:
		return nil, nil, err
	}
	return Profiles.Action(renameVerb), named, nil
}

func nameIsNeeded(p *Person, _ time.Time) string {
	switch {
	case p.Erased:
		return "This person's name has been erased."
	case p.CeasedOn == "":
		return "Only the name of a person who has ceased can be erased."
	}
	return ""
}

func eraseName(p *Person, _ *Change) error {
	p.Name, p.Erased = "", true
	return nil
}

func standIn(r Record, c *Change) (*Action, Record, error) {
	// A person who was imported with no name has no profile.
	if _, err := Get[*Profile](c.Records, r.Base().ID); refusal.Of(err).Code == refusal.NotFound {
		return nil, nil, nil
	}
	return Users.Action(StandIn), StandInFor(r.Base().ID), nil
}

// StandInFor returns the account that [StandIn] makes for a person.
func StandInFor(person uuid.UUID) *User { return &User{Meta: Meta{ID: person}, Role: ARUser} }

func eraseProfile(r Record, _ *Change) (*Action, Record, error) {
	return Lookup("profile").Action(Erase), &Profile{Meta: Meta{ID: r.Base().ID}}, nil
}
