package httpapi_test

import (
	"bytes"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// The columns of the matrix.
var roles = []record.Role{record.Admin, record.Officer, record.ARUser, record.Auditor}

// matrix is written out from the requirements, never from the kinds' declarations.
//
//	R  reads                W  writes with an ordinary step-up
//	T  writes, but only with a step-up for that action and record
//	r  reads its own AR's   w  writes its own AR's
//	-  is forbidden         x  is not told that the record exists
var matrix = []struct {
	kind, verb string
	state      record.Status
	cells      string
}{
	{"tenant", "list", "", "R R - R"},
	{"tenant", "get", "", "R R - R"},
	{"tenant", "update", "", "W - x -"},
	{"tenant", "set-weights", "", "T - x -"},

	{"user", "list", "invited", "R R - R"},
	{"user", "get", "invited", "R R - R"},
	{"user", "create", "", "W - - -"},
	{"user", "update", "invited", "W - x -"},
	{"user", "reinvite", "invited", "W - x -"},
	{"user", "revoke-invitation", "invited", "W - x -"},
	{"user", "invite-as-admin", "active", "W - x -"},
	{"user", "reset-authenticator", "active", "W - x -"},
	{"user", "reset-password", "active", "W - x -"},
	{"user", "suspend", "active", "W - x -"},
	{"user", "reinstate", "suspended", "W - x -"},
	{"user", "off-board", "invited", "W - x -"},
	{"profile", "list", "", "R R - R"},
	{"profile", "get", "", "R R - R"},
	{"profile", "update", "", "W - x -"},
	{"profile", "erase", "", "T - x -"},

	{"ar", "list", "active", "R R - R"},
	{"ar", "get", "own", "R R r R"},
	{"ar", "create", "", "W - - -"},
	{"ar", "import", "", "W - - -"},
	{"ar", "update", "own", "W W - -"},
	{"ar", "attach", "own", "W W - -"},
	{"ar", "grant", "own", "W - - -"},
	{"ar", "revoke", "own", "W - - -"},
	{"ar", "suspend", "own", "W - - -"},
	{"ar", "investigate", "own", "W - - -"},
	{"ar", "reinstate", "suspended", "W - x -"},
	{"ar", "record-exit-letter", "terminated", "W - x -"},
	{"ar", "activate", "pending-appointment", "W - x -"},

	{"breach", "list", "open", "R R r R"},
	{"breach", "get", "open", "R R r R"},
	{"breach", "create", "", "W W w -"},
	{"breach", "import", "", "W - - -"},
	{"breach", "update", "open", "W W - -"},
	{"breach", "attach", "open", "W W - -"},
	{"breach", "remediate", "open", "W W - -"},
	{"breach", "resolve", "in-remediation", "W W - -"},
	{"breach", "close", "resolved", "W W - -"},
	{"breach", "decide-no-notice", "open", "W W - -"},
	{"breach", "notify-fca", "open", "T - - -"},
	{"breach", "decide-no-ico", "open", "W W - -"},
	{"breach", "decide-no-notice-late", "resolved", "W W - -"},
	{"breach", "disclose", "confidential", "T - x -"},

	{"action", "list", "open", "R R r R"},
	{"action", "get", "open", "R R r R"},
	{"action", "create", "", "W W - -"},
	{"action", "import", "", "W - - -"},
	{"action", "update", "open", "W W - -"},
	{"action", "attach", "open", "W W w -"},
	{"action", "answer", "open", "- - w -"},
	{"action", "send-back", "answered", "W W - -"},
	{"action", "close", "answered", "W W - -"},
	{"action", "cancel", "open", "W W - -"},

	{"addendum", "list", "", "R R r R"},
	{"addendum", "get", "", "R R r R"},
	{"addendum", "create", "", "W W w -"},

	{"agreement", "list", "", "R R - R"},
	{"agreement", "get", "", "R R - R"},
	{"agreement", "create", "", "W W - -"},
	{"agreement", "import", "", "W - - -"},
	{"agreement", "update", "", "W W - -"},
	{"agreement", "attach", "", "W W - -"},

	{"person", "list", "", "R R - R"},
	{"person", "get", "", "R R - R"},
	{"person", "create", "", "W W - -"},
	{"person", "import", "", "W - - -"},
	{"person", "update", "", "W W - -"},
	{"person", "attach", "", "W W - -"},
	{"person", "erase-name", "", "T - - -"},

	{"notice", "list", "", "R R - R"},
	{"notice", "get", "", "R R - R"},
	{"notice", "create", "", "W - - -"},
	{"notice", "import", "", "W - - -"},
	{"notice", "update", "", "W - - -"},
	{"notice", "attach", "", "W W - -"},

	{"approval", "list", "", "R R - R"},
	{"approval", "get", "", "R R - R"},
	{"approval", "create", "", "W W - -"},
	{"approval", "import", "", "W - - -"},
	{"approval", "update", "", "W W x -"},
	{"approval", "approve", "", "W - x -"},
	{"approval", "attach", "", "W W - -"},

	{"review", "list", "scheduled", "R R r R"},
	{"review", "get", "scheduled", "R R r R"},
	{"review", "create", "", "- W - -"},
	{"review", "import", "", "W - - -"},
	{"review", "start", "scheduled", "- W - -"},
	{"review", "update", "in-progress", "- W - -"},
	{"review", "attach", "in-progress", "- W - -"},
	{"review", "await-evidence", "in-progress", "- W - -"},
	{"review", "resume", "awaiting-evidence", "- W - -"},
	{"review", "complete", "in-progress", "- T - -"},
	{"review", "challenge", "complete", "- - w -"},
	{"review", "cancel", "scheduled", "- W - -"},
	{"review", "reopen", "challenged", "- W - -"},

	{"mi-return", "list", "submitted", "R R r R"},
	{"mi-return", "get", "submitted", "R R r R"},
	{"mi-return", "create", "", "- - w -"},
	{"mi-return", "import", "", "W - - -"},
	{"mi-return", "update", "draft", "- - w -"},
	{"mi-return", "attach", "draft", "- - w -"},
	{"mi-return", "submit", "draft", "- - w -"},
	{"mi-return", "discard", "draft", "- - w -"},
	{"mi-return", "restart", "discarded", "- - w -"},
	{"mi-return", "query", "submitted", "- W - -"},
	{"mi-return", "query-again", "queried", "- W - -"},
	{"mi-return", "accept", "submitted", "- W - -"},

	{"annual-review", "list", "draft", "R R r R"},
	{"annual-review", "get", "draft", "R R r R"},
	{"annual-review", "create", "", "- W - -"},
	{"annual-review", "import", "", "W - - -"},
	{"annual-review", "update", "draft", "- W - -"},
	{"annual-review", "attach", "draft", "- W - -"},
	{"annual-review", "submit", "draft", "- W - -"},
	{"annual-review", "reject", "in-review", "W - - -"},
	{"annual-review", "redraft", "rejected", "- W - -"},
	{"annual-review", "sign-off", "in-review", "T - - -"},

	{"conduct-event", "list", "", "R R r R"},
	{"conduct-event", "get", "", "R R r R"},
	{"conduct-event", "create", "", "W W - -"},
	{"conduct-event", "import", "", "W - - -"},
	{"conduct-event", "update", "", "W W - -"},
	{"conduct-event", "attach", "", "W W - -"},

	{"risk-score", "list", "", "R R r R"},
	{"risk-score", "get", "", "R R r R"},

	{"ledger-entry", "list", "", "R R r R"},
	{"ledger-entry", "get", "", "R R r R"},
	{"ledger-entry", "create", "", "W W - -"},
	{"ledger-entry", "import", "", "W - - -"},

	{"risk", "list", "open", "R R - R"},
	{"risk", "get", "open", "R R - R"},
	{"risk", "create", "", "W W - -"},
	{"risk", "update", "open", "W W x -"},
	{"risk", "attach", "open", "W W - -"},
	{"risk", "close", "open", "W W x -"},

	{"control", "list", "active", "R R - R"},
	{"control", "get", "active", "R R - R"},
	{"control", "create", "", "W W - -"},
	{"control", "update", "active", "W W x -"},
	{"control", "attach", "active", "W W - -"},
	{"control", "test", "active", "W W x -"},
	{"control", "retire", "active", "W W x -"},

	{"calendar-item", "list", "scheduled", "R R - R"},
	{"calendar-item", "get", "scheduled", "R R - R"},
	{"calendar-item", "create", "", "W W - -"},
	{"calendar-item", "update", "scheduled", "W W x -"},
	{"calendar-item", "attach", "scheduled", "W W - -"},
	{"calendar-item", "complete", "scheduled", "W W x -"},
	{"calendar-item", "cancel", "scheduled", "W W x -"},

	{"rubric", "list", "active", "R R - R"},
	{"rubric", "get", "active", "R R - R"},
	{"rubric", "create", "", "W - - -"},
	{"rubric", "update", "active", "W - x -"},
	{"rubric", "retire", "active", "W - x -"},

	{"smf-holder", "list", "active", "R R - R"},
	{"smf-holder", "get", "active", "R R - R"},
	{"smf-holder", "create", "", "W - - -"},
	{"smf-holder", "update", "active", "W - x -"},
	{"smf-holder", "attach", "active", "W - - -"},
	{"smf-holder", "approve", "pending-approval", "W - x -"},
	{"smf-holder", "activate", "approved", "W - x -"},
	{"smf-holder", "resign", "active", "W - x -"},
	{"smf-holder", "withdraw", "active", "W - x -"},

	{"audit", "view", "", "R R R R"},
	{"audit", "export", "", "W W W W"},
	{"audit", "sync", "", "R R - R"},

	{"ar", "terminate", "own", "T - - -"}, // Last, since it ends the AR that the other rows use.
}

func TestEveryCellOfThePermissionMatrix(t *testing.T) {
	w := newWorld(t)
	neighbour := w.anotherAR()
	for _, row := range matrix {
		cells := strings.Fields(row.cells)
		request := w.request(row.kind, row.verb, row.state)
		for i, role := range roles {
			if cells[i] == "-" || cells[i] == "x" {
				request.mustBeRefused(w.as(role), cells[i] == "x")
			}
		}
		if cells[2] == "r" || cells[2] == "w" {
			request.mustBeHiddenFrom(neighbour.arUser())
		}
		spent := false
		for i, role := range roles {
			if cells[i] == "-" || cells[i] == "x" {
				continue
			}
			if spent {
				request = w.request(row.kind, row.verb, row.state)
			}
			request.mustSucceed(w.as(role), cells[i] == "T")
			spent = request.method != http.MethodGet
		}
	}
	w.auditor().Verified()
}

func TestTheMatrixHasARowForEveryAction(t *testing.T) {
	rows := map[string]bool{"tenant.created": true, "user.invite": true, "user.accept-invitation": true,
		"profile.create": true, "risk-score.create": true,
		"calendar-item.recur": true, "breach.take-notice": true, "breach.take-disclosure": true,
		"profile.name-person": true, "profile.rename-person": true, "user.stand-in": true,
		"addendum.attach": true} // Only its author may, which has a test of its own.
	for _, row := range matrix {
		rows[row.kind+"."+row.verb] = true
	}
	// A second signer needs a firm of its own: proposal_test.go has these rows.
	for _, verb := range strings.Fields("list get create approve decline withdraw lapse") {
		rows["proposal."+verb] = true
	}
	rows["tenant."+record.RequireSecondSigner] = true
	for _, kind := range record.Kinds() {
		verbs := []string{"list", "get"}
		for _, action := range kind.Actions {
			verbs = append(verbs, action.Verb)
		}
		for _, verb := range verbs {
			if !rows[kind.Name+"."+verb] {
				t.Errorf("the matrix has no row for %s.%s", kind.Name, verb)
			}
		}
	}
}

// A request is one that would succeed, from the right role.
type request struct {
	*world
	verb, method, path, body string
	subject                  record.Record
}

func (w *world) request(kind, verb string, state record.Status) request {
	r := request{world: w, verb: verb, method: http.MethodPost}
	if kind == "audit" {
		r.method, r.path, _ = strings.Cut(map[string]string{
			"view": "GET /api/audit", "export": "POST /api/audit/export", "sync": "GET /api/sync/entries",
		}[verb], " ")
		return r
	}
	r.path = "/api/" + record.Lookup(kind).Route
	if verb == record.Create || verb == record.Import {
		_, r.body = w.draft(kind)
		if verb == record.Import {
			// An imported review is finished, and has no rubric.
			r.body = regexp.MustCompile(`"rubricId":"[^"]*"`).ReplaceAllString(r.body, `"completedAt":"2025-01-06T00:00:00Z","score":80`)
			r.body = regexp.MustCompile(`"breachId":"[^"]*"`).ReplaceAllString(r.body, `"type":"other"`)
			r.path, r.body = r.path+"/import", importOf(r.body)
		}
		return r
	}
	if state == "own" {
		r.subject = harness.Fetch[*record.AR](w.admin(), w.ar().ID)
	} else {
		r.subject = w.recordIn(kind, state)
	}
	switch one := harness.Path(r.subject); verb {
	case "list":
		r.method = http.MethodGet
	case "get":
		r.method, r.path = http.MethodGet, one
	case record.Update:
		r.method, r.path, r.body = http.MethodPatch, one, moves[kind+"."+verb].body
	case record.Attach:
		r.path, r.body = one+"/attachments?name=note.txt", "As of "+r.subject.Base().UpdatedAt.String()
	default:
		r.path, r.body = one+"/"+verb, moves[kind+"."+verb].body
	}
	return r
}

func (r request) send(c *harness.Client, token string) *harness.Reply {
	r.t.Helper()
	headers := []string{api.HeaderStepUp, token}
	if r.subject != nil {
		headers = append(headers, "If-Match", r.subject.Base().ETag())
	}
	return c.Do(r.method, r.path, r.body, headers...)
}

// bestToken is the most that a caller could bring: for a terminal action, a token of its own.
func (r request) bestToken(c *harness.Client) string {
	if r.subject != nil {
		if action := record.KindOf(r.subject).Action(r.verb); action != nil && action.Terminal {
			return c.StepUpFor(action.Name(), r.subject.Base().ID)
		}
	}
	return c.StepUp()
}

func (r request) mustSucceed(c *harness.Client, terminal bool) {
	r.t.Helper()
	reply := r.send(c, c.StepUp())
	if terminal {
		reply.Refused(http.StatusForbidden, refusal.StepUpRequired)
		reply = r.send(c, r.bestToken(c))
	}
	if reply.StatusCode/100 != 2 {
		r.t.Errorf("%s %s as %s: got %d: %s", r.method, r.path, c.Me.Role, reply.StatusCode, reply.Content)
	} else if r.subject != nil && !r.shows(reply) {
		r.t.Errorf("%s %s as %s: the record is not in the reply", r.method, r.path, c.Me.Role)
	}
}

func (r request) shows(reply *harness.Reply) bool {
	return bytes.Contains(reply.Content, []byte(r.subject.Base().ID.String()))
}

func (r request) mustBeRefused(c *harness.Client, unseen bool) {
	r.t.Helper()
	switch reply := r.send(c, r.bestToken(c)); {
	case unseen:
		reply.Refused(http.StatusNotFound, refusal.NotFound)
	case r.verb == "sync":
		reply.Refused(http.StatusForbidden, refusal.ReplicaRequired)
	default:
		reply.Refused(http.StatusForbidden, refusal.Forbidden)
	}
}

func (r request) mustBeHiddenFrom(anotherAR *harness.Client) {
	r.t.Helper()
	if r.verb != "list" {
		r.mustBeRefused(anotherAR, true)
		return
	}
	for _, query := range []string{"", "?arId=" + r.ar().ID.String()} {
		if r.shows(anotherAR.Get(r.path + query).Want(http.StatusOK)) {
			r.t.Errorf("GET %s%s shows another AR's record", r.path, query)
		}
	}
}

func TestAnOfficerEditsOnlyAnARsContactAddressAndNotes(t *testing.T) {
	w := newWorld(t)
	ar := harness.Change(w.officer(), w.ar(), record.Update,
		`{"contactName":"Example Contact","address":"1 Example Street","notes":"Visited."}`)
	for _, patch := range []string{
		`{"legalName":"Other Ltd"}`, `{"frn":"990102"}`, `{"type":"IAR"}`,
		`{"appointedOn":"2020-01-01"}`, `{"status":"terminated"}`,
	} {
		w.officer().Patch(ar, patch).Refused(http.StatusForbidden, refusal.Forbidden)
	}
}

func TestAnotherTenantsRecordsAreNotFound(t *testing.T) {
	w := newWorld(t)
	rival := w.anotherFirm("rival")
	tried := map[string]bool{}
	for _, row := range matrix {
		// One read and one write of each kind, by a role that could make it at home.
		role := roles[strings.IndexAny(row.cells, "RWTw")/2]
		group := row.kind + map[bool]string{true: " read"}[row.verb == "get"]
		if tried[group] || row.kind == "audit" || strings.Contains("list create import", row.verb) {
			continue
		}
		tried[group] = true
		request := w.request(row.kind, row.verb, row.state)
		request.mustBeRefused(rival.as(role), true)
		if request.shows(rival.admin().Get("/api/" + record.Lookup(row.kind).Route).Want(http.StatusOK)) {
			t.Errorf("another firm lists our %s", row.kind)
		}
	}
	w.request("breach", record.Create, "").mustBeRefused(rival.officer(), true)
	rival.admin().Post("/api/sessions/"+w.admin().Me.SessionID.String()+"/revoke", nil).Refused(http.StatusNotFound, refusal.NotFound)
	rival.admin().Get("/api/sync/entries", api.HeaderReplica, w.admin().Me.Replica.Credential).
		Refused(http.StatusForbidden, refusal.ReplicaRequired)
	equal(t, "our entries in their audit log", auditOf(rival.admin(), "?arId="+w.ar().ID.String()).Total, 0)
}

func TestASuspendedFirmTakesNoWriteButKeepsItsEvidenceInReach(t *testing.T) {
	w := newWorld(t)
	ar := w.ar()
	w.SetStatus(store.Suspended)
	admin := w.Admin.SignIn()
	admin.Patch(ar, `{"notes":"Edited."}`).Refused(http.StatusForbidden, refusal.TenantInactive)
	admin.Get(harness.Path(ar)).Want(http.StatusOK)
	admin.Verified()
	admin.Export()

	w.SetStatus(store.Terminated)
	admin.Get("/api/me").Refused(http.StatusForbidden, refusal.AccessEnded)
	w.trySignIn(w.Admin.Credentials()).Refused(http.StatusUnauthorized, refusal.BadCredentials)
}
