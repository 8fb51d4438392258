package record

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// An MIReturn is an AR's management information for one quarter.
type MIReturn struct {
	Meta
	Year                 int       `json:"year" minimum:"2000" maximum:"2199"`
	Quarter              int       `json:"quarter" minimum:"1" maximum:"4" aka:"q,qtr,period,reporting period"`
	NewBusinessPence     Pence     `json:"newBusinessPence" label:"New business" required:"false" aka:"new business value,new business £,value"`
	NewBusinessCount     int64     `json:"newBusinessCount" label:"New cases" maximum:"1000000000" required:"false" aka:"cases,number of cases"`
	ComplaintsReceived   int64     `json:"complaintsReceived" maximum:"1000000000" required:"false" aka:"complaints"`
	ComplaintsUpheld     int64     `json:"complaintsUpheld" maximum:"1000000000" required:"false" aka:"upheld"`
	BreachesSelfReported int64     `json:"breachesSelfReported" label:"Breaches self-reported" maximum:"1000000000" required:"false" aka:"breaches"`
	ConductEvents        int64     `json:"conductEvents" maximum:"1000000000" required:"false"`
	Cancellations        int64     `json:"cancellations" maximum:"1000000000" required:"false"`
	NilReason            string    `json:"nilReason,omitzero" label:"Reason for nil business" maxLength:"2000"`
	SubmittedAt          Time      `json:"submittedAt,omitzero" label:"Submitted" readOnly:"true" past:"true" aka:"submitted on,date submitted"`
	Query                string    `json:"query,omitzero" maxLength:"2000" doc:"What the principal asked about the figures."`
	Supersedes           uuid.UUID `json:"supersedes,omitzero" ref:"mi-return" readOnly:"true" doc:"The queried return that this one corrects."`
}

// The states of a return.
const (
	Draft     Status = "draft"
	Submitted Status = "submitted"
	Queried   Status = "queried"
	Accepted  Status = "accepted"
)

const miFigures = "newBusinessPence newBusinessCount complaintsReceived complaintsUpheld breachesSelfReported conductEvents cancellations nilReason"

// MIReturns are the ARs' quarterly returns.
var MIReturns = declare[MIReturn](Kind{
	Name: "mi-return", Route: "mi-returns", Label: "MI return", Plural: "MI returns", OfAR: true,
	Readers: Everyone, Grantees: officer,
	Statuses: in(Draft, Submitted, Queried, Accepted),
	Columns:  names("arId year quarter status newBusinessPence"),
	Final:    finalIn(Submitted, Queried, Accepted), Identity: typed((*MIReturn).identity),
	Actions: []Action{
		{Verb: Create, Label: "New return", Done: "Drafted", By: arUser, Makes: true, To: Draft,
			Sets: names("arId year quarter supersedes", miFigures), Do: do(draftReturn)},
		importable("submittedAt", do(importReturn)),
		{Verb: Update, Label: "Edit", Done: "Edited", By: arUser, From: in(Draft), Sets: names(miFigures)},
		attachable(arUser, Draft),
		{Verb: "submit", Label: "Submit", Done: "Submitted", By: arUser, From: in(Draft), To: Submitted, Sets: names(miFigures), Do: do(submitReturn)},
		{Verb: "accept", Label: "Accept", Done: "Accepted", By: officer, From: in(Submitted, Queried), To: Accepted, Takes: names("reason"), Do: do(acceptReturn)},
		{Verb: "query", Label: "Query", Done: "Queried", By: officer, From: in(Submitted), To: Queried, Sets: names("query"), Needs: names("query")},
	},
})

// Title implements [Record].
func (m *MIReturn) Title() string { return "MI return " + m.Period().String() }

// Period returns the quarter that the return is for.
func (m *MIReturn) Period() day.Quarter { return day.Quarter{Year: m.Year, Number: m.Quarter} }

// Standing returns the returns that count, oldest quarter first: those that were
// submitted, and that no submitted correction has superseded.
func Standing(returns []*MIReturn) []*MIReturn {
	superseded := map[uuid.UUID]bool{}
	for _, m := range returns {
		superseded[m.Supersedes] = superseded[m.Supersedes] || m.Status != Draft
	}
	standing := slices.DeleteFunc(slices.Clone(returns), func(m *MIReturn) bool { return m.Status == Draft || superseded[m.ID] })
	slices.SortStableFunc(standing, func(a, b *MIReturn) int { return 4*(a.Year-b.Year) + a.Quarter - b.Quarter })
	return standing
}

func (m *MIReturn) identity() string { return fmt.Sprint(m.ARID, m.Period()) }

// draftReturn allows a second return for a quarter only as the correction of a queried one.
func draftReturn(m *MIReturn, c *Change) error {
	if m.Period().First() > c.today() {
		return refusal.Field("quarter", "%s has not begun.", m.Period())
	}
	others, err := List[*MIReturn](c.Records, m.ARID)
	if err != nil {
		return err
	}
	var latest *MIReturn
	for _, other := range others {
		if other.Period() == m.Period() {
			latest = other
		}
	}
	switch {
	case latest != nil && latest.Status != Queried:
		return refusal.New(refusal.IllegalTransition, "There is already a return for %s, which is %s. Only a queried return can be corrected.", m.Period(), lower(latest.Status))
	case m.Supersedes != uuid.Nil && (latest == nil || latest.ID != m.Supersedes):
		return refusal.Field("supersedes", "A correction must supersede the queried return for %s.", m.Period())
	case latest != nil:
		m.Supersedes = latest.ID
	}
	return nil
}

func importReturn(m *MIReturn, _ *Change) error {
	orElse(&m.Status, Accepted)
	return nil
}

func submitReturn(m *MIReturn, c *Change) error {
	if m.Supersedes != uuid.Nil {
		queried, err := Get[*MIReturn](c.Records, m.Supersedes)
		if err != nil {
			return err
		}
		if queried.Status != Queried {
			return refusal.New(refusal.IllegalTransition, "The return that this corrects has since been accepted.")
		}
	}
	m.SubmittedAt = At(c.Now)
	return nil
}

func acceptReturn(m *MIReturn, c *Change) error {
	others, err := List[*MIReturn](c.Records, m.ARID)
	if slices.ContainsFunc(others, func(other *MIReturn) bool { return other.Supersedes == m.ID && other.Status != Draft }) {
		return refusal.New(refusal.IllegalTransition, "The AR has corrected this return. Accept or query the correction instead.")
	}
	return err
}
