package frozen

import (
	"net/http"
	"os/exec"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/server/internal/localpg"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// This file reads a server in the same way when it is frozen and when it is thawed.

// letter is the content of the one attachment.
const letter = "An invented letter to a customer.\n"

// access is what people outside the server held when it was frozen.
type access struct {
	At    time.Time    `json:"at"`
	Key   evidence.Key `json:"key"`
	Admin app.Account  `json:"admin"`
	// Cookie is the admin's session, Operator an operator's token, and Credential an API credential.
	Cookie     string `json:"cookie"`
	Operator   string `json:"operator"`
	Credential string `json:"credential"`
	// Synced is how far a laptop had verified the log.
	Synced evidence.State `json:"synced"`
	// Roots are those of the authority that stamped it, and Issuer is the firm's provider. Release 0.1 had neither.
	Roots  []evidence.TSARoot `json:"roots"`
	Issuer string             `json:"issuer"`
}

func (a access) asOperator(s *harness.Server, route string) []byte {
	return s.Stranger().AtControl().Get(control.Prefix+route, "Authorization", "Bearer "+a.Operator).Want(http.StatusOK).Content
}

func (a access) controlLists(s *harness.Server) map[string]jsontext.Value {
	lists := map[string]jsontext.Value{}
	for _, route := range []string{"/operators", "/tenants/example/credentials", "/tenants/example/exports", "/acts"} {
		lists[route] = a.asOperator(s, route)
	}
	return lists
}

// documents returns the two OpenAPI documents, by the names of their frozen copies.
func (a access) documents(s *harness.Server) map[string][]byte {
	return map[string][]byte{
		"openapi.json":          s.Stranger().Get("/api/openapi.json").Want(http.StatusOK).Content,
		"openapi-operator.json": a.asOperator(s, "/openapi.json"),
	}
}

// byKind holds records by their kind's name and their id.
type byKind map[string]map[uuid.UUID]jsontext.Value

func records(t *testing.T, c *harness.Client) byKind {
	all := byKind{}
	for _, kind := range record.Kinds() {
		all[kind.Name] = map[uuid.UUID]jsontext.Value{}
		for _, item := range harness.Decode[api.Page[jsontext.Value]](c.Get("/api/" + kind.Route).Want(http.StatusOK)).Items {
			var meta record.Meta
			check(t, json.Unmarshal(item, &meta))
			all[kind.Name][meta.ID] = item
		}
	}
	return all
}

func newDatabase(t *testing.T) (*harness.Database, *localpg.Cluster) {
	return harness.OwnDatabase(t, localpg.Options{Dir: t.TempDir(), Throwaway: true})
}

func setClock(s *harness.Server, to time.Time) { s.Advance(to.Sub(s.Now())) }

func run(t *testing.T, program string, args ...string) {
	t.Helper()
	if output, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", program, err, output)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
