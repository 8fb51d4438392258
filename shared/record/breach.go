package record

import (
	"cmp"
	"encoding/base32"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// A Breach is a report of a rule broken at an AR or, if it has no AR, by the principal itself.
type Breach struct {
	Meta
	Heading           string   `json:"title" maxLength:"200" aka:"summary,breach,subject"`
	Description       string   `json:"description,omitzero" maxLength:"20000" aka:"details,detail,what happened"`
	Category          Category `json:"category" enum:"conduct,financial-crime,data-protection,complaints-handling,advice-suitability,disclosure,training-competence,other" aka:"type,breach type" claim:"fact"`
	Severity          Severity `json:"severity" enum:"minor,moderate,material,significant" aka:"rating" claim:"fact"`
	CustomerImpact    Impact   `json:"customerImpact" enum:"none,potential,actual-low,actual-high" aka:"impact" claim:"fact"`
	AwareAt           Time     `json:"awareAt" label:"Became aware" past:"true" aka:"aware,aware on,date aware,identified,date identified,discovered,date discovered,identified on" claim:"fact"`
	ReportedAt        Time     `json:"reportedAt,omitzero" label:"Reported" doc:"Now, if left out." past:"true" aka:"reported on,date reported" claim:"act"`
	NotifiedFCAAt     Time     `json:"notifiedFcaAt,omitzero" label:"FCA notified" readOnly:"true" past:"true" aka:"fca notified on,date fca notified" claim:"act"`
	NoticeEnteredAt   Time     `json:"noticeEnteredAt,omitzero" label:"FCA notice first entered" readOnly:"true" since:"2"`
	NoNoticeReason    string   `json:"noNoticeReason,omitzero" label:"Reason not to notify" maxLength:"2000" claim:"fact"`
	NoNoticeDecidedAt Time     `json:"noNoticeDecidedAt,omitzero" label:"Decided not to notify" readOnly:"true" past:"true" claim:"act"`
	NotifiedICOAt     Time     `json:"notifiedIcoAt,omitzero" label:"ICO notified" past:"true" aka:"ico notified on" claim:"act"`
	ICODelayReason    string   `json:"icoDelayReason,omitzero" label:"Reason for telling the ICO late" maxLength:"2000" claim:"fact" since:"2"`
	NoICOReason       string   `json:"noIcoReason,omitzero" label:"Reason not to tell the ICO" maxLength:"2000" claim:"fact" since:"2"`
	NoICODecidedAt    Time     `json:"noIcoDecidedAt,omitzero" label:"Decided not to tell the ICO" readOnly:"true" past:"true" claim:"act" since:"2"`
	RootCauses        []string `json:"rootCauses,omitempty" maxItems:"20" doc:"One to a line." aka:"root cause,cause"`
	Remediation       string   `json:"remediation,omitzero" maxLength:"20000" aka:"action taken,remedial action"`

	Reference  string    `json:"reference,omitzero" readOnly:"true" doc:"A short name for it, to quote." since:"2"`
	OwnerID    uuid.UUID `json:"ownerId,omitzero" label:"Owner" ref:"user" since:"2"`
	ReviewID   uuid.UUID `json:"reviewId,omitzero" label:"Found by the file review" ref:"review" since:"2"`
	ResolvedAt Time      `json:"resolvedAt,omitzero" label:"Resolved" readOnly:"true" past:"true" aka:"resolved on,date resolved" since:"2"`
	ClosedAt   Time      `json:"closedAt,omitzero" label:"Closed" readOnly:"true" past:"true" aka:"closed on,date closed" since:"2"`
	Confidence
	DisclosedAt Time      `json:"disclosedAt,omitzero" label:"Disclosed to the AR" readOnly:"true" since:"2"`
	Discloses   uuid.UUID `json:"discloses,omitzero" label:"First recorded in confidence as" ref:"breach" readOnly:"true" since:"2"`
}

// Category, Severity and Impact classify a breach.
type (
	Category string
	Severity string
	Impact   string
)

// The classes that rules refer to.
const (
	DataProtection Category = "data-protection"

	Minor       Severity = "minor"
	Moderate    Severity = "moderate"
	Material    Severity = "material"
	Significant Severity = "significant"
)

// Notifiable reports whether a breach so severe needs a notice to the FCA, or a decision not to give one.
func (s Severity) Notifiable() bool { return s == Material || s == Significant }

// The states of a breach.
const (
	Open          Status = "open"
	InRemediation Status = "in-remediation"
	Resolved      Status = "resolved"
	Closed        Status = "closed"
)

const breachReport = "title description category severity customerImpact awareAt reportedAt notifiedIcoAt " +
	"icoDelayReason rootCauses remediation"

// takeNoticeVerb is the server's action that follows each write to a [Notice].
const takeNoticeVerb = "take-notice"

var unresolved = in(Open, InRemediation)

// Breaches is the breach log.
var Breaches = declare[Breach](Kind{
	Name: "breach", Route: "breaches", Label: "Breach", Plural: "Breaches", OfAR: true, OrFirm: true,
	Group: NetworkGroup, Readers: everyone, Grantees: Roles{Officer, ARUser}, Managed: true,
	Statuses: in(Open, InRemediation, Resolved, Closed),
	Columns:  names("title arId severity status awareAt"),
	Outline: names("notifiedFcaAt noNoticeDecidedAt imported reference ownerId reviewId disclosedAt discloses",
		"category notifiedIcoAt noIcoDecidedAt"),
	Final: finalIn(Closed), Identity: typed((*Breach).identity), Due: due((*Breach).due),
	Sequels: sequels((*Breach).sequels), Tasks: tasks((*Breach).tasks),
	DueFrom: names("severity awareAt"), DueUntil: "notifiedFcaAt",
	Actions: []Action{
		{Verb: Create, Label: "New breach", Done: "Reported", By: staff, Makes: true, To: Open,
			Sets: names("arId ownerId reviewId", breachReport, confidenceFields), Do: do(report)},
		{Verb: Create, Label: "New breach", Done: "Reported", By: arUser, Makes: true, To: Open,
			Sets: names("arId", breachReport), Do: do(report)},
		importableSince(FirstEdition, "notifiedFcaAt noticeEnteredAt noNoticeDecidedAt noIcoDecidedAt resolvedAt closedAt",
			"ownerId reviewId", do(importBreach)),
		{Verb: Update, Label: "Edit", Done: "Edited", By: staff, From: unresolved,
			Sets: names(breachReport, "ownerId"), Takes: amendable, Do: do(report)},
		{Verb: "remediate", Label: "Start remediation", Done: "Remediation started", By: staff, From: in(Open),
			To:   InRemediation,
			Sets: names("rootCauses remediation")},
		{Verb: "resolve", Label: "Resolve", Done: "Resolved", By: staff, From: in(InRemediation), To: Resolved,
			Sets: names("rootCauses remediation"), Do: do(resolve)},
		{Verb: "close", Label: "Close", Done: "Closed", By: staff, From: in(Resolved), To: Closed,
			Takes: names("reason"), Do: do(closeBreach)},
		{Verb: "decide-no-notice", Label: "Decide not to notify", Done: "Decided not to notify the FCA", By: staff,
			From: unresolved,
			Sets: names("noNoticeReason"), Needs: names("noNoticeReason"), Unless: unless(alreadyDecided),
			Do: do(decideNoNotice)},
		{Verb: "decide-no-notice-late", Label: "Decide not to notify", Done: "Decided not to notify the FCA", By: staff,
			From: in(Resolved, Closed), Since: SecondEdition,
			Sets: names("noNoticeReason"), Needs: names("noNoticeReason"), Unless: unless(nothingToDecide),
			Do: do(decideNoNotice)},
		attachable(staff, unresolved...),
		{Verb: "notify-fca", Label: "Record FCA notice", Done: "FCA notified", By: admin, From: unresolved, Terminal: true,
			Takes: names("reason"), Unless: unless(alreadyNotified), Do: do(notify)},
		{Verb: takeNoticeVerb, Label: "Take a notice's time", Done: "Dated from its notice", By: system, Indirect: true,
			Since: SecondEdition, Do: do(takeNotices)},
		{Verb: "decide-no-ico", Label: "Decide not to tell the ICO", Done: "Decided not to tell the ICO", By: staff,
			Since: SecondEdition,
			Sets:  names("noIcoReason"), Needs: names("noIcoReason"), Unless: unless(nothingToTellICO), Do: do(decideNoICO)},
		{Verb: discloseVerb, Label: "Disclose to the AR", Done: "Disclosed to the AR", By: admin, To: Closed,
			Since: SecondEdition, Terminal: true,
			Takes: names("reason"), Unless: unless(notToDisclose), Do: do(disclose), Then: copyForAR},
		{Verb: takeDisclosureVerb, Label: "Copy a confidential breach", Done: "Disclosed by the firm", By: system,
			Since: SecondEdition, Makes: true, Indirect: true,
			Sets: names("discloses status title description rootCauses remediation"), Do: do(takeDisclosure)},
	},
})

// Title implements [Record].
func (b *Breach) Title() string { return b.Heading }

// NoticeDue returns the last day of the firm's own window for a notice or a decision,
// or the empty date if the breach needs neither. The rule itself says "immediately".
func (b *Breach) NoticeDue(firm *Firm) day.Date {
	switch {
	case b.AwareAt.IsZero():
	case b.Severity == Material:
		return b.AwareAt.Date().AddBusinessDays(firm.MaterialNoticeDays)
	case b.Severity == Significant:
		return b.AwareAt.Date().AddBusinessDays(firm.SignificantNoticeDays)
	}
	return ""
}

// Answered returns when the FCA was notified or it was decided not to, whichever came first.
func (b *Breach) Answered() Time {
	if b.NoNoticeDecidedAt.IsZero() || !b.NotifiedFCAAt.IsZero() && b.NotifiedFCAAt.t.Before(b.NoNoticeDecidedAt.t) {
		return b.NotifiedFCAAt
	}
	return b.NoNoticeDecidedAt
}

// A notice stays due until it is given or decided against, whatever becomes of the
// breach. Only one that had ended before it was imported is let go.
func (b *Breach) due(books Books) Deadline {
	ended := b.Status == Resolved || b.Status == Closed
	if !b.Severity.Notifiable() || !b.Answered().IsZero() || b.Imported && ended {
		return Deadline{}
	}
	return Deadline{"FCA notice or decision (firm policy)", b.NoticeDue(books.FirmAt(b.AwareAt.t))}
}

// ICOHours is how soon the ICO is told of a data protection breach.
const ICOHours = 72

func (b *Breach) tasks(Books, day.Date) []Task {
	undecided := b.NotifiedICOAt.IsZero() && b.NoICODecidedAt.IsZero()
	// An imported breach, or one with no reference, is from before the firm could record a decision here.
	if b.Category != DataProtection || !undecided || b.Imported || b.Reference == "" {
		return nil
	}
	return []Task{{
		Deadline{"ICO notice or decision", day.Of(b.AwareAt.t.Add(ICOHours * time.Hour))},
		&Notice{Type: BreachNotice, BreachID: b.ID, Regulator: ICO},
	}}
}

func (b *Breach) identity() string {
	return About(b).String() + "|" + cell.Fold(b.Heading) + "|" + string(b.AwareAt.Date())
}

func report(b *Breach, c *Change) error {
	if !b.Imported {
		orElse(&b.ReportedAt, At(c.Now))
	}
	b.Reference = shortReference(b.ID)
	if c.Before != nil || b.ReviewID == uuid.Nil {
		return checkOwner(b, c)
	}
	review, err := Get[*Review](c.Records, b.ReviewID)
	if err == nil && review.ARID != About(b) {
		return refusal.Field("reviewId", "That file review is not of this breach's AR.")
	}
	return cmp.Or(err, checkOwner(b, c))
}

// shortReference is made from the random end of an id. A serial number would
// show an AR, by its gaps, that there are breaches which it cannot see.
func shortReference(id uuid.UUID) string {
	const unmistakable = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
	return "B-" + base32.NewEncoding(unmistakable).EncodeToString(id[11:])[:7]
}

func resolve(b *Breach, c *Change) error {
	b.ResolvedAt = At(c.Now)
	return nil
}

func closeBreach(b *Breach, c *Change) error {
	b.ClosedAt = At(c.Now)
	return nil
}

// An imported report keeps its own dates, so one that is not given stays unknown.
func importBreach(b *Breach, _ *Change) error {
	orElse(&b.Status, Open)
	return nil
}

func alreadyNotified(b *Breach, _ time.Time) string {
	if !b.NotifiedFCAAt.IsZero() {
		return "The FCA was already notified of this breach, on " + day.Clock(b.NotifiedFCAAt.t) + "."
	}
	return ""
}

func alreadyDecided(b *Breach, now time.Time) string {
	if !b.NoNoticeDecidedAt.IsZero() {
		return "It was already decided not to notify, on " + day.Clock(b.NoNoticeDecidedAt.t) + "."
	}
	return alreadyNotified(b, now)
}

func nothingToDecide(b *Breach, now time.Time) string {
	if !b.Severity.Notifiable() {
		return "Only a material or significant breach needs a notice or a decision."
	}
	return alreadyDecided(b, now)
}

// notify records that the firm has told the FCA. Nothing is sent.
func notify(b *Breach, c *Change) error {
	b.NotifiedFCAAt = At(c.Now)
	return nil
}

func decideNoNotice(b *Breach, c *Change) error {
	b.NoNoticeDecidedAt = At(c.Now)
	return nil
}

func nothingToTellICO(b *Breach, _ time.Time) string {
	switch {
	case b.Category != DataProtection:
		return "Only a data protection breach is reported to the ICO."
	case !b.NotifiedICOAt.IsZero():
		return "The ICO was already told of this breach, on " + day.Clock(b.NotifiedICOAt.t) + "."
	case !b.NoICODecidedAt.IsZero():
		return "It was already decided not to tell the ICO, on " + day.Clock(b.NoICODecidedAt.t) + "."
	}
	return ""
}

func decideNoICO(b *Breach, c *Change) error {
	b.NoICODecidedAt = At(c.Now)
	return nil
}
