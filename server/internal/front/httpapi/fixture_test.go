package httpapi_test

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
)

// draft returns who makes a record of a kind, and a request that does, different each time.
func (w *world) draft(kind string) (maker record.Role, body string) {
	*w.made++
	n, now := *w.made, w.Now().Format(time.RFC3339)
	ofAR := func(format string, args ...any) string {
		return fmt.Sprintf(`{"arId":%q,%s}`, w.ar().ID, fmt.Sprintf(format, args...))
	}
	switch kind {
	case "ar":
		return record.Admin, fmt.Sprintf(`{"legalName":"Example Mortgages %d Ltd","type":"AR"}`, n)
	case "rubric":
		return record.Admin, `{"name":"One question","items":[{"item":"1","question":"Was the advice suitable?"}]}`
	case "user":
		return record.Admin, invitation(`"role":"principal-compliance-officer"`, fmt.Sprintf("invited%d@example.com", n))
	case "smf-holder":
		return record.Admin, fmt.Sprintf(`{"userId":%q,"function":"SMF16"}`, w.recordIn("user", "invited").Base().ID)
	case "breach":
		return record.Officer, ofAR(`"title":"Late disclosure %d","category":"data-protection","severity":"material","customerImpact":"none","awareAt":%q`, n, now)
	case "notice":
		breach := w.recordIn("breach", "closed").(*record.Breach)
		return record.Admin, fmt.Sprintf(`{"breachId":%q,"regulator":"FCA","sentAt":%q}`, breach.ID, breach.AwareAt)
	case "approval":
		return record.Admin, `{"type":"self-assessment","title":"Our year"}`
	case "action":
		return record.Officer, ofAR(`"title":"Retrain %d","dueOn":"2030-01-31"`, n)
	case "addendum":
		return record.Officer, fmt.Sprintf(`{"subjectType":"ar","subjectId":%q,"text":"Note %d"}`, w.ar().ID, n)
	case "agreement":
		return record.Officer, ofAR(`"from":"%d-01-01"`, 2000+n%100)
	case "person":
		return record.Officer, ofAR(`"name":"Example Adviser %d","function":"CF30","startedOn":"2020-01-06","ceasedOn":"2021-01-06"`, n)
	case "review":
		return record.Officer, ofAR(`"caseRef":"C-%d","rubricId":%q`, n, w.recordIn("rubric", "active").Base().ID)
	case "mi-return":
		filed := len(harness.List[*record.MIReturn](w.admin(), "?arId="+w.ar().ID.String()))
		return record.ARUser, ofAR(`"year":%d,"quarter":%d,"newBusinessCount":10`, 2000+filed/4, 1+filed%4)
	case "annual-review":
		begun := len(harness.List[*record.AnnualReview](w.admin(), "?arId="+w.ar().ID.String()))
		return record.Officer, ofAR(`"cycleYear":%d,"solvency":"Accounts seen."`, 2024-begun)
	case "conduct-event":
		return record.Officer, ofAR(`"type":"training","occurredAt":%q,"detail":"Course %d"`, now, n)
	case "ledger-entry":
		return record.Officer, ofAR(`"txId":"T-%d","kind":"commission","pence":1250,"date":%q`, n, now[:10])
	case "risk":
		return record.Officer, `{"title":"Unsuitable advice","likelihood":2,"impact":4}`
	case "control":
		return record.Officer, `{"title":"A second pair of eyes"}`
	case "calendar-item":
		return record.Officer, `{"title":"Board report","duty":"other","deadline":"2025-05-31","recurrence":"quarterly"}`
	}
	w.t.Fatalf("no draft of a %s", kind)
	return "", ""
}

func invitation(user, email string) string {
	return fmt.Sprintf(`{"user":{%s},"profile":{"name":"Example Newcomer","email":%q}}`, user, email)
}

// A move is who takes an action, and with what.
type move struct {
	by   record.Role
	body string
}

const (
	because    = `{"reason":"An example reason."}`
	newWeights = `{"weights":{"complaints":0,"breaches":10000,"fileReviews":0,"time":0,"miAnomaly":0}}`
)

