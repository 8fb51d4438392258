package record

import (
	"cmp"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// replyBusinessDays is how long an AR has to reply to a query, unless the firm says otherwise.
const replyBusinessDays = 10

// ReplyDue returns the last day for the AR's reply to a query, or the empty date if none was set.
func (m *MIReturn) ReplyDue() day.Date {
	if m.Status != Queried || m.QueriedAt.IsZero() {
		return ""
	}
	return cmp.Or(m.ReplyBy, m.QueriedAt.Date().AddBusinessDays(replyBusinessDays))
}

// Answers reports whether an addendum is the AR's reply to the return's latest query.
func (m *MIReturn) Answers(a *Addendum) bool {
	return a.SubjectID == m.ID && a.FromAR && !a.CreatedAt.t.Before(m.QueriedAt.t)
}

func (m *MIReturn) corrected(by *MIReturn) bool { return by.Supersedes == m.ID && by.Status != Draft }

// The AR answers with a correction, which is then the return that counts, or with an addendum.
func (m *MIReturn) due(books Books) Deadline {
	switch by := m.ReplyDue(); {
	case by == "" || hasAny(books, m.ARID, m.corrected):
		return Deadline{}
	case hasAny(books, m.ARID, m.Answers):
		return Deadline{"Accept the AR's reply, or query again", by}
	default:
		return Deadline{"Chase the reply to the query", by}
	}
}

func query(m *MIReturn, c *Change) error {
	if m.ReplyBy != "" && m.ReplyBy < c.today() {
		if m.ReplyBy != c.Before.(*MIReturn).ReplyBy {
			return refusal.Field("replyBy", "Reply by cannot be in the past.")
		}
		m.ReplyBy = "" // That was the last query's date.
	}
	m.QueriedAt = At(c.Now)
	return refuseCorrected(m, c)
}
