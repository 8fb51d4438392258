package record

import (
	"github.com/google/uuid"
)

// A Risk is a line of the firm's own risk register. An AR's score is a [RiskScore].
type Risk struct {
	Meta
	Heading     string      `json:"title" maxLength:"200"`
	Description string      `json:"description,omitzero" maxLength:"10000"`
	Likelihood  int         `json:"likelihood" minimum:"1" maximum:"5" doc:"From 1, rare, to 5, almost certain."`
	Impact      int         `json:"impact" minimum:"1" maximum:"5" doc:"From 1, slight, to 5, severe."`
	OwnerID     uuid.UUID   `json:"ownerId,omitzero" label:"Owner" ref:"user" doc:"You, if left out."`
	Treatment   string      `json:"treatment,omitzero" maxLength:"10000" doc:"What the firm is doing about it."`
	BreachIDs   []uuid.UUID `json:"breachIds,omitempty" label:"Linked breaches" ref:"breach"`
}

const riskFields = "title description likelihood impact ownerId treatment breachIds"

// Risks is the risk register.
var Risks = declare[Risk](Kind{
	Name: "risk", Route: "risks", Label: "Risk", Plural: "Risks",
	Group: FirmGroup, Readers: FirmWide, Grantees: officer, Managed: true,
	Statuses: in(Open, Closed),
	Columns:  names("title likelihood impact ownerId status"),
	Final:    finalIn(Closed),
	Actions: []Action{
		{Verb: Create, Label: "New risk", Done: "Added to the register", By: staff, Makes: true, To: Open,
			Sets: names(riskFields), Do: assignOwner},
		{Verb: Update, Label: "Edit", Done: "Edited", By: staff, From: in(Open), Sets: names(riskFields), Do: assignOwner},
		attachable(staff, Open),
		{Verb: "close", Label: "Close", Done: "Closed", By: staff, From: in(Open), To: Closed, Takes: names("reason"),
			Needs: names("reason")},
	},
})

// Title implements [Record].
func (r *Risk) Title() string { return r.Heading }

// Rating is likelihood times impact, from 1 to 25.
func (r *Risk) Rating() int { return r.Likelihood * r.Impact }
