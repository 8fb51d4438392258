package record

import (
	"slices"
	"strings"
	"unicode"

	"example.com/counterfoil/shared/cell"
)

// labels are the values whose label is not just their own words.
var labels = map[string]string{
	"single-sign-on": "Single sign-on",
	string(Admin):    "Admin", string(Officer): "Compliance officer", string(ARUser): "AR user", string(Auditor): "Auditor",
	"n/a": "Not applicable", "actual-low": "Actual, low", "actual-high": "Actual, high",
	"off-boarded": "Off-boarded", "read-only": "Read-only", "mi-anomaly": "MI anomaly", "sha256": "SHA-256",
	"advising-mortgages": "Advising on mortgages", "advising-insurance": "Advising on insurance",
	"advising-investments": "Advising on investments", "non-financial-revenue": "Non-financial revenue",
	"motor-discretionary-commission": "Motor finance: discretionary commission",
	"motor-other-commission":         "Motor finance: other commission", "motor-leasing": "Motor finance: leasing",
	"mi-returns": "MI returns", "self-assessment": "Self-assessment", "rep025": "REP025", "half-yearly": "Half-yearly",
	"annual-review.sign-off": "Sign off an annual review", "ar.terminate": "Terminate an AR",
	"breach.disclose": "Disclose a breach to its AR", "breach.notify-fca": "Record an FCA notice",
	"person.erase-name": "Erase a person's name", "review.complete": "Complete a file review",
	"tenant.set-weights": "Change risk weights", "user.erase": "Erase a user's personal data",
	"tenant.require-second-signer": "Change what takes two people", "user.reinvite": "Send an invitation",
	"user.invite-as-admin": "Invite to be an admin", "user.reset-authenticator": "Reset an authenticator",
	"user.reset-password": "Send a password reset", "user.reinstate": "Reinstate a user",
	"the-ar": "The AR", "follow-up": "Follow-up", "ar-agreement": "AR's agreement",
	"consumer-duty-report": "Consumer Duty report", "business-model": "A new business model or market",
	"wider-scope": "A wider scope", "senior-changes": "A senior role changed hands twice in a year",
}

// synonyms are other words that people use for a choice, folded.
var synonyms = map[string][]string{
	"AR":                      {"full", "fullar", "appointedrepresentative", "fullappointedrepresentative"},
	"IAR":                     {"introducer", "introducerar", "introducerappointedrepresentative"},
	"active":                  {"current", "live", "appointed", "registered"},
	"pending-appointment":     {"pending", "proposed"},
	"under-investigation":     {"investigation", "investigating"},
	"terminated":              {"former", "previous", "ceased", "ended", "left", "nolongerregistered"},
	"in-remediation":          {"remediation", "remediating"},
	"none":                    {"no", "nil", "noimpact"},
	"actual-low":              {"low"},
	"actual-high":             {"high"},
	"training-competence":     {"trainingandcompetence", "tandc", "tc"},
	"data-protection":         {"gdpr", "databreach"},
	"complaints-handling":     {"complainthandling"},
	"regulated-revenue":       {"regulated", "regulatedincome"},
	"other-financial-revenue": {"otherfinancial", "financialnonregulated", "financialnonregulatedrevenue"},
	"non-financial-revenue":   {"nonfinancial", "nonfinancialnonregulated", "nonfinancialnonregulatedrevenue"},
	"ar-agreement":            {"appointment", "appointmentagreement", "contract", "iaragreement"},
	"indemnity-insurance":     {"pii", "professionalindemnity", "professionalindemnityinsurance"},
	"other-principal":         {"multipleprincipal", "multipleprincipalagreement", "mpa"},
	"the-ar":                  {"ar", "iar"},
	"the-firm":                {"firm", "principal", "network"},
	"fit-and-proper":          {"yes", "y", "fit", "pass", "passed"},
	"not-fit":                 {"no", "n", "unfit", "fail", "failed"},
	"competent":               {"yes", "y", "cas"},
	"under-supervision":       {"supervised", "trainee", "intraining"},
	"not-competent":           {"no", "n"},
	"governing-body":          {"board", "theboard", "boardofdirectors"},
	"promotion":               {"financialpromotion", "finprom"},
	"consumer-duty-report":    {"consumerduty", "consumerdutyboardreport"},
	"self-assessment":         {"annualselfassessment", "arselfassessment"},
	"appoint":                 {"approve", "approved", "proceed", "accepted"},
	"appoint-with-limits":     {"approvedwithconditions", "approvedwithrestrictions"},
	"decline":                 {"declined", "rejected"},
	"change-of-details":       {"changeindetails", "changeofaddress", "changeofname", "namechange", "addresschange"},
	"new-activities":          {"newactivity", "additionalactivities", "changeofactivities", "extensionofscope"},
	"attestation":             {"annualattestation"},
	"advising-mortgages":      {"mortgageadvice"},
	"advising-insurance":      {"insuranceadvice"},
	"advising-investments":    {"investmentadvice"},
	"pass":                    {"passed"},
	"fail":                    {"failed"},
	"not-upheld":              {"rejected"},
	"partly-upheld":           {"partiallyupheld"},
}

// Label writes a choice or a member's name for a reader: "in-remediation" and
// "inRemediation" are both "In remediation".
func Label[S ~string](value S) string {
	if label, ok := labels[string(value)]; ok {
		return label
	}
	if function, ok := functions[string(value)]; ok {
		return string(value) + " " + function
	}
	var label strings.Builder
	var previous rune
	for _, r := range string(value) {
		switch {
		case previous == 0:
			label.WriteRune(unicode.ToUpper(r))
		case r == '-' || r == '_':
			label.WriteByte(' ')
		case unicode.IsUpper(r) && unicode.IsLower(previous):
			label.WriteString(" " + string(unicode.ToLower(r)))
		default:
			label.WriteRune(r)
		}
		previous = r
	}
	return label.String()
}

// choice returns the choice that a person means by text, or "".
func (f *Field) choice(text string) string {
	folded := cell.Fold(text)
	for _, choice := range f.Choices {
		if folded == cell.Fold(choice) || folded == cell.Fold(Label(choice)) || slices.Contains(synonyms[choice], folded) {
			return choice
		}
	}
	return ""
}

func (f *Field) choiceList() string { return strings.Join(f.Choices, ", ") }
