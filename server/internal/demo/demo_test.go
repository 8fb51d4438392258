package demo

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/demo/history"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/pack"
)

// small is the second firm alone.
var small = outlines[1:]

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func options(dir string) Options { return Options{Dir: dir, Listen: "127.0.0.1:0", Out: io.Discard} }

// start runs a demo until it is ready. stop returns what it returned.
func start(t *testing.T, o Options) (m Manifest, stop func() error) {
	t.Helper()
	stale, _ := ReadManifest(o.Dir)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error, 1)
	go func() { ended <- run(ctx, o, small) }()
	for m.URL == "" || m.URL == stale.URL {
		select {
		case err := <-ended:
			t.Fatalf("the demo ended before it was ready: %v", err)
		case <-time.After(50 * time.Millisecond):
			m, _ = ReadManifest(o.Dir)
		}
	}
	stop = sync.OnceValue(func() error {
		cancel()
		return <-ended
	})
	t.Cleanup(func() { must(t, stop()) })
	return m, stop
}

// export signs in as the nth account, and returns the verdict on the pack that it exports.
func export(t *testing.T, m Manifest, nth int, earlier ...evidence.Checkpoint) (evidence.Result, evidence.Checkpoint) {
	t.Helper()
	firm, user := m.Firms[0], m.Firms[0].Users[nth]
	code := func(steps time.Duration) string {
		code, err := m.Code(user.Email, time.Now().Add(steps*30*time.Second))
		must(t, err)
		return code
	}
	c, err := client.New(client.Server{URL: m.URL})
	must(t, err)
	_, err = c.SignIn(t.Context(), api.SignIn{Firm: firm.Slug, Email: user.Email, Password: user.Password, Code: code(0)})
	must(t, err)
	token, err := c.StepUp(t.Context(), api.StepUp{Password: user.Password, Code: code(1)})
	must(t, err)
	file, err := os.Create(filepath.Join(t.TempDir(), "pack.zip"))
	must(t, err)
	defer file.Close()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, m.URL+"/api/audit/export", nil)
	must(t, err)
	request.AddCookie(&http.Cookie{Name: api.SessionCookie, Value: c.Credentials.Cookie})
	request.Header.Set(api.HeaderCSRF, c.Credentials.CSRF)
	request.Header.Set(api.HeaderStepUp, token.Token)
	reply, err := http.DefaultClient.Do(request)
	must(t, err)
	defer reply.Body.Close()
	_, err = io.Copy(file, reply.Body)
	must(t, err)

	p, err := pack.Open(file.Name(), pack.Unlock{})
	must(t, err)
	defer p.Close()
	key, err := evidence.ParseKey(firm.Key)
	must(t, err)
	result, err := p.Verify(t.Context(), key, evidence.Options{Earlier: earlier}, nil)
	must(t, err)
	checkpoint, err := p.Checkpoint()
	must(t, err)
	return result, checkpoint
}

func wantRefusal(t *testing.T, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want an error with %q", err, cause)
	}
}

func TestDemoServesEvidenceStopsCleanlyAndCarriesOn(t *testing.T) {
	o := options(t.TempDir())
	first, stop := start(t, o)
	result, checkpoint := export(t, first, 3)
	if result.Erased == 0 || result.Warnings != nil {
		t.Errorf("%d parts are erased, with warnings %q; want an erasure and no warning", result.Erased, result.Warnings)
	}
	wantRefusal(t, run(t.Context(), o, small), "already running")
	info, err := os.Stat(filepath.Join(o.Dir, manifestFile))
	must(t, err)
	if info.Mode().Perm() != 0o600 {
		t.Errorf("the manifest's mode is %v", info.Mode())
	}

	_, err = Running(o.Dir)
	must(t, err)

	must(t, stop())
	_, err = Running(o.Dir)
	wantRefusal(t, err, "is not running: start it with counterfoil-server demo --dir")
	for _, address := range []string{first.URL, first.DatabaseURL} {
		parsed, err := url.Parse(address)
		must(t, err)
		listener, err := net.Listen("tcp", parsed.Host)
		if err != nil {
			t.Fatalf("a port is still taken after the stop: %v", err)
		}
		defer listener.Close() // So that the next run's address differs.
	}

	o.Events = checkpoint.Size + 6000
	second, _ := start(t, o)
	if !reflect.DeepEqual(first.Firms, second.Firms) {
		t.Error("the second run has other firms or accounts")
	}
	if _, grown := export(t, second, 0, checkpoint); grown.Size < o.Events || grown.Size > o.Events+500 {
		t.Errorf("the log has %d entries, want about %d", grown.Size, o.Events)
	}
}

// onOutput calls a function whenever the demo prints.
type onOutput func()

func (f onOutput) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}

func TestInterruptedFirstRunStartsAfreshAndKeepsOtherFiles(t *testing.T) {
	dir := folder(t.TempDir())
	must(t, os.WriteFile(dir.path("notes.txt"), []byte("mine"), 0o600))
	must(t, dir.write(manifestFile, Manifest{URL: "stale"}))

	ctx, interrupt := context.WithCancel(t.Context())
	o := options(string(dir))
	o.Out = onOutput(func() { time.AfterFunc(100*time.Millisecond, interrupt) })
	must(t, run(ctx, o, outlines))
	if dir.has(manifestFile) {
		t.Error("a demo that was never ready left a manifest")
	}

	m, _ := start(t, options(string(dir)))
	export(t, m, 1)
	if !dir.has("notes.txt") {
		t.Error("a file that is not the demo's has gone")
	}
}

func TestBadOptionsAreRefusedBeforeAnythingIsWritten(t *testing.T) {
	for cause, spoil := range map[string]func(*Options){
		"only on loopback":     func(o *Options) { o.Listen = ":0" },
		"such as 127.0.0.1":    func(o *Options) { o.Listen = "8443" },
		"--events must be":     func(o *Options) { o.Events = -1 },
		"not made by the demo": func(o *Options) { must(t, os.Mkdir(filepath.Join(o.Dir, "keys"), 0o700)) },
	} {
		o := options(t.TempDir())
		spoil(&o)
		wantRefusal(t, Run(t.Context(), o), cause)
		if folder(o.Dir).has(lockFile) {
			t.Errorf("%s: the folder was claimed", cause)
		}
	}
}

func TestCodeIsTheAuthenticators(t *testing.T) {
	m := Manifest{Firms: []history.Firm{{Users: []app.Account{
		{Email: "admin@example.com", TOTPSecret: "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"}, // RFC 6238's test key.
		{Email: "ar1@example.com"},
	}}}}
	if code, err := m.Code("Admin@example.com", time.Unix(59, 0)); code != "287082" || err != nil {
		t.Errorf("got %q, %v; want 287082", code, err)
	}
	_, err := m.Code("ar1@example.com", time.Now())
	wantRefusal(t, err, "leave the code empty")
	_, err = m.Code("nobody@example.com", time.Now())
	wantRefusal(t, err, "no account")
	_, err = ReadManifest(t.TempDir())
	wantRefusal(t, err, "no demo is ready")
}
