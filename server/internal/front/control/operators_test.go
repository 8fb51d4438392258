package control_test

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/refusal"
)

// allowed is who may use each route, by the first letters of the roles.
var allowed = map[string]string{
	"get /operators": "scoa", "get /acts": "scoa", "get /tenants": "scoa", "get /tenants/{slug}/checklist": "scoa",
	"get /tenants/{slug}/exports": "scoa", "get /tenants/{slug}/credentials": "scoa", "post /token": "scoa",
	"post /operators": "s", "post /operators/{name}/disable": "s", "post /tenants/{slug}/terminate": "s",
	"post /tenants/{slug}/suspend": "sc", "post /tenants/{slug}/reinstate": "sc", "post /tenants/{slug}/gates": "sc",
	"post /tenants/{slug}/credentials": "so", "post /tenants/{slug}/credentials/{id}/revoke": "so",
}

func TestEveryRouteNeedsAnOperatorOfItsRoleAndEveryChangeACode(t *testing.T) {
	f := newFixture(t)
	operators := []operator{f.root, f.appoint(control.Compliance), f.appoint(control.Ops), f.appoint(control.Auditor)}
	admin := f.Admin.SignIn()
	type document struct {
		Paths map[string]map[string]jsontext.Value `json:"paths"`
	}
	fill, routes := strings.NewReplacer(control.Prefix+"/", "/", "{slug}", "example", "{name}", "example-ops", "{id}", uuid.Max.String()), 0
	for pattern, methods := range harness.Decode[document](f.root.get("/openapi.json").Want(http.StatusOK)).Paths {
		for method := range methods {
			routes++
			roles := allowed[method+" "+strings.TrimPrefix(pattern, control.Prefix)]
			method := strings.ToUpper(method)
			path := fill.Replace(pattern)
			for _, o := range operators {
				switch reply := o.send(method, path, nil, ""); {
				case !strings.Contains(roles, string(o.Operator.Role[:1])):
					reply.Refused(http.StatusForbidden, refusal.Forbidden)
				case method == http.MethodGet:
					reply.Want(http.StatusOK)
				default:
					reply.Refused(http.StatusForbidden, refusal.StepUpRequired)
				}
			}
			admin.AtControl().Do(method, control.Prefix+path, nil, "Authorization", "Bearer "+admin.Cookie).
				Refused(http.StatusUnauthorized, refusal.Unauthenticated)
			admin.Do(method, control.Prefix+path, nil, "Authorization", "Bearer "+f.root.Token).Want(http.StatusNotFound)
		}
	}
	equal(t, "routes", routes, len(allowed))
	f.Stranger().Get("/api/ars", "Authorization", "Bearer "+f.root.Token).Refused(http.StatusUnauthorized, refusal.Unauthenticated)
	admin.AtControl().Get("/api/ars").Want(http.StatusNotFound)
}

func TestACodeWorksOnceAndWrongOnesLockTheOperatorOut(t *testing.T) {
	f := newFixture(t)
	try := func(verb, code string) *harness.Reply {
		return f.root.send(http.MethodPost, "/tenants/example/"+verb, because, code)
	}
	code := f.root.code()
	try("suspend", code).Want(http.StatusOK)
	try("reinstate", code).Refused(http.StatusUnauthorized, refusal.CodeUsed)
	for range 5 {
		try("reinstate", "wrong").Refused(http.StatusUnauthorized, refusal.BadCredentials)
	}
	try("reinstate", f.root.code()).Refused(http.StatusTooManyRequests, refusal.LockedOut)
	f.Advance(time.Hour)
	try("reinstate", f.root.code()).Want(http.StatusOK)
}

func TestATokenEndsWhenItIsRenewedReplacedDisabledEditedOrOld(t *testing.T) {
	f := newFixture(t)
	mustBeDead := func(o operator) { o.get("/tenants").Refused(http.StatusUnauthorized, refusal.Unauthenticated) }
	ops, auditor, compliance := f.appoint(control.Ops), f.appoint(control.Auditor), f.appoint(control.Compliance)
	renewed := operator{did[control.Secrets](ops, "/token", nil), f}
	mustBeDead(ops)
	renewed.get("/tenants").Want(http.StatusOK)

	f.root.post("/operators", control.Appointment{Name: "example-ops", Role: control.Ops}).
		Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	f.root.post("/operators", `{"name":"example-other","role":"owner"}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	f.root.post("/operators", control.Appointment{Name: "example-ops", Role: control.Ops, Replace: true}).Want(http.StatusOK)
	mustBeDead(renewed)

	f.root.post("/operators/example-root/disable", because).Refused(http.StatusForbidden, refusal.Forbidden)
	f.root.post("/operators/example-compliance/disable", because).Want(http.StatusOK)
	mustBeDead(compliance)

	f.Tamper(`UPDATE control.operators SET role = 'super-admin' WHERE role = 'auditor'`)
	mustBeDead(auditor)
	f.Advance(control.TokenLifetime)
	mustBeDead(f.root)
}

func TestTheOperatorsLogHoldsActsAndRefusalsAndShowsAnyEdit(t *testing.T) {
	f := newFixture(t)
	auditor := f.appoint(control.Auditor)
	auditor.post("/tenants/example/suspend", because).Want(http.StatusForbidden)
	f.root.post("/tenants/example/suspend", because).Want(http.StatusOK)
	var lines []string
	for _, a := range slices.Backward(list[control.Act](auditor, "/acts")) {
		lines = append(lines, fmt.Sprint(a.Operator, "|", a.Action, "|", a.Subject, "|", a.Detail, "|", a.Refusal, "|", a.Altered))
	}
	equal(t, "the log", strings.Join(lines, "\n"), `(console)|bootstrap|example-root|super-admin||false
example-root|appoint|example-auditor|auditor||false
example-auditor|suspend|example||forbidden|false
example-root|suspend|example|Reason: An example reason.||false`)

	owner := harness.Connect(t, f.OwnerURL)
	if _, err := owner.Exec(t.Context(), `DELETE FROM control.acts`); err == nil {
		t.Error("the tables' owner emptied the log")
	}
	f.Tamper(`UPDATE control.acts SET act = '{}' WHERE seq = 1`)
	f.Tamper(`DELETE FROM control.acts WHERE seq = 3`)
	altered := slices.DeleteFunc(list[control.Act](auditor, "/acts"), func(a control.Act) bool { return !a.Altered })
	if len(altered) != 2 || altered[0].Seq != 4 || altered[1].Seq != 1 {
		t.Errorf("shown as altered: %v", altered)
	}
}

func TestProbesAreOnBothListenersAndMetricsOnlyOnTheOperators(t *testing.T) {
	f := newFixture(t)
	public, private := f.Stranger(), f.Stranger().AtControl()
	public.Get("/metrics").Want(http.StatusNotFound)
	public.Get("/api/me").Want(http.StatusUnauthorized)
	text := private.Get("/metrics").Want(http.StatusOK).Content
	if !regexp.MustCompile(`counterfoil_requests_total\{route="/api/me",status="401"} \d`).Match(text) {
		t.Errorf("the request was not counted:\n%s", text)
	}
	public.Get("/readyz").Want(http.StatusOK)
	f.Store.Close()
	for _, c := range []*harness.Client{public, private} {
		c.Get("/healthz").Want(http.StatusOK)
		c.Get("/readyz").Want(http.StatusServiceUnavailable)
	}
}
