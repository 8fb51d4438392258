package record

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// An AR is an appointed representative on the firm's register.
type AR struct {
	Meta
	LegalName             string       `json:"legalName" maxLength:"200" aka:"name,firm name,ar name,company name,registered name,appointed representative"`
	TradingName           string       `json:"tradingName,omitzero" maxLength:"200" aka:"trading as,t/a,trading style"`
	FRN                   string       `json:"frn,omitzero" label:"FRN" pattern:"^[0-9]{6,7}$" patternDescription:"6 or 7 digits" code:"0" aka:"firm reference number,firm reference,fca number,fca ref,fca reference,reference number"`
	Type                  ARType       `json:"type" enum:"AR,IAR" aka:"ar/iar,ar or iar,ar type,record sub type,appointment type" claim:"period"`
	FullARSince           day.Date     `json:"fullArSince,omitzero" label:"A full AR since" readOnly:"true" doc:"When it last changed from an introducer." since:"2"`
	CompanyNumber         string       `json:"companyNumber,omitzero" pattern:"^[A-Z0-9]{8}$" patternDescription:"8 capital letters or digits" code:"8" aka:"company no,companies house number,crn,company registration number,registered number"`
	Address               string       `json:"address,omitzero" maxLength:"600" aka:"street,address line 1"`
	Town                  string       `json:"town,omitzero" maxLength:"200" aka:"city,town/city,post town"`
	Postcode              string       `json:"postcode,omitzero" maxLength:"16" aka:"postal code,zip"`
	Jurisdiction          string       `json:"jurisdiction,omitzero" pattern:"^[A-Z]{2}$" patternDescription:"a two-letter country code" doc:"GB, if left out." code:"0"`
	ContactName           string       `json:"contactName,omitzero" maxLength:"200" aka:"contact"`
	ContactEmail          string       `json:"contactEmail,omitzero" maxLength:"254" pattern:"^[^@\\s]+@[^@\\s]+$" patternDescription:"an email address" aka:"email,email address"`
	ContactPhone          string       `json:"contactPhone,omitzero" maxLength:"40" aka:"phone,telephone,tel,phone number"`
	Permissions           []Permission `json:"permissions,omitempty" readOnly:"true" claim:"period"`
	FCANotifiedOn         day.Date     `json:"fcaNotifiedOn,omitzero" label:"FCA notified on" past:"true" aka:"fca notified,date fca notified,fca notification date,notified on,notification date" claim:"act"`
	AppointedOn           day.Date     `json:"appointedOn,omitzero" aka:"appointed,date appointed,appointment date,date of appointment,effective date,start date" claim:"act" planned:"pending-appointment"`
	ActivitiesFrom        day.Date     `json:"activitiesFrom,omitzero" label:"Regulated activities from" doc:"If that is later than the appointment." aka:"activities start,activities from" claim:"fact" planned:"pending-appointment" since:"2"`
	TerminationDecidedOn  day.Date     `json:"terminationDecidedOn,omitzero" past:"true" aka:"termination decided,termination decision date" claim:"act"`
	TerminationLearntOn   day.Date     `json:"terminationLearntOn,omitzero" past:"true" doc:"If the firm learnt of the termination only after it was decided." claim:"fact" since:"2"`
	TerminationNotifiedOn day.Date     `json:"terminationNotifiedOn,omitzero" past:"true" doc:"When the FCA was told of the termination." aka:"termination notified,termination notice date" claim:"act"`
	TerminationToldOn     day.Date     `json:"terminationToldOn,omitzero" label:"AR told of the termination on" past:"true" doc:"In writing." aka:"termination letter,ar told" claim:"act" since:"2"`
	TerminatedOn          day.Date     `json:"terminatedOn,omitzero" aka:"terminated,date terminated,termination date,date of termination,end date" claim:"act"`
	Reason                string       `json:"reason,omitzero" maxLength:"2000" doc:"Why the AR has its present status." aka:"termination reason"`
	Notes                 string       `json:"notes,omitzero" maxLength:"10000" doc:"The AR can read these. For what it must not see, add a confidential addendum." aka:"note,comments,comment,remarks"`
	OwnerID               uuid.UUID    `json:"ownerId,omitzero" label:"Supervisor" ref:"user" doc:"Who at the firm owns what falls due for it." since:"2"`
}

// ARType tells a full AR from an introducer.
type ARType string

// The types of AR.
const (
	FullAR     ARType = "AR"
	Introducer ARType = "IAR"
)

// Activity is a regulated activity that an AR may be permitted.
type Activity string

// IsAdvice reports whether the activity is beyond what an introducer may do by advising.
func (a Activity) IsAdvice() bool {
	return strings.HasPrefix(string(a), "advising") || a == "debt-counselling"
}

// IsArranging reports whether the activity is beyond an introducer by arranging deals.
// Credit broking is left out, since introducing can amount to that.
func (a Activity) IsArranging() bool { return strings.HasPrefix(string(a), "arranging") }

