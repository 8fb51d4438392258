package record

import (
	"fmt"
	"math"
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
	NewBusinessCount     int64     `json:"newBusinessCount" label:"New cases" maximum:"1000000000" count:"true" required:"false" aka:"cases,number of cases"`
	ComplaintsReceived   int64     `json:"complaintsReceived" maximum:"1000000000" count:"true" required:"false" aka:"complaints"`
	ComplaintsUpheld     int64     `json:"complaintsUpheld" maximum:"1000000000" count:"true" required:"false" aka:"upheld"`
	BreachesSelfReported int64     `json:"breachesSelfReported" label:"Breaches self-reported" maximum:"1000000000" count:"true" required:"false" aka:"breaches"`
	ConductEvents        int64     `json:"conductEvents" maximum:"1000000000" count:"true" required:"false"`
	Cancellations        int64     `json:"cancellations" maximum:"1000000000" count:"true" required:"false"`
	NilReason            string    `json:"nilReason,omitzero" label:"Reason for nil business" maxLength:"2000" claim:"fact" planned:"draft"`
	SubmittedAt          Time      `json:"submittedAt,omitzero" label:"Submitted" readOnly:"true" past:"true" aka:"submitted on,date submitted"`
	Query                string    `json:"query,omitzero" maxLength:"2000" doc:"What the principal asked about the figures."`
	QueriedAt            Time      `json:"queriedAt,omitzero" label:"Queried" readOnly:"true" since:"2"`
	ReplyBy              day.Date  `json:"replyBy,omitzero" doc:"In 10 business days, if left out." since:"2"`
	DiscardedAt          Time      `json:"discardedAt,omitzero" label:"Discarded" readOnly:"true" past:"true" since:"2"`
	Supersedes           uuid.UUID `json:"supersedes,omitzero" ref:"mi-return" readOnly:"true" doc:"The queried return that this one corrects."`
	Correction           *int64    `json:"correction,omitzero" readOnly:"true" maximum:"999" doc:"1 for the quarter's first correction, 2 for the next." aka:"correction number"`
}

// The states of a return.
const (
	Draft     Status = "draft"
	Submitted Status = "submitted"
	Queried   Status = "queried"
	Accepted  Status = "accepted"
)

const miFigures = "newBusinessPence newBusinessCount complaintsReceived complaintsUpheld breachesSelfReported " +
	"conductEvents cancellations nilReason"

// MIReturns are the ARs' quarterly returns.
var MIReturns = declare[MIReturn](Kind{
	Name: "mi-return", Route: "mi-returns", Label: "MI return", Plural: "MI returns", OfAR: true,
	Group: NetworkGroup, Readers: everyone, Grantees: officer,
	Statuses: in(Draft, Submitted, Queried, Accepted),
	Columns:  names("arId year quarter status newBusinessPence"),
	Outline:  names("complaintsReceived supersedes correction imported queriedAt replyBy discardedAt"),
	Due:      due((*MIReturn).due),
	Final:    finalIn(Submitted, Queried, Accepted), Identity: typed((*MIReturn).identity), Rank: typed((*MIReturn).rank),
	Actions: []Action{
		{Verb: Create, Label: "New return", Done: "Drafted", By: arUser, Makes: true, To: Draft,
			Sets: names("arId year quarter supersedes", miFigures), Do: do(draftReturn)},
		importableSince(FirstEdition, "submittedAt correction discardedAt", "replyBy", do(importReturn)),
		whileKept(Action{Verb: Update, Label: "Edit", Done: "Edited", By: arUser, From: in(Draft), Sets: names(miFigures)}),
		whileKept(attachable(arUser, Draft)),
		whileKept(Action{Verb: "submit", Label: "Submit", Done: "Submitted", By: arUser, From: in(Draft), To: Submitted,
			Sets: names(miFigures), Do: do(submitReturn)}),
		whileKept(Action{Verb: Discard, Label: "Discard", Done: "Discarded", By: arUser, From: in(Draft),
			Since: SecondEdition, Takes: names("reason"), Do: do(discard)}),
		{Verb: Restart, Label: "Start again", Done: "Drafted again", By: arUser, From: in(Draft),
			Since: SecondEdition, Sets: names(miFigures), Unless: unless(notDiscarded), Do: do(restart)},
		{Verb: "accept", Label: "Accept", Done: "Accepted", By: officer, From: in(Submitted, Queried), To: Accepted,
			Takes: names("reason"), Do: do(refuseCorrected)},
		{Verb: "query", Label: "Query", Done: "Queried", By: officer, From: in(Submitted), To: Queried,
			Sets: names("query replyBy"), Needs: names("query"), Do: do(query)},
		{Verb: "query-again", Label: "Query again", Done: "Queried again", By: officer, From: in(Queried),
			Since: SecondEdition, Sets: names("query replyBy"), Needs: names("query"), Do: do(query)},
	},
})

// Title implements [Record].
func (m *MIReturn) Title() string { return "MI return " + m.Period().String() }

