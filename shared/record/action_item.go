package record

import (
	"cmp"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// An ActionItem is something that the firm requires to be done: after a failed review,
// a breach or a trigger, or as a step in an AR's exit.
type ActionItem struct {
	Meta
	Heading string     `json:"title" label:"What is required" aka:"title,action,action required,required action,remedial action,task,agreed action,action description,corrective action,recommendation"`
	Type    ActionType `json:"type,omitzero" enum:"follow-up,exit-step" doc:"A follow-up, if left out." claim:"fact"`
	Subject
	OwedBy  Party     `json:"owedBy,omitzero" enum:"the-ar,the-firm" doc:"The AR, if left out and it can see this." aka:"from whom,responsible party,responsibility"`
	OwnerID uuid.UUID `json:"ownerId,omitzero" label:"Owner" ref:"user" doc:"Who at the firm sees it through. You, if left out."`
	DueOn   day.Date  `json:"dueOn" aka:"due,due date,deadline,target date,by when,date due,target completion date,to be completed by" claim:"fact"`
	Detail  string    `json:"detail,omitzero" maxLength:"10000" aka:"details,description,cause,background,finding,issue"`
	InDoubt bool      `json:"fitnessInDoubt,omitzero" label:"The AR's fitness is in doubt" claim:"fact"`
	Confidence
	Answer     string   `json:"answer,omitzero" label:"The AR's answer" maxLength:"10000" doc:"What was done, and when."`
	AnsweredAt Time     `json:"answeredAt,omitzero" label:"Answered" readOnly:"true"`
	SentBack   string   `json:"sentBack,omitzero" label:"Why it was sent back" maxLength:"2000"`
	DoneOn     day.Date `json:"doneOn,omitzero" past:"true" doc:"Today, if left out." aka:"done,completed,completed on,date completed,closed on,date closed,completion date,completed date,closed date,closed" claim:"act"`
	Evidence   string   `json:"evidence,omitzero" label:"Evidence that closed it" maxLength:"10000" aka:"evidence,outcome,closure notes,evidence of completion"`
}

// ActionType is why something is required, and Party from whom.
type (
	ActionType string
	Party      string
)

// The types of action, and the parties.
const (
	FollowUp ActionType = "follow-up"
	ExitStep ActionType = "exit-step"

	TheAR   Party = "the-ar"
	TheFirm Party = "the-firm"
)

// Answered is the state of an action that the AR says it has done, until the firm closes it or sends it back.
const Answered Status = "answered"

const actionFields = "title type owedBy ownerId dueOn detail fitnessInDoubt"

var outstanding = in(Open, Answered)

// ActionItems are the actions required of ARs and of the firm.
var ActionItems = declare[ActionItem](Kind{
	Name: "action", Route: "actions", Label: "Action", Plural: "Actions", Since: SecondEdition,
	OfAR: true, OrFirm: true, Group: NetworkGroup, Readers: everyone, Grantees: officer, Managed: true,
	Statuses: in(Open, Answered, Closed, Cancelled),
	Columns:  names("title arId owedBy status"),
	Outline:  names("dueOn type subjectType subjectId ownerId doneOn answeredAt"),
	Final:    finalIn(Closed, Cancelled), Check: typed((*ActionItem).check), Due: due((*ActionItem).due),
	Identity: typed((*ActionItem).identity),
	DueFrom:  names("dueOn status"),
	Actions: []Action{
		{Verb: Create, Label: "New action", Done: "Required", By: staff, Makes: true, To: Open,
			Sets: names("arId subjectType subjectId", actionFields, confidenceFields), Do: do(require)},
		importableSince(SecondEdition, "", "subjectType subjectId ownerId", do(importAction)),
		{Verb: "close", Label: "Close", Done: "Closed", By: staff, From: outstanding, To: Closed,
			Sets: names("doneOn evidence"), Needs: names("evidence"), Do: do(closeAction)},
		{Verb: "send-back", Label: "Send back", Done: "Sent back", By: staff, From: in(Answered), To: Open,
			Sets: names("sentBack"), Needs: names("sentBack")},
		{Verb: Update, Label: "Edit", Done: "Edited", By: staff, From: outstanding,
			Sets: names(actionFields), Takes: amendable, Do: assignOwner},
		{Verb: "answer", Label: "Answer", Done: "Answered", By: arUser, From: in(Open), To: Answered,
			Sets: names("answer"), Needs: names("answer"), Unless: unless(notTheARs), Do: do(answer)},
		attachable(Roles{Admin, Officer, ARUser}, outstanding...),
		{Verb: "cancel", Label: "Cancel the action", Done: "Cancelled", By: staff, From: outstanding, To: Cancelled,
			Takes: names("reason"), Needs: names("reason")},
	},
})

// Title implements [Record].
func (a *ActionItem) Title() string { return a.Heading }

func (a *ActionItem) identity() string {
	return About(a).String() + "|" + cell.Fold(a.Heading) + "|" + string(a.DueOn)
}

func (a *ActionItem) due(Books) Deadline {
	switch a.Status {
	case Answered:
		return Deadline{"Close or send back the AR's answer", a.DueOn}
	case Open:
		return Deadline{"Complete the action", a.DueOn}
	}
	return Deadline{}
}

func (a *ActionItem) check() error {
	orElse(&a.Type, FollowUp)
	if a.ARID != uuid.Nil {
		orElse(&a.OwedBy, TheAR)
	}
	orElse(&a.OwedBy, TheFirm)
	switch {
	case a.OwedBy == TheAR && a.ARID == uuid.Nil:
		return refusal.Field("owedBy", "An AR can owe only an action that names it, and is not confidential.")
	case (a.Type == ExitStep || a.InDoubt) && About(a) == uuid.Nil:
		return refusal.Field("arId", "AR is required for a step in an exit, or a doubt about fitness.")
	}
	return nil
}

// require files an action with its cause. The firm's own finding may call for action at any AR.
func require(a *ActionItem, c *Change) error {
	if err := assignOwner(a, c); err != nil || a.Subject == (Subject{}) {
		return err
	}
	cause, err := a.get(c)
	switch {
	case err != nil:
		return err
	case KindOf(cause) == Addenda:
		return refusal.Field("subjectType", "An action follows from the record itself, not from one of its addenda.")
	case About(cause) == uuid.Nil:
		return nil
	case About(cause) == a.ARID && !IsConfidential(cause):
		return nil // The cause is in the AR's own trail, even if the portal does not list its kind.
	}
	return fileWith(a, cause)
}

func importAction(a *ActionItem, _ *Change) error {
	if a.DoneOn != "" {
		orElse(&a.Status, Closed)
	}
	orElse(&a.Status, Open)
	return nil
}

func notTheARs(a *ActionItem, _ time.Time) string {
	if a.OwedBy != TheAR {
		return "This action is for your principal to take."
	}
	return ""
}

func answer(a *ActionItem, c *Change) error {
	a.AnsweredAt = At(c.Now)
	return nil
}

func closeAction(a *ActionItem, c *Change) error {
	a.DoneOn = cmp.Or(a.DoneOn, c.today())
	return nil
}