var moves = map[string]move{
	"ar.update": {record.Admin, `{"notes":"Edited."}`}, "ar.activate": {record.Admin, ""}, "ar.terminate": {record.Admin, because},
	"ar.suspend": {record.Admin, because}, "ar.investigate": {record.Admin, because}, "ar.reinstate": {record.Admin, because},
	"ar.grant": {record.Admin, `{"activity":"introducing"}`}, "ar.revoke": {record.Admin, `{"activity":"introducing"}`},

	"breach.update": {record.Officer, `{"severity":"minor"}`}, "breach.remediate": {record.Officer, ""},
	"breach.resolve": {record.Officer, ""}, "breach.close": {record.Officer, ""}, "breach.notify-fca": {record.Admin, ""},
	"breach.decide-no-notice": {record.Officer, `{"noNoticeReason":"No customer was affected."}`},

	"breach.decide-no-ico": {record.Officer, `{"noIcoReason":"The file was encrypted."}`},
	"notice.update":        {record.Admin, `{"receipt":"EX-1"}`}, "approval.update": {record.Admin, `{"assessment":"Edited."}`},

	"approval.approve": {record.Admin, `{"approver":"governing-body"}`}, "breach.disclose": {record.Admin, because},
	"breach.decide-no-notice-late": {record.Officer, `{"noNoticeReason":"No customer was affected."}`},
	"ar.record-exit-letter":        {record.Admin, `{"terminationToldOn":"2024-06-03"}`},
	"review.cancel":                {record.Officer, because}, "mi-return.query-again": {record.Officer, `{"query":"And now?"}`},

	"action.update": {record.Officer, `{"detail":"Edited."}`}, "action.answer": {record.ARUser, `{"answer":"Done."}`},
	"action.close": {record.Officer, `{"evidence":"Seen."}`}, "action.cancel": {record.Officer, because},
	"action.send-back": {record.Officer, `{"sentBack":"Not yet."}`},
	"agreement.update": {record.Officer, `{"limits":"None."}`},
	"person.update":    {record.Officer, `{"irn":"EXA00002"}`}, "person.erase-name": {record.Admin, ""},

	"review.update": {record.Officer, `{"findings":[{"item":"1","outcome":"advisory"}]}`}, "review.start": {record.Officer, ""},
	"review.await-evidence": {record.Officer, ""}, "review.resume": {record.Officer, ""}, "review.complete": {record.Officer, ""},
	"review.challenge": {record.ARUser, `{"challengeNote":"The file had it."}`}, "review.reopen": {record.Officer, ""},

	"mi-return.update": {record.ARUser, `{"cancellations":2}`}, "mi-return.submit": {record.ARUser, ""},
	"mi-return.discard": {record.ARUser, because}, "mi-return.restart": {record.ARUser, ""},
	"mi-return.query": {record.Officer, `{"query":"Why so few?"}`}, "mi-return.accept": {record.Officer, ""},

	"annual-review.update": {record.Officer, `{"competence":"Tested."}`}, "annual-review.submit": {record.Officer, ""},
	"annual-review.reject": {record.Admin, `{"rejectionReason":"Too thin."}`}, "annual-review.redraft": {record.Officer, ""},
	"annual-review.sign-off": {record.Admin, `{"signOffNotes":"Satisfied."}`},

	"conduct-event.update": {record.Officer, `{"detail":"Edited."}`},
	"rubric.update":        {record.Admin, `{"description":"Edited."}`}, "rubric.retire": {record.Admin, ""},
	"tenant.update": {record.Admin, `{"miDueDays":45}`}, "tenant.set-weights": {record.Admin, newWeights},

	"risk.update": {record.Officer, `{"likelihood":3}`}, "risk.close": {record.Officer, because},
	"control.update": {record.Officer, `{"description":"Edited."}`}, "control.retire": {record.Officer, ""},
	"control.test":         {record.Officer, `{"lastTestedOn":"2024-06-03","result":"effective"}`},
	"calendar-item.update": {record.Officer, `{"notes":"Edited."}`}, "calendar-item.cancel": {record.Officer, because},
	"calendar-item.complete": {record.Officer, `{"evidence":"Minute 4."}`},

	"smf-holder.update": {record.Admin, `{"irn":"EXA00001"}`}, "smf-holder.approve": {record.Admin, ""},
	"smf-holder.activate": {record.Admin, ""},
	"smf-holder.resign":   {record.Admin, ""}, "smf-holder.withdraw": {record.Admin, ""},

	"user.update": {record.Admin, `{"preset":"manager"}`}, "user.suspend": {record.Admin, ""}, "user.reinstate": {record.Admin, ""},
	"user.off-board": {record.Admin, ""}, "user.reinvite": {record.Admin, ""}, "user.revoke-invitation": {record.Admin, ""},
	"user.invite-as-admin": {record.Admin, ""}, "user.reset-password": {record.Admin, ""},
	"user.reset-authenticator": {record.Admin, because},
	"profile.update":           {record.Admin, `{"jobTitle":"Edited"}`}, "profile.erase": {record.Admin, ""},
}

