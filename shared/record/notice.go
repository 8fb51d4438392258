package record

import (
	"cmp"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// A Notice is something that the firm must tell a regulator, with the time at which it says
// that it did. Counterfoil sends nothing. The notices of an appointment, of a termination and
// of a person's ceasing are dates on those records.
type Notice struct {
	Meta
	Type        NoticeType `json:"type,omitzero" enum:"breach,new-activities,change-of-details,doubt-about-fitness,regulatory-hosting,attestation,rep025,other" aka:"notice type,notification type,notification,type of notification,type of change" claim:"fact"`
	BreachID    uuid.UUID  `json:"breachId,omitzero" label:"Breach" ref:"breach" only:"breach"`
	Regulator   Regulator  `json:"regulator,omitzero" label:"Sent to" enum:"FCA,ICO" doc:"The FCA, if left out."`
	Change      string     `json:"change,omitzero" label:"What it is about" maxLength:"2000" only:"new-activities,change-of-details,doubt-about-fitness,regulatory-hosting,other" aka:"change,details,description,summary,details of change"`
	EffectiveOn day.Date   `json:"effectiveOn,omitzero" doc:"When the change takes effect, or the doubt arose." only:"new-activities,change-of-details,doubt-about-fitness,regulatory-hosting" needed:"new-activities,change-of-details,doubt-about-fitness,regulatory-hosting" aka:"effective date,date of change,effective,effective from,change date" claim:"fact"`
	LearntOn    day.Date   `json:"learntOn,omitzero" past:"true" doc:"If the firm learnt of the change only afterwards." only:"change-of-details" claim:"fact" aka:"date aware,became aware"`
	YearEnd     day.Date   `json:"accountingReferenceDate,omitzero" past:"true" doc:"The end of the year that it is for." only:"attestation,rep025" needed:"attestation,rep025" aka:"ard,year end" claim:"fact"`
	SentAt      Time       `json:"sentAt,omitzero" label:"Sent" past:"true" doc:"Leave it out until it is sent." needed:"breach" aka:"date sent,sent on,submitted,date submitted,date notified,submission date,submitted on,notified,fca notified,date of notification" claim:"act"`
	Receipt     string     `json:"receipt,omitzero" doc:"The regulator's reference for it." aka:"connect reference,case reference,connect ref,fca case reference"`
	LateReason  string     `json:"lateReason,omitzero" label:"Reason for any delay" maxLength:"2000" claim:"fact" aka:"reason for delay"`
	Confidence
}

// NoticeType is what a notice is of, and Regulator whom it goes to.
type (
	NoticeType string
	Regulator  string
)

// The types of notice that rules refer to, and the regulators.
const (
	BreachNotice      NoticeType = "breach"
	NewActivities     NoticeType = "new-activities"
	ChangeOfDetails   NoticeType = "change-of-details"
	DoubtAboutFitness NoticeType = "doubt-about-fitness"
	RegulatoryHosting NoticeType = "regulatory-hosting"
	Attestation       NoticeType = "attestation"
	REP025Notice      NoticeType = "rep025"

	FCA Regulator = "FCA"
	ICO Regulator = "ICO"
)

// The notice that the FCA is owed of new activities and of hosting, and how long after any other change.
const (
	newActivitiesDays  = 10
	hostingDays        = 60
	changeBusinessDays = 10
)

const noticeFields = "change effectiveOn learntOn accountingReferenceDate sentAt receipt lateReason"

// Notices are the notices to the FCA and the ICO.
var Notices = declare[Notice](Kind{
	Name: "notice", Route: "notices", Label: "Notice", Plural: "Notices", Since: SecondEdition,
	OfAR: true, OrFirm: true, Group: NetworkGroup, Tab: AppointmentTab, Readers: FirmWide, Grantees: officer,
	Columns: names("type arId regulator sentAt"),
	Outline: names("breachId effectiveOn learntOn accountingReferenceDate"),
	Final:   typed(func(n *Notice) bool { return !n.SentAt.IsZero() }),
	Check:   typed((*Notice).check), Due: due((*Notice).due), Identity: typed((*Notice).identity),
	DueFrom: names("type effectiveOn accountingReferenceDate"), DueUntil: "sentAt",
	Actions: []Action{
		{Verb: Create, Label: "New notice", Done: "Recorded", By: admin, Makes: true,
			Sets: names("arId type breachId regulator", noticeFields, confidenceFields), Do: do(fileNotice), Then: passNoticeOn},
		importableSince(SecondEdition, "", "breachId", nil),
		{Verb: Update, Label: "Edit", Done: "Edited", By: admin,
			Sets: names(noticeFields), Takes: amendable, Do: do(fileNotice), Then: passNoticeOn},
		attachable(staff),
	},
})

// Title implements [Record].
func (n *Notice) Title() string {
	what := cmp.Or(Label(n.Type), "Notice")
	if n.Type == BreachNotice || n.Type == "other" {
		what = "Notice to the " + string(n.Regulator)
	}
	if Lacks(n, "sentAt") {
		return what
	}
	return what + ", " + cmp.Or(n.SentAt.Date().Long(), "not yet sent")
}

// DueOn returns the last day for sending the notice, or the empty date if its type has none of its own.
func (n *Notice) DueOn() day.Date {
	if cmp.Or(n.EffectiveOn, n.YearEnd).Check() != nil {
		return ""
	}
	switch n.Type {
	case NewActivities:
		return n.EffectiveOn.AddDays(-newActivitiesDays)
	case ChangeOfDetails:
		return max(n.EffectiveOn, n.LearntOn).AddBusinessDays(changeBusinessDays)
	case DoubtAboutFitness:
		return n.EffectiveOn
	case RegulatoryHosting:
		return n.EffectiveOn.AddDays(-hostingDays)
	case Attestation, REP025Notice:
		return n.YearEnd.AddBusinessDays(REP025BusinessDays)
	}
	return ""
}

func (n *Notice) due(Books) Deadline {
	if !n.SentAt.IsZero() {
		return Deadline{}
	}
	return Deadline{"Send the notice: " + uncapitalise(Label(n.Type)), n.DueOn()}
}

func (n *Notice) identity() string {
	return fmt.Sprint(About(n), "|", n.Type, "|", cell.Fold(n.Change), "|", cmp.Or(n.EffectiveOn, n.YearEnd, n.SentAt.Date()))
}

func (n *Notice) check() error {
	orElse(&n.Regulator, FCA)
	ofFirm := n.Type == Attestation || n.Type == REP025Notice || n.Type == RegulatoryHosting
	ofAR := n.Type == NewActivities || n.Type == ChangeOfDetails || n.Type == DoubtAboutFitness
	switch {
	case n.Type == "":
		return refusal.Field("type", "Type is required.")
	case n.Type == BreachNotice && n.BreachID == uuid.Nil && !n.Imported:
		return refusal.Field("breachId", "Breach is required.")
	case n.Regulator == ICO && (ofFirm || ofAR):
		return refusal.Field("regulator", "This type of notice goes to the FCA.")
	case ofAR && About(n) == uuid.Nil:
		return refusal.Field("arId", "AR is required.")
	case ofFirm && About(n) != uuid.Nil:
		return refusal.Field("arId", "This notice is the firm's own, so leave out the AR.")
	case !n.SentAt.IsZero() && n.SentAt.Date() < n.YearEnd:
		return refusal.Field("sentAt", "Sent is before the end of the year that it is for.")
	}
	return nil
}

// fileNotice puts the notice of a breach in the same AR's trail as the breach.
func fileNotice(n *Notice, c *Change) error {
	if n.SentAt.t.After(c.Now) {
		return refusal.Field("sentAt", "Sent cannot be in the future.")
	}
	if n.BreachID == uuid.Nil {
		return nil
	}
	orElse(&n.Type, BreachNotice)
	breach, err := Get[*Breach](c.Records, n.BreachID)
	if err != nil {
		return err
	}
	if !n.SentAt.IsZero() && n.SentAt.Date() < breach.AwareAt.Date() {
		return refusal.Field("sentAt", "Sent is before the firm became aware of the breach, on %s.",
			breach.AwareAt.Date().Long())
	}
	// The breach will show the notice's time, so the notice is as confidential as the breach, and no more.
	if n.Confidential && breach.ARID != uuid.Nil {
		return refusal.Field("confidential", "The AR can see this breach, and so when it was notified.")
	}
	return fileWith(n, breach)
}

// passNoticeOn has the server copy the notice's time to its breach, where lists,
// deadlines and programs of the first edition all look for it.
func passNoticeOn(r Record, c *Change) (*Action, Record, error) {
	id := r.(*Notice).BreachID
	if id == uuid.Nil {
		return nil, nil, nil
	}
	breach, err := Get[*Breach](c.Records, id)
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