// A Permission is one grant of an activity. It stays on the record once revoked.
type Permission struct {
	Activity  Activity `json:"activity" enum:"introducing,financial-promotions,advising-mortgages,arranging-mortgages,advising-insurance,arranging-insurance,advising-investments,arranging-investments,credit-broking,debt-counselling"`
	GrantedOn day.Date `json:"grantedOn"`
	RevokedOn day.Date `json:"revokedOn,omitzero"`
}

// The states of an AR.
const (
	PendingAppointment Status = "pending-appointment"
	Active             Status = "active"
	Suspended          Status = "suspended"
	UnderInvestigation Status = "under-investigation"
	Terminated         Status = "terminated"
)

const (
	arContact     = "address town postcode contactName contactEmail contactPhone notes ownerId"
	arParticulars = "legalName tradingName frn type companyNumber jurisdiction fcaNotifiedOn appointedOn activitiesFrom"
)

var notTerminated = in(PendingAppointment, Active, Suspended, UnderInvestigation)

// ARs is the register of appointed representatives.
var ARs = declare[AR](Kind{
	Name: "ar", Route: "ars", Label: "AR", Plural: "ARs",
	Group: NetworkGroup, Readers: everyone, Listers: FirmWide, Grantees: officer,
	Statuses: in(PendingAppointment, Active, Suspended, UnderInvestigation, Terminated),
	Columns:  names("legalName frn type status"),
	Outline: names("appointedOn fullArSince terminatedOn imported createdAt ownerId fcaNotifiedOn activitiesFrom",
		"terminationDecidedOn terminationLearntOn terminationNotifiedOn"),
	Final: finalIn(Terminated), Check: typed((*AR).check), Identity: typed((*AR).identity),
	Due: due((*AR).due), Tasks: tasks((*AR).tasks), Sequels: sequels((*AR).sequels),
	DueFrom: names("type appointedOn"),
	Actions: []Action{
		{Verb: Create, Label: "New AR", Done: "Added to the register", By: admin, Makes: true, To: PendingAppointment,
			Sets: names(arParticulars, arContact), Do: checkOwner},
		importableSince(FirstEdition, "permissions", "ownerId", do(importAR)),
		{Verb: Update, Label: "Edit", Done: "Edited", By: admin, From: notTerminated,
			Sets:  names(arParticulars, arContact, "terminationDecidedOn terminationLearntOn terminationNotifiedOn"),
			Takes: amendable, Do: do(editAR)},
		{Verb: Update, Label: "Edit", Done: "Edited", By: officer, From: notTerminated,
			Sets: names(arContact), Do: checkOwner},
		{Verb: Update, Label: "Add the notice date", Done: "Edited", By: admin, From: in(Terminated),
			Sets: names("terminationLearntOn terminationNotifiedOn"), Takes: amendable, Do: do(editAR),
			Unless: unless(noticeAlreadyDated)},
		{Verb: "activate", Label: "Appoint", Done: "Appointed", By: admin, From: in(PendingAppointment), To: Active,
			Sets: names("fcaNotifiedOn appointedOn activitiesFrom reason"), Do: do(appoint)},
		{Verb: "suspend", Label: "Suspend", Done: "Suspended", By: admin, From: in(Active, UnderInvestigation), To: Suspended,
			Sets: names("reason"), Needs: names("reason")},
		{Verb: "investigate", Label: "Investigate", Done: "Put under investigation", By: admin,
			From: in(Active, Suspended), To: UnderInvestigation,
			Sets: names("reason"), Needs: names("reason")},
		{Verb: "reinstate", Label: "Reinstate", Done: "Reinstated", By: admin, From: in(Suspended, UnderInvestigation),
			To:   Active,
			Sets: names("reason"), Needs: names("reason")},
		{Verb: "grant", Label: "Grant a permission", Done: "Permission granted", By: admin, From: notTerminated,
			Takes: names("activity on"), Needs: names("activity"), Do: do(grant)},
		{Verb: "revoke", Label: "Revoke a permission", Done: "Permission revoked", By: admin, From: notTerminated,
			Takes: names("activity on reason"), Needs: names("activity"), Do: do(revoke)},
		attachable(staff, notTerminated...),
		{Verb: "terminate", Label: "Terminate", Done: "Terminated", By: admin, From: notTerminated, To: Terminated,
			Terminal: true,
			Sets: names("terminationDecidedOn terminationLearntOn terminationNotifiedOn terminationToldOn",
				"terminatedOn reason"),
			Do: do(terminate)},
		{Verb: "record-exit-letter", Label: "Record the exit letter", Done: "Told of its termination", By: admin,
			Since: SecondEdition,
			Sets:  names("terminationToldOn"), Needs: names("terminationToldOn"), Takes: amendable, Unless: unless(notLeaving)},
	},
})

// Title implements [Record].
func (a *AR) Title() string { return a.LegalName }

// Supervised reports whether the AR has been appointed and not terminated.
func (a *AR) Supervised() bool { return a.Status != PendingAppointment && a.Status != Terminated }

// EverAppointed is false for an AR that is still pending, or was dropped while it was.
func (a *AR) EverAppointed() bool {
	return a.Supervised() || a.Status == Terminated && (a.AppointedOn != "" || a.Imported)
}

