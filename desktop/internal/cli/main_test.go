package cli_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/cli"
	"example.com/counterfoil/server/servertest"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// asCommand makes the test binary act as the command, so that tests see real exit codes and streams.
const asCommand = "COUNTERFOIL_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		os.Exit(cli.Run(os.Args[1:]))
	}
	servertest.Main(m)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// A shell runs the command in a folder of its own, with no terminal and nothing of the test's environment.
type shell struct {
	t   *testing.T
	dir string
	env []string
}

func newShell(t *testing.T) shell {
	t.Parallel()
	env := []string{asCommand + "=1", "COUNTERFOIL_PASSPHRASE=example passphrase"}
	for _, name := range []string{"SYSTEMROOT", "GOCOVERDIR"} {
		env = append(env, name+"="+os.Getenv(name))
	}
	return shell{t, t.TempDir(), env}
}

func (s shell) with(env ...string) shell {
	s.env = slices.Concat(s.env, env)
	return s
}

// as gives the account's password, and that many fresh codes.
func (s shell) as(account servertest.Account, codes int) shell {
	var fresh []string
	for range codes {
		fresh = append(fresh, account.Code())
	}
	return s.with("COUNTERFOIL_PASSWORD="+account.Password, "COUNTERFOIL_CODE="+strings.Join(fresh, ","))
}

func (s shell) path(name string) string { return filepath.Join(s.dir, name) }

func (s shell) write(name, content string) {
	s.t.Helper()
	must(s.t, os.WriteFile(s.path(name), []byte(content), 0o600))
}

func (s shell) read(name string) string {
	s.t.Helper()
	content, err := os.ReadFile(s.path(name))
	must(s.t, err)
	return string(content)
}

func (s shell) lacks(name string) {
	s.t.Helper()
	if left, _ := os.ReadDir(s.path(name)); len(left) > 0 {
		s.t.Errorf("%s holds %v", name, left)
	} else if info, err := os.Stat(s.path(name)); err == nil && !info.IsDir() {
		s.t.Errorf("%s was written", name)
	}
}

type output struct {
	t                       *testing.T
	command, stdout, stderr string
}

