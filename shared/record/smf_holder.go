package record

import (
	"regexp"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// An SMFHolder is a user's holding of one senior management function. Their
// statement of responsibilities is attached to it.
type SMFHolder struct {
	Meta
	UserID           uuid.UUID `json:"userId" label:"Holder" ref:"user"`
	Function         string    `json:"function" enum:"SMF1,SMF2,SMF3,SMF4,SMF5,SMF7,SMF9,SMF10,SMF11,SMF12,SMF13,SMF14,SMF16,SMF17,SMF18,SMF19,SMF20,SMF21,SMF22,SMF23,SMF24,SMF27,SMF29"`
	IRN              string    `json:"irn,omitzero" label:"IRN" maxLength:"20" doc:"The FCA's individual reference number." code:"0"`
	Responsibilities []string  `json:"responsibilities,omitempty" maxItems:"50" maxLength:"500" doc:"One to a line."`
	Statement        string    `json:"statement,omitzero" maxLength:"10000" doc:"A summary. Attach the statement of responsibilities itself."`
	ApprovedOn       day.Date  `json:"approvedOn,omitzero" past:"true"`
	StartedOn        day.Date  `json:"startedOn,omitzero"`
	EndedOn          day.Date  `json:"endedOn,omitzero"`
}

var functions = map[string]string{
	"SMF1": "Chief Executive", "SMF2": "Chief Finance", "SMF3": "Executive Director", "SMF4": "Chief Risk",
	"SMF5": "Head of Internal Audit", "SMF7": "Group Entity Senior Manager", "SMF9": "Chair",
	"SMF10": "Chair of the Risk Committee", "SMF11": "Chair of the Audit Committee",
	"SMF12": "Chair of the Remuneration Committee",
	"SMF13": "Chair of the Nomination Committee", "SMF14": "Senior Independent Director", "SMF16": "Compliance Oversight",
	"SMF17": "Money Laundering Reporting", "SMF18": "Other Overall Responsibility", "SMF19": "Head of Third Country Branch",
	"SMF20": "Chief Actuary", "SMF21": "EEA Branch Senior Manager", "SMF22": "Other Local Responsibility",
	"SMF23": "Chief Underwriting Officer", "SMF24": "Chief Operations", "SMF27": "Partner", "SMF29": "Limited Scope",
}

// The further states of a holding, which is otherwise [Active].
const (
	PendingApproval Status = "pending-approval"
	Approved        Status = "approved"
	Resigned        Status = "resigned"
	Withdrawn       Status = "withdrawn"
)

const smfFields = "irn responsibilities statement"

var holding = in(PendingApproval, Approved, Active)

// SMFHolders is the registry of senior managers.
var SMFHolders = declare[SMFHolder](Kind{
	Name: "smf-holder", Route: "smf-holders", Label: "SMF holder", Plural: "SMF holders",
	Group: FirmGroup, Readers: FirmWide, Grantees: officer,
	Statuses: in(PendingApproval, Approved, Active, Resigned, Withdrawn), Columns: names("function userId status startedOn"),
	Final: finalIn(Resigned, Withdrawn), Check: typed((*SMFHolder).check),
	Actions: []Action{
		{Verb: Create, Label: "New SMF holder", Done: "Proposed", By: admin, Makes: true, To: PendingApproval,
			Sets: names("userId function", smfFields), Do: do(propose)},
		{Verb: Update, Label: "Edit", Done: "Edited", By: admin, From: holding, Sets: names(smfFields)},
		attachable(admin, holding...),
		{Verb: "approve", Label: "Record approval", Done: "Approved by the FCA", By: admin, From: in(PendingApproval),
			To:   Approved,
			Sets: names("approvedOn irn"), Do: do(dated(func(h *SMFHolder) *day.Date { return &h.ApprovedOn }))},
		{Verb: "activate", Label: "Take up", Done: "Taken up", By: admin, From: in(Approved), To: Active,
			Sets: names("startedOn"), Do: do(dated(func(h *SMFHolder) *day.Date { return &h.StartedOn }))},
		{Verb: "resign", Label: "Resign", Done: "Resigned", By: admin, From: in(Active), To: Resigned,
			Sets: names("endedOn"), Takes: names("reason"), Do: do(dated(endedOn))},
		{Verb: "withdraw", Label: "Withdraw", Done: "Withdrawn", By: admin, From: in(Active), To: Withdrawn,
			Sets: names("endedOn"), Takes: names("reason"), Do: do(dated(endedOn))},
	},
})

// Title implements [Record].
func (h *SMFHolder) Title() string { return Label(h.Function) }

func endedOn(h *SMFHolder) *day.Date { return &h.EndedOn }

// dated makes a date default to today.
func dated(field func(*SMFHolder) *day.Date) func(*SMFHolder, *Change) error {
	return func(h *SMFHolder, c *Change) error {
		orElse(field(h), c.today())
		return nil
	}
}

func propose(h *SMFHolder, c *Change) error {
	user, err := Get[*User](c.Records, h.UserID)
	if err != nil {
		return err
	}
	if !staff.Has(user.Role) || user.Status == OffBoarded {
		return refusal.Field("userId", "A senior manager is one of the firm's own present staff.")
	}
	others, err := List[*SMFHolder](c.Records, uuid.Nil)
	for _, other := range others {
		if other.UserID == h.UserID && other.Function == h.Function && other.EndedOn == "" {
			return refusal.Field("function", "This user already holds %s.", h.Function)
		}
	}
	return err
}

var usualIRN = regexp.MustCompile(`^[A-Z]{3}[0-9]{5}$`)

func (h *SMFHolder) check() error {
	if h.EndedOn != "" && h.EndedOn < h.StartedOn {
		return refusal.Field("endedOn", "Ended on is before the function was taken up, on %s.", h.StartedOn.Long())
	}
	h.Warnings = nil
	if h.IRN != "" && !usualIRN.MatchString(h.IRN) {
		h.Warnings = []string{"An IRN is usually three letters and five digits. Check this one."}
	}
	return nil
}