// The Register lists a firm once for each time that it was appointed.
func (a *AR) identity() string {
	return cmp.Or(a.FRN, cell.Fold(a.LegalName)) + "|" + string(a.AppointedOn)
}

func importAR(a *AR, c *Change) error {
	switch {
	case a.Status != "":
	case a.TerminatedOn != "" && a.TerminatedOn <= c.today():
		a.Status = Terminated
	case a.AppointedOn != "" && a.AppointedOn <= c.today():
		a.Status = Active
	default:
		a.Status = PendingAppointment
	}
	for i, p := range a.Permissions {
		if p.RevokedOn != "" && p.RevokedOn < p.GrantedOn {
			return refusal.Field("permissions", "“%s” cannot end before it was granted, on %s.", Label(p.Activity),
				p.GrantedOn.Long())
		} else if p.RevokedOn == "" && a.held(p.Activity) != i {
			return refusal.Field("permissions", "“%s” is held twice.", Label(p.Activity))
		}
	}
	return nil
}

func editAR(a *AR, c *Change) error {
	if c.Before.(*AR).Type == Introducer && a.Type == FullAR {
		a.FullARSince = c.today()
	}
	// A caller who sends the whole record back repeats the reason for its status, which is not this edit's.
	if c.Facts.Reason == a.Reason {
		c.Facts.Reason = ""
	}
	return checkOwner(a, c)
}

func noticeAlreadyDated(a *AR, _ time.Time) string {
	if a.TerminationNotifiedOn != "" {
		return "This AR is terminated and its notice is dated, so nothing more can change."
	}
	return ""
}

func notLeaving(a *AR, _ time.Time) string {
	if a.Status != Terminated && a.TerminationDecidedOn == "" {
		return "The firm has not decided to terminate this AR."
	}
	return ""
}

func appoint(a *AR, c *Change) error {
	orElse(&a.AppointedOn, c.today())
	return nil
}

func terminate(a *AR, c *Change) error {
	orElse(&a.TerminatedOn, c.today())
	if a.TerminatedOn > c.today().AddMonths(12) {
		return refusal.Field("terminatedOn", "Terminated on is more than a year ahead.")
	}
	if c.Before.Base().Status == PendingAppointment && a.AppointedOn > a.TerminatedOn {
		a.AppointedOn = "" // It was planned, and never happened.
	}
	return nil
}

func (a *AR) held(activity Activity) int {
	return slices.IndexFunc(a.Permissions, func(p Permission) bool { return p.Activity == activity && p.RevokedOn == "" })
}

func grant(a *AR, c *Change) error {
	orElse(&c.Facts.On, c.today())
	if a.held(c.Facts.Activity) >= 0 {
		return refusal.New(refusal.IllegalTransition, "This AR already holds “%s”.", Label(c.Facts.Activity))
	}
	a.Permissions = append(a.Permissions, Permission{Activity: c.Facts.Activity, GrantedOn: c.Facts.On})
	return nil
}

func revoke(a *AR, c *Change) error {
	orElse(&c.Facts.On, c.today())
	i := a.held(c.Facts.Activity)
	switch {
	case i < 0:
		return refusal.New(refusal.IllegalTransition, "This AR does not hold “%s”.", Label(c.Facts.Activity))
	case c.Facts.On < a.Permissions[i].GrantedOn:
		return refusal.Field("on", "The permission cannot end before it was granted, on %s.", a.Permissions[i].GrantedOn.Long())
	}
	a.Permissions[i].RevokedOn = c.Facts.On
	return nil
}

// The notice that the FCA is owed, and the day from which it was 30 days.
const (
	AppointmentNoticeDays                  = 30
	TerminationNoticeBusinessDays          = 10
	RegimeStart                   day.Date = "2022-12-08"
)

// A missed deadline is a warning, never a refusal: the record must be able to hold the truth.
func (a *AR) check() error {
	orElse(&a.Jurisdiction, "GB")
	if a.TerminatedOn != "" && a.TerminatedOn < a.AppointedOn {
		return refusal.Field("terminatedOn", "Terminated on (%s) is before the appointment (%s).",
			a.TerminatedOn.Long(), a.AppointedOn.Long())
	}
	if err := inSequence(a, "appointedOn", "activitiesFrom"); err != nil {
		return err
	}
	a.Warnings = nil
	if a.FCANotifiedOn != "" && a.AppointedOn >= RegimeStart &&
		a.FCANotifiedOn.DaysUntil(a.StartsOn()) < AppointmentNoticeDays {
		a.Warnings = append(a.Warnings, fmt.Sprintf(
			"The FCA had under %d days' notice of the appointment (SUP 12.7.1R).", AppointmentNoticeDays))
	}
	if a.TerminationDecidedOn != "" &&
		a.TerminationNotifiedOn > max(a.TerminationDecidedOn.AddBusinessDays(TerminationNoticeBusinessDays),
			a.TerminationLearntOn) {
		a.Warnings = append(a.Warnings, fmt.Sprintf("The FCA was told over %d business days after the decision to "+
			"terminate (SUP 12.8.1R).", TerminationNoticeBusinessDays))
	}
	return nil
}
