package record

import (
	"cmp"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
)

// A ConductEvent is a complaint, or a piece of routine supervision.
type ConductEvent struct {
	Meta
	Type            string      `json:"type" enum:"complaint,training,supervision-meeting,attestation,other" aka:"event type,event,category" claim:"fact"`
	OccurredAt      Time        `json:"occurredAt" label:"Occurred" past:"true" doc:"For a complaint, when it was received." aka:"date,occurred on,received,date received,received on,received date,complaint date,date of complaint,complaint received" claim:"act"`
	Detail          string      `json:"detail" maxLength:"10000" aka:"details,description,notes,summary,complaint,complaint details,complaint summary,nature of complaint"`
	Outcome         string      `json:"outcome,omitzero" enum:"upheld,partly-upheld,not-upheld,withdrawn" aka:"decision,complaint outcome" claim:"fact" only:"complaint"`
	AcknowledgedOn  day.Date    `json:"acknowledgedOn,omitzero" past:"true" aka:"acknowledged,date acknowledged,acknowledgement sent" claim:"act" since:"2" only:"complaint"`
	FinalResponseOn day.Date    `json:"finalResponseOn,omitzero" past:"true" aka:"final response,final response date,final response sent,date of final response,frl,frl date" claim:"act" only:"complaint"`
	DelayLetterOn   day.Date    `json:"delayLetterOn,omitzero" past:"true" aka:"delay letter,holding letter" claim:"act" only:"complaint"`
	SettledOn       day.Date    `json:"settledOn,omitzero" past:"true" doc:"When the customer accepted that the complaint was resolved." claim:"act" since:"2" only:"complaint"`
	SummarySentOn   day.Date    `json:"summarySentOn,omitzero" past:"true" doc:"For a complaint settled by the third business day." claim:"act" since:"2" only:"complaint"`
	ClosedOn        day.Date    `json:"closedOn,omitzero" past:"true" doc:"For a complaint that ended with no final response, as when it is withdrawn." claim:"act" since:"2" only:"complaint"`
	PauseGround     PauseGround `json:"pauseGround,omitzero" label:"Ground for a pause" enum:"motor-discretionary-commission,motor-other-commission,motor-leasing,other-ground" doc:"Only a motor finance ground stops the clock." claim:"fact" since:"2" only:"complaint"`
	PausedFrom      day.Date    `json:"pausedFrom,omitzero" doc:"The start of the FCA's pause, if left out." claim:"fact" since:"2" only:"complaint"`
	PausedTo        day.Date    `json:"pausedTo,omitzero" doc:"The end of the FCA's pause, if left out." claim:"fact" since:"2" only:"complaint"`
	PausedReason    string      `json:"pausedReason,omitzero" label:"Why the clock was paused" maxLength:"2000" claim:"fact" only:"complaint"`
	RedressPence    *Pence      `json:"redressPence,omitzero" label:"Redress" aka:"redress paid,compensation" since:"2" only:"complaint"`
	ReferredOn      day.Date    `json:"referredOn,omitzero" label:"Referred to the Ombudsman on" past:"true" aka:"fos referral,referred to fos,fos referral date" since:"2" only:"complaint"`
	RootCause       string      `json:"rootCause,omitzero" maxLength:"2000" since:"2" only:"complaint"`
}

const (
	complaintFields = `outcome finalResponseOn delayLetterOn settledOn summarySentOn closedOn
		pauseGround pausedFrom pausedTo pausedReason`
	conductFields = "type occurredAt detail acknowledgedOn redressPence referredOn rootCause " + complaintFields
)

// ConductEvents are complaints, training, meetings and attestations.
var ConductEvents = declare[ConductEvent](Kind{
	Name: "conduct-event", Route: "conduct-events", Label: "Conduct event", Plural: "Conduct events", OfAR: true,
	Group: NetworkGroup, Readers: everyone, Grantees: Roles{Officer, ARUser},
	Columns: names("arId type occurredAt detail"),
	Outline: names(complaintFields, "acknowledgedOn"),
	Final:   typed(func(e *ConductEvent) bool { return e.Type != Complaint || e.FinalResponseOn != "" }),
	Check:   typed((*ConductEvent).check), Identity: typed((*ConductEvent).identity), Due: due((*ConductEvent).due),
	DueFrom: names("type occurredAt"), DueUntil: "finalResponseOn",
	Actions: []Action{
		{Verb: Create, Label: "New conduct event", Done: "Recorded", By: staff, Makes: true,
			Sets: names("arId", conductFields)},
		importable("", nil),
		{Verb: Update, Label: "Edit", Done: "Edited", By: staff, Sets: names(conductFields), Takes: amendable},
		attachable(staff),
	},
})

// Title implements [Record].
func (e *ConductEvent) Title() string {
	return cmp.Or(Label(e.Type), "Conduct event") + ", " + cmp.Or(e.OccurredAt.Date().Long(), "undated")
}

func (e *ConductEvent) identity() string {
	return e.ARID.String() + "|" + e.Type + "|" + string(e.OccurredAt.Date()) + "|" + cell.Fold(e.Detail)
}

func (e *ConductEvent) check() error {
	e.Warnings = nil
	if e.Type == Complaint {
		return e.checkComplaint()
	}
	return nil
}
