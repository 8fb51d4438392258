package record

import (
	"cmp"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// A Control is something that the firm does to hold its risks down. Its earlier tests are in the log.
type Control struct {
	Meta
	Heading      string      `json:"title" maxLength:"200"`
	Description  string      `json:"description,omitzero" maxLength:"10000"`
	OwnerID      uuid.UUID   `json:"ownerId,omitzero" label:"Owner" ref:"user" doc:"You, if left out."`
	RiskIDs      []uuid.UUID `json:"riskIds,omitempty" label:"Linked risks" ref:"risk"`
	LastTestedOn day.Date    `json:"lastTestedOn,omitzero" label:"Last tested" past:"true"`
	Result       string      `json:"result,omitzero" enum:"effective,partly-effective,ineffective"`
	TestNotes    string      `json:"testNotes,omitzero" maxLength:"10000"`
}

const controlFields = "title description ownerId riskIds"

// Controls are the firm's controls.
var Controls = declare[Control](Kind{
	Name: "control", Route: "controls", Label: "Control", Plural: "Controls",
	Group: FirmGroup, Readers: FirmWide, Grantees: officer, Managed: true,
	Statuses: in(Active, Retired),
	Columns:  names("title ownerId lastTestedOn result status"),
	Outline:  names("riskIds createdAt"),
	Final:    finalIn(Retired), Due: due((*Control).due),
	Actions: []Action{
		{Verb: Create, Label: "New control", Done: "Added", By: staff, Makes: true, To: Active,
			Sets: names(controlFields), Do: assignOwner},
		{Verb: Update, Label: "Edit", Done: "Edited", By: staff, From: in(Active), Sets: names(controlFields), Do: assignOwner},
		{Verb: "test", Label: "Record a test", Done: "Tested", By: staff, From: in(Active),
			Sets: names("lastTestedOn result testNotes"), Needs: names("lastTestedOn result"), Do: do(recordTest)},
		attachable(staff, Active),
		{Verb: "retire", Label: "Retire", Done: "Retired", By: staff, From: in(Active), To: Retired, Takes: names("reason")},
	},
})

// Title implements [Record].
func (c *Control) Title() string { return c.Heading }

func (c *Control) due(Books) Deadline {
	since := cmp.Or(c.LastTestedOn, c.CreatedAt.Date())
	if c.Status != Active || since == "" {
		return Deadline{}
	}
	return Deadline{"Yearly test", since.AddMonths(12)}
}

func recordTest(control *Control, c *Change) error {
	if last := c.Before.(*Control).LastTestedOn; control.LastTestedOn < last {
		return refusal.Field("lastTestedOn", "A later test is already recorded, on %s.", last.Long())
	}
	return nil
}
