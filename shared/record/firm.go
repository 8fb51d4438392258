package record

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// A Firm is the principal itself, with its settings. Its id is the tenant's.
type Firm struct {
	Meta
	LegalName           string   `json:"legalName" maxLength:"200"`
	TradingName         string   `json:"tradingName,omitzero" maxLength:"200"`
	FRN                 string   `json:"frn" label:"FRN" pattern:"^[0-9]{6,7}$" patternDescription:"6 or 7 digits" code:"0"`
	CompanyNumber       string   `json:"companyNumber,omitzero" pattern:"^[A-Z0-9]{8}$" patternDescription:"8 capital letters or digits" code:"8"`
	RegisteredAddress   string   `json:"registeredAddress,omitzero" maxLength:"600"`
	BusinessAddress     string   `json:"businessAddress,omitzero" maxLength:"600"`
	RegulatedActivities []string `json:"regulatedActivities,omitempty" maxItems:"50" doc:"One to a line."`
	YearEnd             day.Date `json:"accountingReferenceDate,omitzero" doc:"The last day of any financial year." claim:"period"`
	SizeTier            string   `json:"sizeTier,omitzero" enum:"small-non-interconnected,small,medium,large"`
	SMCRTier            string   `json:"smcrTier,omitzero" label:"SM&CR tier" enum:"limited-scope,core,enhanced"`

	AuditorAccess         bool `json:"auditorAccess" label:"Auditors may sign in"`
	ARUsersNeedTOTP       bool `json:"arUsersNeedTotp" label:"AR users need an authenticator"`
	MaterialNoticeDays    int  `json:"materialNoticeDays" label:"Business days to notify, if material" minimum:"1" maximum:"30" doc:"Firm policy: the rule says immediately." claim:"period"`
	SignificantNoticeDays int  `json:"significantNoticeDays" label:"Business days to notify, if significant" minimum:"1" maximum:"30" doc:"Firm policy: the rule says immediately." claim:"period"`
	MIDueDays             int  `json:"miDueDays" label:"Days to make a return" minimum:"1" maximum:"120" doc:"From the end of the quarter." claim:"period"`
	ReplicaLockDays       int  `json:"replicaLockDays" label:"Days before a staff replica locks" minimum:"1" maximum:"365" doc:"If it has not synced." claim:"period"`

	Weights Weights `json:"weights" label:"Weight"`

	SecondSigner []string `json:"secondSigner,omitempty" label:"Takes two people" enum:"annual-review.sign-off,ar.terminate,breach.disclose,breach.notify-fca,person.erase-name,review.complete,tenant.set-weights,user.erase" doc:"While any does, so does changing this, and inviting or resetting an approver." since:"2"`
}

// NewFirm returns a firm with the default settings.
func NewFirm(legalName, frn string) *Firm {
	return &Firm{
		LegalName: legalName, FRN: frn, Weights: defaultWeights,
		MaterialNoticeDays: 5, SignificantNoticeDays: 1, MIDueDays: 30, ReplicaLockDays: 30,
	}
}

const firmFields = `legalName tradingName frn companyNumber registeredAddress businessAddress regulatedActivities
	accountingReferenceDate sizeTier smcrTier auditorAccess arUsersNeedTotp materialNoticeDays significantNoticeDays miDueDays replicaLockDays`

// The verbs that only a firm has.
const (
	Found      = "created"
	SetWeights = "set-weights"
)

// Firms has one record in each log.
var Firms = declare[Firm](Kind{
	Name: "tenant", Route: "firm", Label: "Firm", Plural: "Firm",
	Readers: FirmWide, Columns: names("legalName frn updatedAt"), Outline: names("accountingReferenceDate"),
	Tasks: tasks((*Firm).tasks),
	Actions: []Action{
		{Verb: Found, Label: "Create", Done: "Created", By: system, Makes: true, Indirect: true,
			Sets: names(firmFields, "weights")},
		{Verb: Update, Label: "Edit", Done: "Settings changed", By: admin, Sets: names(firmFields)},
		{Verb: SetWeights, Label: "Change risk weights", Done: "Risk weights changed", By: admin, Terminal: true,
			Sets: names("weights"), Takes: names("reason"), Do: do(setWeights)},
		{Verb: RequireSecondSigner, Label: "Second signer", Done: "Rule for a second signer changed", By: admin,
			Terminal: true, Since: SecondEdition, Sets: names("secondSigner"), Takes: names("reason"),
			Do: do(requireSecondSigner)},
	},
})

// Title implements [Record].
func (f *Firm) Title() string { return f.LegalName }

// ReturnDue returns the last day for an AR's return for the quarter.
func (f *Firm) ReturnDue(q day.Quarter) day.Date { return q.Last().AddDays(f.MIDueDays) }

func setWeights(f *Firm, c *Change) error {
	c.Facts.OldWeights, c.Facts.NewWeights = c.Before.(*Firm).Weights, f.Weights
	if sum := f.Weights.Sum(); sum != Whole {
		return refusal.Field("weights", "The weights sum to %s, and must sum to 100%%.", sum)
	}
	return nil
}

// tasks lists the yearly filings for the year that ended last. A firm that has never recorded
// one here may have filed it elsewhere, and so is told only until its day.
func (f *Firm) tasks(books Books, today day.Date) (owed []Task) {
	end := f.YearEndIn(today.Year())
	if end >= today {
		end = f.YearEndIn(today.Year() - 1)
	}
	if end == "" {
		return nil
	}
	for _, filing := range []struct {
		what string
		of   NoticeType
	}{{"Attest the ARs' details to the FCA", Attestation}, {"File REP025", REP025Notice}} {
		draft := &Notice{Type: filing.of, YearEnd: end}
		kept := hasAny(books, uuid.Nil, func(n *Notice) bool { return n.Type == filing.of })
		made := hasAny(books, uuid.Nil, func(n *Notice) bool { return n.Type == filing.of && n.YearEnd == end })
		inCalendar := filing.of == REP025Notice && hasAny(books, uuid.Nil, func(i *CalendarItem) bool {
			return i.Duty == REP025 && i.Deadline > end
		})
		if !made && !inCalendar && (kept || today <= draft.DueOn()) {
			owed = append(owed, Task{Deadline{filing.what, draft.DueOn()}, draft})
		}
	}
	return owed
}
