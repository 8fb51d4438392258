package importer

import (
	"strings"

	"example.com/counterfoil/shared/record"
)

// A profile is what shows a table to be a register of one kind: a column for one of the
// main fields, and two marks in all. A name with one of the words is a mark too.
type profile struct{ main, marks, words []string }

// profiles are by route. A kind with none is known by having all its required columns.
var profiles = map[string]profile{
	"ars": {
		main:  []string{"legalName"},
		marks: []string{"frn", "type", "appointedOn", "terminatedOn", "fcaNotifiedOn", "companyNumber", "permissions"},
		words: []string{"arregister", "arlist", "appointedrep", "network"},
	},
	"breaches": {
		main: []string{"title", "severity", "awareAt", "description"},
		marks: []string{"title", "severity", "customerImpact", "awareAt", "reportedAt", "notifiedFcaAt",
			"rootCauses", "remediation"},
		words: []string{"breach", "incident"},
	},
	"reviews": {
		main:  []string{"score", "outcome"},
		marks: []string{"caseRef", "completedAt", "score"},
		words: []string{"filereview", "filecheck", "casereview", "casecheck"},
	},
	"mi-returns": {
		main: []string{"quarter"},
		marks: []string{"quarter", "newBusinessPence", "newBusinessCount", "complaintsReceived", "complaintsUpheld",
			"cancellations"},
		words: []string{"return"},
	},
	"annual-reviews": {
		main:  []string{"signedOffAt", "cycleYear"},
		marks: []string{"signedOffAt", "directorName", "cycleYear"},
		words: []string{"annual"},
	},
	"conduct-events": {
		main:  []string{"occurredAt", "finalResponseOn"},
		marks: []string{"type", "occurredAt", "finalResponseOn", "delayLetterOn"},
		words: []string{"complain", "conduct"},
	},
	"ledger": {
		main:  []string{"pence"},
		marks: []string{"pence", "txId", "kind", "date"},
		words: []string{"ledger", "commission", "revenue"},
	},
	"actions": {
		main:  []string{"title"},
		marks: []string{"title", "dueOn", "doneOn", "owedBy"},
		words: []string{"actionlog", "actionplan", "actiontracker", "actionregister", "remedia"},
	},
	"agreements": {
		main:  []string{"from", "signedOn"},
		marks: []string{"from", "to", "signedOn", "lastReviewedOn", "party"},
		words: []string{"agreement", "contract", "indemnity", "otherprincipal", "multipleprincipal"},
	},
	"approvals": {
		main:  []string{"approvedOn", "firstUsedOn", "triggeredOn"},
		marks: []string{"type", "approvedOn", "approver", "firstUsedOn", "withdrawnOn", "triggeredOn", "decision"},
		words: []string{"approval", "promotion", "finprom", "duediligence", "trigger", "selfassessment", "consumerduty"},
	},
	"notices": {
		main:  []string{"sentAt"},
		marks: []string{"type", "sentAt", "receipt", "effectiveOn", "accountingReferenceDate"},
		words: []string{"notice", "notification"},
	},
	"people": {
		main:  []string{"function", "irn", "fitness", "competence"},
		marks: []string{"name", "function", "irn", "startedOn", "approvedOn", "assessedOn", "fitness", "competence"},
		words: []string{"people", "person", "individual", "adviser", "advisor", "staff"},
	},
}

// belongsElsewhere reports whether a table that has some of a kind's columns shows itself to be another
// register: a list of ARs often dates each one's agreement, and a log of breaches the action on each.
func (f *File) belongsElsewhere(named bool) bool {
	switch f.Kind {
	case record.ActionItems:
		return !named && !strings.HasPrefix(f.name, "action") &&
			f.headingsSay("breach", "severity", "complain", "finalresponse")
	case record.Agreements:
		return !named && (f.hasARTypes() || !f.headingsSay("agreement", "contract", "inforce", "signed", "insurer"))
	case record.Approvals:
		return !named && f.hasARTypes() || f.column("type") < 0 && f.typeOfAll() == ""
	case record.People:
		return f.column("name") < 0 || f.column(arID) < 0 && f.hasARTypes()
	}
	return false
}

// hasARTypes reports whether some column says of each row that it is an AR or an introducer.
func (f *File) hasARTypes() bool {
	for i, c := range f.Columns {
		if c.Sample != "" && isARTypes(f.distinct(i)) {
			return true
		}
	}
	return false
}