// ways are the verbs that lead from a new record to each further state.
var ways = map[string]string{
	"ar active": "activate", "ar suspended": "activate suspend",
	"ar under-investigation": "activate investigate", "ar terminated": "terminate",
	"breach in-remediation": "remediate", "breach resolved": "remediate resolve", "breach closed": "remediate resolve close",
	"review in-progress": "start update", "review awaiting-evidence": "start update await-evidence",
	"review complete": "start update complete", "review challenged": "start update complete challenge",
	"mi-return submitted": "submit", "mi-return queried": "submit query", "mi-return accepted": "submit accept",
	"annual-review in-review": "submit", "annual-review signed-off": "submit sign-off", "annual-review rejected": "submit reject",
	"smf-holder approved": "approve", "smf-holder active": "approve activate",
	"smf-holder resigned": "approve activate resign", "smf-holder withdrawn": "approve activate withdraw",
	"risk closed": "close", "control retired": "retire", "calendar-item complete": "complete", "calendar-item cancelled": "cancel",
	"action answered": "answer", "action closed": "close", "action cancelled": "cancel", "review cancelled": "cancel",
	"rubric retired": "retire", "user suspended": "suspend", "user off-boarded": "off-board",
}

// recordIn makes a record, and takes it to a state by the routes that users would.
func (w *world) recordIn(kind string, status record.Status) (r record.Record) {
	w.t.Helper()
	switch {
	case kind == "tenant":
		return w.settings()
	case kind == "profile":
		return harness.Fetch[*record.Profile](w.admin(), w.recordIn("user", "off-boarded").Base().ID)
	case status == "confidential":
		_, body := w.draft(kind)
		body = strings.NewReplacer("arId", "aboutAr", "material", "minor", "data-protection", "conduct").Replace(body)
		return w.decode(kind, w.admin().Post("/api/breaches", body).Want(http.StatusCreated))
	case status == "discarded":
		return w.decode(kind, w.try(w.recordIn(kind, record.Draft), record.Discard).Want(http.StatusOK))
	case kind == "risk-score":
		return harness.List[*record.RiskScore](w.admin(), "?arId="+w.ar().ID.String())[0]
	case kind == "user" && (status == "active" || status == "suspended"):
		r = w.user(w.AddUser(record.Officer, uuid.Nil).ID)
	default:
		maker, body := w.draft(kind)
		r = w.decode(kind, w.as(maker).Post("/api/"+record.Lookup(kind).Route, body).Want(http.StatusCreated))
	}
	for verb := range strings.FieldsSeq(ways[kind+" "+string(status)]) {
		r = w.decode(kind, w.try(r, verb).Want(http.StatusOK))
	}
	equal(w.t, "the new "+kind+"'s status", r.Base().Status, status)
	return r
}

// try has the right role take an action, whatever the record's state.
func (w *world) try(r record.Record, verb string) *harness.Reply {
	w.t.Helper()
	m := moves[record.KindOf(r).Name+"."+verb]
	if verb == record.Update {
		return w.as(m.by).Patch(r, m.body)
	}
	return w.as(m.by).Act(r, verb, m.body)
}

func (w *world) decode(kind string, reply *harness.Reply) record.Record {
	w.t.Helper()
	r, err := record.Lookup(kind).Decode(reply.Content)
	check(w.t, err)
	return r
}
