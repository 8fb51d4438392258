package control_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/pquerna/otp"
	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func TestMain(m *testing.M) { harness.Main(m) }

// A fixture is a server with a firm, and its first operator.
type fixture struct {
	*harness.Server
	*harness.Firm
	t    *testing.T
	root operator
}

type operator struct {
	control.Secrets
	f *fixture
}

var because = control.Reason{Reason: "An example reason."}

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	s := harness.Start(t)
	f := &fixture{Server: s, Firm: s.NewFirm("example"), t: t}
	secrets, err := s.Plane().Bootstrap(t.Context(), "example-root", false)
	check(t, err)
	f.root = operator{secrets, f}
	return f
}

func (f *fixture) appoint(role control.Role) operator {
	return operator{did[control.Secrets](f.root, "/operators", control.Appointment{Name: "example-" + string(role), Role: role}), f}
}

// code moves the clock on, since a code is good only once.
func (o operator) code() string {
	o.f.Advance(30 * time.Second)
	key, err := otp.NewKeyFromURL(o.TOTP)
	check(o.f.t, err)
	code, err := totp.GenerateCode(key.Secret(), o.f.Now())
	check(o.f.t, err)
	return code
}

func (o operator) send(method, path string, body any, code string) *harness.Reply {
	o.f.t.Helper()
	return o.f.Stranger().AtControl().Do(method, control.Prefix+path, body, "Authorization", "Bearer "+o.Token, control.HeaderCode, code)
}

func (o operator) get(path string) *harness.Reply { return o.send(http.MethodGet, path, nil, "") }

func (o operator) post(path string, body any) *harness.Reply {
	return o.send(http.MethodPost, path, body, o.code())
}

func did[T any](o operator, path string, body any) T {
	o.f.t.Helper()
	return harness.Decode[T](o.post(path, body).Want(http.StatusOK))
}

func list[T any](o operator, path string) []T {
	o.f.t.Helper()
	return harness.Decode[[]T](o.get(path).Want(http.StatusOK))
}

func (f *fixture) gate(change control.GateChange) {
	f.t.Helper()
	change.Reason = because.Reason
	f.root.post("/tenants/example/gates", change).Want(http.StatusOK)
}

// last returns the firm's newest entry with the action.
func (f *fixture) last(action string) (evidence.Event, record.Facts) {
	f.t.Helper()
	for _, entry := range slices.Backward(f.Log()) {
		if entry.Parsed.Action == action {
			body, err := evidence.ParseBody(entry.Body)
			check(f.t, err)
			return entry.Parsed, record.DecodeFacts(body.Data)
		}
	}
	f.t.Fatalf("the log has no %s", action)
	return evidence.Event{}, record.Facts{}
}

func (f *fixture) signIn(account harness.Account) *harness.Reply {
	return f.Stranger().Do(http.MethodPost, "/api/auth/session", account.Credentials())
}

const newAR = `{"legalName":"Example Mortgages Ltd","type":"AR","jurisdiction":%q}`

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}