// run stops the test unless the command exits as wanted. Its words are split at
// spaces, and followed by the whole arguments.
func (s shell) run(exit int, words string, whole ...string) output {
	s.t.Helper()
	self, err := os.Executable()
	must(s.t, err)
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(s.t.Context(), self, append(strings.Fields(words), whole...)...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = s.dir, s.env, &stdout, &stderr
	err = cmd.Run()
	out := output{s.t, fmt.Sprint(cmd.Args[1:]), stdout.String(), stderr.String()}
	if cmd.ProcessState.ExitCode() != exit || strings.Contains(out.stderr, "goroutine ") {
		s.t.Fatalf("%s: %v, want exit %d\n%s%s", out.command, err, exit, out.stdout, out.stderr)
	}
	return out
}

func (o output) holds(stream string, texts []string) output {
	o.t.Helper()
	for _, text := range texts {
		if !strings.Contains(stream, text) {
			o.t.Errorf("%s does not say %q there:\n%s%s", o.command, text, o.stdout, o.stderr)
		}
	}
	return o
}

func (o output) says(texts ...string) output {
	o.t.Helper()
	return o.holds(o.stdout, texts)
}

func (o output) warns(texts ...string) output {
	o.t.Helper()
	return o.holds(o.stderr, texts)
}

// objects stops the test unless each line of standard output is a JSON object.
func objects[T any](o output) (all []T) {
	o.t.Helper()
	for line := range strings.Lines(o.stdout) {
		var one T
		if err := json.Unmarshal([]byte(line), &one); err != nil || line[0] != '{' {
			o.t.Fatalf("%s printed %q: %v", o.command, line, err)
		}
		all = append(all, one)
	}
	return all
}

type failure struct {
	Kind     string `json:"kind"`
	Seq      *int64 `json:"seq"`
	Message  string `json:"message"`
	Advice   string `json:"advice"`
	Problems []struct {
		Row    int    `json:"row"`
		Column string `json:"column"`
	} `json:"problems"`
}

// fails returns the failure on the last line of JSON, which must be of the kind and give advice.
func (o output) fails(kind string) failure {
	o.t.Helper()
	all := objects[failure](o)
	if len(all) == 0 || all[len(all)-1].Kind != kind || all[len(all)-1].Advice == "" {
		o.t.Fatalf("%s did not fail as %s with advice:\n%s", o.command, kind, o.stdout)
	}
	return all[len(all)-1]
}

// A firm is a tenant of a real server, with its admin signed in.
type firm struct {
	*servertest.Firm
	server *servertest.Server
	t      *testing.T
}

func newFirm(t *testing.T) firm {
	server := servertest.Start(t)
	return firm{server.NewFirm("example"), server, t}
}

// account returns the flags that sign in.
func (f firm) account(a servertest.Account) string {
	return fmt.Sprintf(" --server %s --firm %s --email %s ", f.server.URL, f.Slug, a.Email)
}

func (f firm) enrol(s shell, a servertest.Account, dir string) output {
	f.t.Helper()
	return s.as(a, 1).run(0, "sync --replica "+dir+f.account(a), "--key", f.Key.String())
}

// A writer is a user who is signed in and stepped up.
type writer struct {
	*client.Client
	by client.Authority
	t  *testing.T
}

func (f firm) writer(a servertest.Account) writer {
	f.t.Helper()
	c, err := client.New(client.Server{URL: f.server.URL})
	must(f.t, err)
	_, err = c.SignIn(context.Background(), api.SignIn{Firm: f.Slug, Email: a.Email, Password: a.Password, Code: a.Code()})
	must(f.t, err)
	token, err := c.StepUp(context.Background(), api.StepUp{Password: a.Password, Code: a.Code()})
	must(f.t, err)
	return writer{c, client.Authority{StepUp: token.Token}, f.t}
}

func (w writer) write(kind *record.Kind, verb string, base record.Record, patch string) client.Receipt {
	w.t.Helper()
	receipt, err := w.Write(w.t.Context(), w.by, kind.Action(verb), base, []byte(patch))
	must(w.t, err)
	return receipt
}

func (w writer) addAR(name string) record.Record {
	w.t.Helper()
	return w.write(record.ARs, record.Create, nil, fmt.Sprintf(`{"legalName":%q,"type":"AR"}`, name)).Record
}

func breachOf(ar uuid.UUID, title, severity string) string {
	return fmt.Sprintf(`{"arId":%q,"title":%q,"category":"disclosure","severity":%q,"customerImpact":"none","awareAt":%q}`,
		ar, title, severity, time.Now().Add(-5*time.Hour).Format(time.RFC3339))
}

// newLog returns a log that no server made, begun at 09:00 on 5 Jan 2026.
func newLog(t *testing.T) *logtest.Log {
	return logtest.New(t, time.Date(2026, time.January, 5, 9, 0, 0, 0, time.UTC))
}

// putAR adds a version of an AR to the log, and returns its entry's seq.
func putAR(l *logtest.Log, id uuid.UUID, name string) int64 {
	ar := &record.AR{Meta: record.Meta{ID: id, Status: record.Active}, LegalName: name, Type: record.FullAR}
	return l.Add(evidence.Event{Action: "ar.update", SubjectType: record.ARs.Name, SubjectID: id, ARID: id}, "", string(record.Encode(ar)))
}

// export returns the pack that the server gives the user.
func (w writer) export() string {
	request, err := http.NewRequestWithContext(w.t.Context(), http.MethodPost, w.URL()+"/api/audit/export", nil)
	must(w.t, err)
	request.AddCookie(&http.Cookie{Name: api.SessionCookie, Value: w.Credentials.Cookie})
	request.Header.Set(api.HeaderCSRF, w.Credentials.CSRF)
	request.Header.Set(api.HeaderStepUp, w.by.StepUp)
	reply, err := http.DefaultClient.Do(request)
	must(w.t, err)
	defer reply.Body.Close()
	content, err := io.ReadAll(reply.Body)
	if err != nil || reply.StatusCode != http.StatusOK {
		w.t.Fatalf("export: %s, %v", reply.Status, err)
	}
	return string(content)
}
