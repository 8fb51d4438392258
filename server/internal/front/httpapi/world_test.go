package httpapi_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func TestMain(m *testing.M) { harness.Main(m) }

// A world is a firm on a server. It signs its users in, and makes its AR, when they are first asked for.
type world struct {
	*harness.Server
	*harness.Firm
	t       *testing.T
	clients map[record.Role]*harness.Client
	ownAR   *record.AR
	made    *int
}

func newWorld(t *testing.T, configure ...func(*app.Config)) *world {
	t.Helper()
	t.Parallel()
	return (&world{Server: harness.Start(t, configure...), t: t, made: new(int)}).anotherFirm("example")
}

// anotherFirm returns a second firm on the same server.
func (w *world) anotherFirm(slug string) *world {
	return &world{Server: w.Server, Firm: w.NewFirm(slug), t: w.t, made: w.made, clients: map[record.Role]*harness.Client{}}
}

// anotherAR returns the same firm and staff, with a different AR and AR user.
func (w *world) anotherAR() *world {
	other := *w
	other.ownAR, other.clients = nil, map[record.Role]*harness.Client{record.Admin: w.admin(), record.Officer: w.officer()}
	return &other
}

func (w *world) as(role record.Role) *harness.Client {
	w.t.Helper()
	if w.clients[role] == nil {
		account := map[record.Role]harness.Account{record.Admin: w.Admin, record.Officer: w.Officer, record.Auditor: w.Auditor}[role]
		if role == record.ARUser {
			account = w.AddUser(role, w.ar().ID)
		}
		w.clients[role] = account.SignIn()
	}
	return w.clients[role]
}

func (w *world) admin() *harness.Client   { return w.as(record.Admin) }
func (w *world) officer() *harness.Client { return w.as(record.Officer) }
func (w *world) arUser() *harness.Client  { return w.as(record.ARUser) }
func (w *world) auditor() *harness.Client { return w.as(record.Auditor) }

// ar returns the AR user's own AR, as it was when it was appointed.
func (w *world) ar() *record.AR {
	if w.ownAR == nil {
		w.ownAR = w.recordIn("ar", "active").(*record.AR)
	}
	return w.ownAR
}

func (w *world) settings() *record.Firm { return harness.Fetch[*record.Firm](w.admin(), w.ID) }

func (w *world) user(id uuid.UUID) *record.User { return harness.Fetch[*record.User](w.admin(), id) }

func (w *world) breach() *record.Breach { return w.recordIn("breach", "open").(*record.Breach) }

// An entry is one of the log's, with its facts read.
type entry struct {
	evidence.Event
	record.Facts
}

// entries returns those with an action, oldest first.
func (w *world) entries(action string) (found []entry) {
	w.t.Helper()
	for _, checked := range w.Log() {
		if checked.Parsed.Action != action {
			continue
		}
		var body struct {
			Data record.Facts `json:"data"`
		}
		if checked.Body != nil {
			check(w.t, json.Unmarshal(checked.Body, &body))
		}
		found = append(found, entry{Event: checked.Parsed, Facts: body.Data})
	}
	return found
}

// only returns the one entry with an action.
func (w *world) only(action string) entry {
	w.t.Helper()
	found := w.entries(action)
	if len(found) != 1 {
		w.t.Fatalf("the log has %d entries for %s, want 1", len(found), action)
	}
	return found[0]
}

// changes counts the entries that are about records.
func (w *world) changes() int {
	return len(slices.DeleteFunc(w.Log(), func(c evidence.Checked) bool { return !c.Parsed.AboutRecord() }))
}

func (w *world) trySignIn(credentials api.SignIn, headers ...string) *harness.Reply {
	w.t.Helper()
	return w.Stranger().Do(http.MethodPost, "/api/auth/session", credentials, headers...)
}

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
