package history

import "example.com/counterfoil/shared/record"

// The breaches that scripts ask for by name, since scores and checks turn on their details.
var (
	alteredPayslips = breachStory{record.Significant, "actual-high", "financial-crime",
		"Altered income evidence sent to a provider",
		"A provider's fraud team found that payslips on four applications had been edited. One adviser submitted all four.",
		"Documents were not checked against bank statements",
		"The adviser was dismissed. Two years of their cases are being re-checked, and the providers told."}
	divertedPremiums = breachStory{record.Significant, "actual-high", "conduct",
		"Customers' payments taken into the AR's own account",
		"Eleven customers paid premiums or fees to the AR, which may not hold client money. Three were left without cover.",
		"Invoices carried the AR's bank details",
		"Every customer was refunded with interest, and cover restored. Invoices now come from the principal."}
	unqualifiedAdviser = breachStory{record.Significant, "actual-low", "training-competence",
		"Advice given by an unqualified trainee",
		"A trainee advised 23 customers alone, and the letters went out in a supervisor's name.",
		"Shared sign-in to the case system", "A qualified adviser has reviewed each case and written to the customer. " +
			"Sign-ins are now personal."}
	misdirectedEmail = breachStory{record.Moderate, "actual-low", record.DataProtection,
		"Fact find emailed to the wrong customer",
		"A completed fact find, with income and health details, went to another customer with a similar address.",
		"The mail program completed the address",
		"The recipient confirmed deletion and the customer was told. Documents now go through the secure portal."}
)

var breachStories = []breachStory{
	{record.Minor, "none", "disclosure", "Website omits the principal's name",
		"After a redesign, the footer no longer said whose appointed representative the firm is.",
		"The change was not sent for approval",
		"The wording was restored the same day, and the web agency given the approval steps."},
	{record.Minor, "none", "training-competence", "Development hours short at the year end",
		"One adviser had logged 11 of the 15 hours required.",
		"The log was kept only once a year", "The hours were made up within the month. Logs are now checked quarterly."},
	{record.Minor, "potential", "disclosure", "Out-of-date terms of business in use",
		"Six customers were given last year's terms, which show a lower fee.",
		"An old template was saved locally", "The customers were charged the lower fee, and local templates deleted."},
	{record.Minor, "none", "other", "Change of director reported late",
		"The AR told us of a new director five weeks after the appointment; its contract allows one.",
		"The director did not know of the term", "Checks on the new director were completed, and the AR reminded in writing."},
	{record.Moderate, "potential", "conduct", "Unapproved promotion on social media",
		"A post promised guaranteed acceptance and carried no risk warning. It was live for nine days.",
		"Marketing was handed to an untrained assistant",
		"The post was removed, those who enquired were contacted, and the assistant trained."},
	{record.Moderate, "actual-low", "complaints-handling", "Complaint not passed to the principal",
		"The AR answered a written complaint itself, and did not mention the Ombudsman.",
		"Staff treated it as a service query",
		"The complaint was reopened and answered properly. All staff retook the complaints module."},
	{record.Moderate, "potential", "financial-crime", "Sanctions screening missed on new customers",
		"Screening was not run for three weeks after a subscription lapsed.",
		"Nobody owned the renewal", "All 31 customers were screened, with no match. The renewal is now automatic."},
	misdirectedEmail,
	{record.Material, "actual-low", "advice-suitability", "Existing cover replaced with no comparison",
		"Eight customers were moved to new policies with no record of what they gave up. Two lost a benefit.",
		"The suitability template had no replacement section",
		"Each case was reviewed, and two customers compensated. Replacements now need approval first."},
	{record.Material, "actual-low", "disclosure", "Fee charged before it was disclosed",
		"Fourteen customers paid an arrangement fee that first appeared in papers sent afterwards.",
		"Payment was taken on the first call", "The fees were refunded. The payment link now follows the signed agreement."},
	{record.Material, "potential", "conduct", "Business placed outside the AR's permissions",
		"An adviser discussed an equity release product, which the appointment does not cover. The customer did not proceed.",
		"The limits of the appointment were not understood",
		"The customer was referred to a specialist, and every adviser attested to the limits."},
}

var complaints = []string{
	"The customer says that the fee was not explained before the application went in.",
	"A slow reply to the provider meant that the quoted rate was lost.",
	"The customer was not told of a charge for ending the agreement early.",
	"The customer says that their details were entered wrongly, and the application declined as a result.",
	"Marketing calls went on after the customer had asked for them to stop.",
	"The customer felt pressed to decide on the day, and wants to cancel at no cost.",
	"The customer's calls went unanswered for two weeks while the adviser was away.",
}

var meetings = contact{"supervision-meeting", []string{
	"Visit to the office. Went through the pipeline, recent file reviews and the promotions log. No concerns.",
	"Video call with the director. Volumes are in line with the plan; agreed to tighten the notes of telephone advice.",
	"Observed two customer meetings. Disclosure was clear; the adviser should check understanding more often.",
	"Discussed plans to recruit. Reminded the director that nobody may advise until we have approved them.",
}}

var contacts = []contact{meetings, meetings,
	{"training", []string{
		"All staff passed the module on recognising and supporting vulnerable customers.",
		"Financial crime refresher, with a session on spotting altered documents. One resit, since passed.",
		"Workshop on fair value and customer understanding, using the AR's own letters.",
	}},
	{"attestation", []string{
		"The director confirmed that there is no change in ownership, finances or unregulated business.",
		"Each member of staff signed the yearly fit and proper declaration, with nothing to disclose.",
	}},
	{"other", []string{
		"A provider's hospitality was declared, and entered in the gifts register.",
		"A mystery shopper's call was handled well, though the status disclosure came late.",
	}},
}
