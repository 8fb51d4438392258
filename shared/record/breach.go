package record

import (
	"time"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
)

// A Breach is a report of a rule broken at an AR.
type Breach struct {
	Meta
	Heading           string   `json:"title" maxLength:"200" aka:"summary,breach,subject"`
	Description       string   `json:"description,omitzero" maxLength:"20000" aka:"details,detail,what happened"`
	Category          Category `json:"category" enum:"conduct,financial-crime,data-protection,complaints-handling,advice-suitability,disclosure,training-competence,other" aka:"type,breach type"`
	Severity          Severity `json:"severity" enum:"minor,moderate,material,significant" aka:"rating"`
	CustomerImpact    Impact   `json:"customerImpact" enum:"none,potential,actual-low,actual-high" aka:"impact"`
	AwareAt           Time     `json:"awareAt" label:"Became aware" past:"true" aka:"aware,aware on,date aware,identified,date identified,discovered"`
	ReportedAt        Time     `json:"reportedAt,omitzero" label:"Reported" doc:"Now, if left out." past:"true" aka:"reported on,date reported"`
	NotifiedFCAAt     Time     `json:"notifiedFcaAt,omitzero" label:"FCA notified" readOnly:"true" past:"true" aka:"fca notified on,date fca notified"`
	NoNoticeReason    string   `json:"noNoticeReason,omitzero" label:"Reason not to notify" maxLength:"2000"`
	NoNoticeDecidedAt Time     `json:"noNoticeDecidedAt,omitzero" label:"Decided not to notify" readOnly:"true" past:"true"`
	NotifiedICOAt     Time     `json:"notifiedIcoAt,omitzero" label:"ICO notified" past:"true" aka:"ico notified on"`
	RootCauses        []string `json:"rootCauses,omitempty" maxItems:"20" doc:"One to a line." aka:"root cause,cause"`
	Remediation       string   `json:"remediation,omitzero" maxLength:"20000" aka:"action taken,remedial action"`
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

const breachReport = "title description category severity customerImpact awareAt reportedAt notifiedIcoAt rootCauses remediation"

var unresolved = in(Open, InRemediation)

// Breaches is the breach log.
var Breaches = declare[Breach](Kind{
	Name: "breach", Route: "breaches", Label: "Breach", Plural: "Breaches", OfAR: true,
	Group: NetworkGroup, Readers: everyone, Grantees: Roles{Officer, ARUser}, Managed: true,
	Statuses: in(Open, InRemediation, Resolved, Closed),
	Columns:  names("title arId severity status awareAt"),
	Outline:  names("notifiedFcaAt noNoticeDecidedAt"),
	Final:    finalIn(Closed), Identity: typed((*Breach).identity),
	Actions: []Action{
		{Verb: Create, Label: "New breach", Done: "Reported", By: Roles{Admin, Officer, ARUser}, Makes: true, To: Open,
			Sets: names("arId", breachReport), Do: do(report)},
		importable("notifiedFcaAt noNoticeDecidedAt", do(importBreach)),
		{Verb: Update, Label: "Edit", Done: "Edited", By: staff, From: unresolved, Sets: names(breachReport), Do: do(report)},
		{Verb: "remediate", Label: "Start remediation", Done: "Remediation started", By: staff, From: in(Open), To: InRemediation,
			Sets: names("rootCauses remediation")},
		{Verb: "resolve", Label: "Resolve", Done: "Resolved", By: staff, From: in(InRemediation), To: Resolved, Sets: names("rootCauses remediation")},
		{Verb: "close", Label: "Close", Done: "Closed", By: staff, From: in(Resolved), To: Closed, Takes: names("reason")},
		{Verb: "decide-no-notice", Label: "Decide not to notify", Done: "Decided not to notify the FCA", By: staff, From: unresolved,
			Sets: names("noNoticeReason"), Needs: names("noNoticeReason"), Unless: unless(alreadyDecided), Do: do(decideNoNotice)},
		attachable(staff, unresolved...),
		{Verb: "notify-fca", Label: "Record FCA notice", Done: "FCA notified", By: admin, From: unresolved, Terminal: true,
			Takes: names("reason"), Unless: unless(alreadyNotified), Do: do(notify)},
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

func (b *Breach) identity() string {
	return b.ARID.String() + "|" + cell.Fold(b.Heading) + "|" + string(b.AwareAt.Date())
}

func report(b *Breach, c *Change) error {
	if !b.Imported {
		orElse(&b.ReportedAt, At(c.Now))
	}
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

// notify records that the firm has told the FCA. Nothing is sent.
func notify(b *Breach, c *Change) error {
	b.NotifiedFCAAt = At(c.Now)
	return nil
}

func decideNoNotice(b *Breach, c *Change) error {
	b.NoNoticeDecidedAt = At(c.Now)
	return nil
}
