package record

import (
	"cmp"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

// A Notice is something that the firm told a regulator, with the time at which it
// says that it did. Counterfoil sends nothing.
type Notice struct {
	Meta
	BreachID   uuid.UUID `json:"breachId" label:"Breach" ref:"breach"`
	Regulator  Regulator `json:"regulator" label:"Sent to" enum:"FCA,ICO"`
	SentAt     Time      `json:"sentAt" label:"Sent" past:"true" claim:"act"`
	Receipt    string    `json:"receipt,omitzero" doc:"The regulator's reference for it."`
	LateReason string    `json:"lateReason,omitzero" label:"Reason for any delay" maxLength:"2000" claim:"fact"`
}

// Regulator is whom a notice went to.
type Regulator string

// The regulators.
const (
	FCA Regulator = "FCA"
	ICO Regulator = "ICO"
)

const noticeFields = "sentAt receipt lateReason"

// Notices are the notices to the FCA and the ICO.
var Notices = declare[Notice](Kind{
	Name: "notice", Route: "notices", Label: "Notice", Plural: "Notices", OfAR: true, OrFirm: true, Since: SecondEdition,
	Group: NetworkGroup, Readers: FirmWide, Grantees: officer,
	Columns: names("breachId arId regulator sentAt receipt"),
	Final:   func(Record) bool { return true },
	Actions: []Action{
		{Verb: Create, Label: "New notice", Done: "Recorded", By: admin, Makes: true,
			Sets: names("breachId regulator", noticeFields), Do: do(fileNotice), Then: passNoticeOn},
		{Verb: Update, Label: "Edit", Done: "Edited", By: admin,
			Sets: names(noticeFields), Takes: amendable, Do: do(fileNotice), Then: passNoticeOn},
		attachable(staff),
	},
})

// Title implements [Record].
func (n *Notice) Title() string {
	return "Notice to the " + string(n.Regulator) + ", " + n.SentAt.Date().Long()
}

// fileNotice puts a notice in the same AR's trail as its breach.
func fileNotice(n *Notice, c *Change) error {
	breach, err := Get[*Breach](c.Records, n.BreachID)
	if err != nil {
		return err
	}
	switch {
	case n.SentAt.t.After(c.Now):
		return refusal.Field("sentAt", "Sent cannot be in the future.")
	case n.SentAt.Date() < breach.AwareAt.Date():
		return refusal.Field("sentAt", "Sent is before the firm became aware of the breach, on %s.",
			breach.AwareAt.Date().Long())
	}
	n.ARID = breach.ARID
	return nil
}

// passNoticeOn has the server copy the notice's time to its breach, where lists,
// deadlines and programs of the first edition all look for it.
func passNoticeOn(r Record, c *Change) (*Action, Record, error) {
	breach, err := Get[*Breach](c.Records, r.(*Notice).BreachID)
	if err != nil {
		return nil, nil, err
	}
	return KindOf(breach).Action(takeNoticeVerb), breach, nil
}

// takeNotices dates a breach's notices from the first that went to each regulator.
func takeNotices(b *Breach, c *Change) error {
	notices, err := List[*Notice](c.Records, b.ARID)
	if err != nil {
		return err
	}
	first := map[Regulator]*Notice{}
	for _, n := range notices {
		earliest := first[n.Regulator]
		if n.BreachID == b.ID && (earliest == nil || n.SentAt.t.Before(earliest.SentAt.t)) {
			first[n.Regulator] = n
		}
	}
	if n := first[FCA]; n != nil {
		// A notice that was recorded on the breach itself had been sent by the time of that entry.
		b.NoticeEnteredAt = cmp.Or(b.NoticeEnteredAt, b.NotifiedFCAAt, n.CreatedAt)
		b.NotifiedFCAAt = earlier(n.SentAt, b.NoticeEnteredAt)
	}
	if n := first[ICO]; n != nil {
		b.NotifiedICOAt, b.ICODelayReason = n.SentAt, cmp.Or(n.LateReason, b.ICODelayReason)
	}
	return nil
}

func earlier(a, b Time) Time {
	if b.t.Before(a.t) {
		return b
	}
	return a
}
