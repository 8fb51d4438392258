package portal

// guidance holds help for an AR's user, by the full name of an action or a field. An entry is optional.
var guidance = map[string]string{
	"mi-return.create": "This saves a draft, which you can edit or discard before you submit it. " +
		"A figure left empty counts as 0.",
	"mi-return.submit": "Check the figures. Once submitted they are frozen, " +
		"and can be corrected only if your principal queries them.",
	"mi-return.discard": "The draft stops being due, and counts for nothing. It stays in the audit trail. " +
		"Any return that you owe for its quarter is still owed.",
	"mi-return.restart":          "This makes it a draft again, without its files.",
	"mi-return.quarter":          "From 1 (January to March) to 4 (October to December).",
	"mi-return.nilReason":        "If you did no new business in the quarter, say why.",
	"mi-return.newBusinessPence": "In pounds, such as 12,500.00.",

	"breach.create": "Tell your principal as soon as you know. " +
		"The report reaches them when you save it. It does not notify the FCA or the ICO.",
	"breach.description": "What happened, and who was affected. Use case references, not customers' names.",
	"breach.severity": "Minor: a one-off slip, soon put right.\n" +
		"Moderate: a real lapse, but a contained one.\n" +
		"Material: repeated, or could harm customers. The FCA may need to be told.\n" +
		"Significant: serious or widespread harm, or dishonesty.\n" +
		"If in doubt, choose the higher. Your principal can change it.",
	"breach.customerImpact": "None: no customer was affected.\n" +
		"Potential: customers could have been, or you do not know yet.\n" +
		"Actual, low: a small loss or inconvenience to a few.\n" +
		"Actual, high: a large loss, many customers, or a vulnerable one.",
	"breach.awareAt":       "When anyone at your firm first knew.",
	"breach.notifiedIcoAt": "For a breach of personal data: when the Information Commissioner's Office was told.",

	"review.challenge": "Your principal will reopen the review and complete it again. " +
		"Both completions stay on the record.",
	"review.challengeNote": "Which findings you dispute, and why.",
	"conduct-event.detail": "Use case references, not customers' names.",
	"addendum.create":      "This is added beside the record, with today's date. The record itself does not change.",
	"addendum.text":        "Use case references, not customers' names.",
	"action.answer":        "Say what was done, and when, and attach any evidence.",
}

// lastWords are what a form says just above its button, by its action.
var lastWords = map[string]string{
	"breach.create": "A report is final: once saved, you cannot edit or withdraw it. " +
		"You can add information and files to it afterwards.",
	"addendum.create": "Once saved, this cannot be edited or withdrawn.",
	"action.answer":   "Once sent, your answer can be changed only if your principal sends it back.",
}
