package record

import (
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// A ConductEvent is a complaint, or a piece of routine supervision.
type ConductEvent struct {
	Meta
	Type            string   `json:"type" enum:"complaint,training,supervision-meeting,attestation,other" aka:"event type,event,category"`
	OccurredAt      Time     `json:"occurredAt" label:"Occurred" past:"true" doc:"For a complaint, when it was received." aka:"date,occurred on,received,date received"`
	Detail          string   `json:"detail" maxLength:"10000" aka:"details,description,notes"`
	Outcome         string   `json:"outcome,omitzero" enum:"upheld,partly-upheld,not-upheld,withdrawn" doc:"For a complaint."`
	FinalResponseOn day.Date `json:"finalResponseOn,omitzero" past:"true" doc:"For a complaint." aka:"final response,final response date"`
	DelayLetterOn   day.Date `json:"delayLetterOn,omitzero" past:"true" doc:"For a complaint." aka:"delay letter,holding letter"`
	PausedReason    string   `json:"pausedReason,omitzero" label:"Why the clock was paused" maxLength:"2000" doc:"For a complaint."`
}

// Complaint is the type of conduct event that starts a clock of ComplaintWeeks.
const (
	Complaint      = "complaint"
	ComplaintWeeks = 8
)

const conductFields = "type occurredAt detail outcome finalResponseOn delayLetterOn pausedReason"

// ConductEvents are complaints, training, meetings and attestations.
var ConductEvents = declare[ConductEvent](Kind{
	Name: "conduct-event", Route: "conduct-events", Label: "Conduct event", Plural: "Conduct events", OfAR: true,
	Group: NetworkGroup, Readers: everyone, Grantees: Roles{Officer, ARUser},
	Columns: names("arId type occurredAt detail"),
	Outline: names("outcome finalResponseOn delayLetterOn pausedReason"),
	Final:   typed(func(e *ConductEvent) bool { return e.Type != Complaint || e.FinalResponseOn != "" }),
	Check:   typed((*ConductEvent).check), Identity: typed((*ConductEvent).identity),
	Actions: []Action{
		{Verb: Create, Label: "New conduct event", Done: "Recorded", By: staff, Makes: true, Sets: names("arId", conductFields)},
		importable("", nil),
		{Verb: Update, Label: "Edit", Done: "Edited", By: staff, Sets: names(conductFields)},
		attachable(staff),
	},
})

// Title implements [Record].
func (e *ConductEvent) Title() string { return Label(e.Type) + ", " + e.OccurredAt.Date().Long() }

// ResponseDue returns the end of a complaint's eight weeks, or the empty date for any other event.
func (e *ConductEvent) ResponseDue() day.Date {
	if e.Type != Complaint || e.OccurredAt.IsZero() {
		return ""
	}
	return e.OccurredAt.Date().AddDays(7 * ComplaintWeeks)
}

// RespondedOn returns the earlier of the final response and the delay letter.
func (e *ConductEvent) RespondedOn() day.Date {
	if e.FinalResponseOn == "" || e.DelayLetterOn == "" {
		return max(e.FinalResponseOn, e.DelayLetterOn)
	}
	return min(e.FinalResponseOn, e.DelayLetterOn)
}

func (e *ConductEvent) identity() string {
	return e.ARID.String() + "|" + e.Type + "|" + string(e.OccurredAt.Date()) + "|" + cell.Fold(e.Detail)
}

func (e *ConductEvent) check() error {
	e.Warnings = nil
	switch responded := e.RespondedOn(); {
	case e.Type != Complaint && e.Outcome+e.PausedReason+string(responded) != "":
		return refusal.Field("type", "Only a complaint has an outcome, a response or a clock to pause.")
	case responded != "" && responded < e.OccurredAt.Date():
		return refusal.Field("finalResponseOn", "A response cannot be dated before the complaint.")
	case responded > e.ResponseDue() && e.PausedReason == "":
		e.Warnings = []string{"There was no final response or delay letter within eight weeks (DISP 1.6)."}
	}
	return nil
}