// Period returns the quarter that the return is for.
func (m *MIReturn) Period() day.Quarter { return day.Quarter{Year: m.Year, Number: m.Quarter} }

// StatusLabel says where a record stands. An imported return is the principal's
// word, so it is never said to be the AR's submission.
func StatusLabel(r Record) string {
	switch m, isReturn := r.(*MIReturn); {
	case Lacks(r, "status"):
		return NotSupplied
	case IsDiscarded(r):
		return "Discarded"
	case !isReturn || !m.Imported || m.Status == Draft:
		return Label(r.Base().Status)
	case m.Status == Submitted:
		return "Imported"
	}
	return Label(r.Base().Status) + ", imported"
}

// Standing returns the returns that count, oldest quarter first: those that were
// submitted, and that no submitted correction has superseded.
func Standing(returns []*MIReturn) []*MIReturn {
	type filing struct {
		ar      uuid.UUID
		quarter day.Quarter
	}
	// A return imported after its own correction is known only by its lower number.
	superseded, latest := map[uuid.UUID]bool{}, map[filing]int{}
	for _, m := range returns {
		if key := (filing{m.ARID, m.Period()}); m.Status != Draft {
			superseded[m.Supersedes], latest[key] = true, max(latest[key], m.rank())
		}
	}
	standing := slices.DeleteFunc(slices.Clone(returns), func(m *MIReturn) bool {
		return m.Status == Draft || superseded[m.ID] || m.rank() < latest[filing{m.ARID, m.Period()}]
	})
	slices.SortStableFunc(standing, func(a, b *MIReturn) int { return 4*(a.Year-b.Year) + a.Quarter - b.Quarter })
	return standing
}

func (m *MIReturn) identity() string { return fmt.Sprint(m.ARID, m.Period(), m.rank()) }

func (m *MIReturn) rank() int {
	if m.Correction == nil {
		return 0
	}
	return int(*m.Correction)
}

// corrects returns the latest of the quarter's returns that ranks below a number, or nil.
func (m *MIReturn) corrects(s Source, below int) (latest *MIReturn, err error) {
	others, err := List[*MIReturn](s, m.ARID)
	for _, other := range others {
		if other.Period() == m.Period() && other.rank() < below && (latest == nil || other.rank() >= latest.rank()) {
			latest = other
		}
	}
	return latest, err
}

// draftReturn allows a second return for a quarter only as the correction of a queried one.
func draftReturn(m *MIReturn, c *Change) error {
	if m.Period().First() > c.today() {
		return refusal.Field("quarter", "%s has not begun.", m.Period())
	}
	switch latest, err := m.corrects(c.Records, math.MaxInt); {
	case err != nil:
		return err
	case latest != nil && IsDiscarded(latest):
		return refusal.New(refusal.IllegalTransition, "There is a discarded draft for %s. Start that one again, with %s.",
			m.Period(), Restart)
	case latest != nil && latest.Status != Queried:
		return refusal.New(refusal.IllegalTransition, "There is already a return for %s, which is %s. Only a queried "+
			"return can be corrected.", m.Period(), lower(latest.Status))
	case m.Supersedes != uuid.Nil && (latest == nil || latest.ID != m.Supersedes):
		return refusal.Field("supersedes", "A correction must supersede the queried return for %s.", m.Period())
	case latest != nil:
		m.Supersedes, m.Correction = latest.ID, new(int64(latest.rank()+1))
	}
	return nil
}

// importReturn links a correction by its number, since ids do not survive an export.
func importReturn(m *MIReturn, c *Change) error {
	orElse(&m.Status, Accepted)
	if IsDiscarded(m) && m.Status != Draft {
		return refusal.Field("discardedAt", "Only a draft can have been discarded.")
	}
	if m.rank() == 0 {
		m.Correction = nil
	}
	if m.Correction == nil || c.Records == nil {
		return nil
	}
	earlier, err := m.corrects(c.Records, m.rank())
	if err != nil || earlier == nil {
		return err
	}
	m.Supersedes = earlier.ID
	if earlier.Status != Queried && m.Status != Draft {
		return refusal.Field("correction", "Only a queried return can be corrected, and the one before this "+
			"for %s is %s.", m.Period(), lower(earlier.Status))
	}
	return nil
}

// stillCorrects refuses a correction that is no longer wanted.
func (m *MIReturn) stillCorrects(c *Change) error {
	if m.Supersedes == uuid.Nil {
		return nil
	}
	queried, err := Get[*MIReturn](c.Records, m.Supersedes)
	if err == nil && queried.Status != Queried {
		return refusal.New(refusal.IllegalTransition, "The return that this corrects has since been accepted.")
	}
	return err
}

func submitReturn(m *MIReturn, c *Change) error {
	m.SubmittedAt = At(c.Now)
	return m.stillCorrects(c)
}

func refuseCorrected(m *MIReturn, c *Change) error {
	others, err := List[*MIReturn](c.Records, m.ARID)
	if slices.ContainsFunc(others, m.corrected) {
		return refusal.New(refusal.IllegalTransition,
			"The AR has corrected this return. Accept or query the correction instead.")
	}
	return err
}
