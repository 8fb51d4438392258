package record

import (
	"cmp"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// An Agreement is one version of a contract: with an AR, with another of its principals,
// or with the firm's insurer. A new version is a new record, and replaces the last from its first day.
type Agreement struct {
	Meta
	Type           AgreementType `json:"type,omitzero" enum:"ar-agreement,other-principal,indemnity-insurance" doc:"The AR's agreement, if left out." aka:"agreement type" claim:"fact"`
	Party          string        `json:"party,omitzero" label:"Other principal or insurer" only:"other-principal,indemnity-insurance" needed:"other-principal,indemnity-insurance" aka:"other principal,insurer,counterparty,underwriter"`
	SignedOn       day.Date      `json:"signedOn,omitzero" past:"true" doc:"Attach the document itself." only:"ar-agreement,other-principal" aka:"agreement signed,agreement date,date of agreement,contract signed,date signed,signed,signed date,date executed,executed" claim:"act"`
	From           day.Date      `json:"from" label:"In force from" aka:"effective from,effective date,start date,commencement date,cover from,effective,commencement,inception,inception date" claim:"fact"`
	To             day.Date      `json:"to,omitzero" label:"In force to" needed:"indemnity-insurance" aka:"effective to,end date,expiry date,cover to,expiry,expires,renewal date" claim:"fact"`
	LastReviewedOn day.Date      `json:"lastReviewedOn,omitzero" past:"true" only:"ar-agreement" aka:"last reviewed,agreement reviewed,last review,date last reviewed,last review date" claim:"period"`
	Activities     []string      `json:"activities,omitempty" enum:"introducing,financial-promotions,advising-mortgages,arranging-mortgages,advising-insurance,arranging-insurance,advising-investments,arranging-investments,credit-broking,debt-counselling" only:"ar-agreement" aka:"permitted activities,scope,scope of appointment,permissions" claim:"fact"`
	ClientTypes    []string      `json:"clientTypes,omitempty" label:"Types of client" enum:"retail,commercial,professional,eligible-counterparty" only:"ar-agreement" aka:"client types,clients" claim:"fact"`
	Products       []string      `json:"products,omitempty" maxItems:"50" doc:"One to a line." only:"ar-agreement"`
	Limits         string        `json:"limits,omitzero" maxLength:"2000" doc:"What it leaves out or caps." aka:"restrictions,exclusions"`
	ComplaintsLead string        `json:"complaintsLead,omitzero" label:"Who leads on complaints" enum:"the-firm,the-other-principal" only:"other-principal" claim:"fact"`
	CoversARs      bool          `json:"coversArs,omitzero" label:"Covers present and former ARs" only:"indemnity-insurance" claim:"fact" aka:"covers ars,ars covered"`
}

// AgreementType is whom an agreement is with.
type AgreementType string

// The types of agreement.
const (
	ARAgreement        AgreementType = "ar-agreement"
	OtherPrincipal     AgreementType = "other-principal"
	IndemnityInsurance AgreementType = "indemnity-insurance"
)

// AgreementReviewMonths is how often an AR's agreement is reviewed. No rule sets it.
const AgreementReviewMonths = 12

const agreementFields = `type party signedOn from to lastReviewedOn activities clientTypes products limits
	complaintsLead coversArs`

// Agreements are the written agreements, version by version.
var Agreements = declare[Agreement](Kind{
	Name: "agreement", Route: "agreements", Label: "Agreement", Plural: "Agreements", Since: SecondEdition,
	OfAR: true, OrFirm: true, Group: NetworkGroup, Tab: AppointmentTab, Readers: FirmWide, Grantees: officer,
	Columns: names("type arId from to"),
	Outline: names("party signedOn lastReviewedOn"),
	Final:   func(Record) bool { return true }, KeptWith: itsAR,
	Check: typed((*Agreement).check), Due: due((*Agreement).due), Identity: typed((*Agreement).identity),
	Sequels: sequels((*Agreement).sequels),
	DueFrom: names("from"), DueUntil: "lastReviewedOn",
	Actions: []Action{
		{Verb: Create, Label: "New agreement", Done: "Recorded", By: staff, Makes: true,
			Sets: names("arId", agreementFields), Do: do(typeAgreement)},
		importableSince(SecondEdition, "", "", do(typeAgreement)),
		{Verb: Update, Label: "Edit", Done: "Edited", By: staff, Sets: names(agreementFields), Takes: amendable},
		attachable(staff),
	},
})

// Title implements [Record].
func (a *Agreement) Title() string {
	switch a.Type {
	case OtherPrincipal:
		return "Also appointed by " + a.Party
	case IndemnityInsurance:
		return fmt.Sprintf("Cover from %s, to %s", a.Party, a.To.Long())
	}
	if a.From == "" {
		return "Undated agreement"
	}
	return "Agreement from " + a.From.Long()
}

// NextVersion returns the start of the version that will replace this one.
func (a *Agreement) NextVersion() *Agreement {
	next := Clone(a)
	next.Meta, next.SignedOn, next.From, next.To, next.LastReviewedOn = Meta{ARID: a.ARID}, "", "", "", ""
	return next
}

// ReviewDue returns the last day for the next review of an AR's agreement.
func (a *Agreement) ReviewDue(months int) day.Date {
	return max(a.From, a.SignedOn, a.LastReviewedOn).AddMonths(months)
}

func (a *Agreement) identity() string {
	return fmt.Sprint(a.ARID, "|", a.Type, "|", cell.Fold(a.Party), "|", a.From)
}

func typeAgreement(a *Agreement, _ *Change) error {
	orElse(&a.Type, ARAgreement)
	return nil
}

func (a *Agreement) check() error {
	switch insurance := a.Type == IndemnityInsurance; {
	case a.Type == "":
		return refusal.Field("type", "Type is required.")
	case insurance && a.ARID != uuid.Nil:
		return refusal.Field("arId", "The firm's insurance is its own, so leave out the AR.")
	case !insurance && a.ARID == uuid.Nil:
		return refusal.Field("arId", "AR is required.")
	}
	return cmp.Or(inSequence(a, "from", "to"), inSequence(a, "signedOn", "lastReviewedOn"))
}

// Only the newest version falls due, and an AR's only while the AR is supervised.
func (a *Agreement) due(books Books) Deadline {
	if a.From.Check() != nil || a.ARID != uuid.Nil && !isSupervised(books, a.ARID) {
		return Deadline{}
	}
	for other := range outlinesOf[*Agreement](books, a.ARID) {
		if other.Type == a.Type && other.From > a.From && (a.Type != OtherPrincipal || other.Party == a.Party) {
			return Deadline{}
		}
	}
	review := a.ReviewDue(AgreementReviewMonths)
	switch {
	case a.Type == IndemnityInsurance:
		return Deadline{"Renew the indemnity insurance", a.To}
	case a.Type == OtherPrincipal && a.SignedOn == "" && a.To == "":
		return Deadline{"Agree terms with the other principal", a.From}
	case a.Type == OtherPrincipal:
		return Deadline{}
	case a.To != "" && a.To < review:
		return Deadline{"Renew the agreement", a.To}
	}
	return Deadline{"Review the agreement (firm policy)", review}
}
