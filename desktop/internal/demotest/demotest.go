// Package demotest runs the real counterfoil-server demo for a test, and makes
// replicas of it. Inventing its history takes many seconds, so start one demo and
// share it among subtests.
package demotest

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// Passphrase unlocks the replicas that [Demo.Replica] makes.
const Passphrase = "example passphrase"

// A Demo is a running demo, as its demo.json describes it.
type Demo struct {
	URL string `json:"url"`
	// Firms begins with the one whose history has a case planted for each check.
	Firms []Firm `json:"firms"`
	// Process is the server's.
	Process *os.Process `json:"-"`

	program, dir string
	stop         func()
}

// A Firm is one of the demo's tenants.
type Firm struct {
	Slug    string       `json:"slug"`
	Key     evidence.Key `json:"key"`
	Users   []Account    `json:"users"`
	Planted []Planted    `json:"planted"`
}

// A Planted names the AR that just fails a check, and the one that just passes it.
type Planted struct {
	Check    string `json:"check"`
	Case     string `json:"case"`
	NearMiss string `json:"nearMiss"`
}

// PlantedFor returns the ARs that were planted for a check. It stops the test if there are none.
func (f Firm) PlantedFor(t testing.TB, check string) Planted {
	t.Helper()
	i := slices.IndexFunc(f.Planted, func(p Planted) bool { return p.Check == check })
	if i < 0 {
		t.Fatalf("nothing is planted in %s for %s", f.Slug, check)
	}
	return f.Planted[i]
}

// An Account is a user who can sign in.
type Account struct {
	Name     string      `json:"name"`
	Email    string      `json:"email"`
	Role     record.Role `json:"role"`
	Password string      `json:"password"`
}

// Account returns the firm's first user with the role.
func (f Firm) Account(role record.Role) Account {
	return f.Users[slices.IndexFunc(f.Users, func(a Account) bool { return a.Role == role })]
}

// Start builds the server, and runs its demo on a free port until the test ends.
// It skips the test under -short.
func Start(t testing.TB) *Demo {
	t.Helper()
	if testing.Short() {
		t.Skip("the demo takes too long for -short")
	}
	return StartWith(t, Build(t))
}

// Build returns the path of this release's server.
func Build(t testing.TB) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "counterfoil-server.exe")
	build := exec.Command("go", "build", "-o", program, "example.com/counterfoil/server/cmd/counterfoil-server")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("build the server: %v\n%s", err, output)
	}
	return program
}

// StartWith is [Start] for a server that is already built, such as an earlier release's.
func StartWith(t testing.TB, program string) *Demo {
	t.Helper()
	return StartIn(t, program, t.TempDir())
}

// StartIn is [StartWith] on a folder that may hold a demo already, with more flags.
func StartIn(t testing.TB, program, dir string, flags ...string) *Demo {
	t.Helper()
	d := &Demo{program: program, dir: dir, stop: func() {}}
	d.Restart(t, flags...)
	return d
}

// Released returns the path of one of a release's programs, and skips the test if that has not been built.
func Released(t testing.TB, release, program string) string {
	t.Helper()
	workspace, err := exec.Command("go", "env", "GOWORK").Output()
	if err != nil {
		t.Fatalf("find the checkout: %v", err)
	}
	path := filepath.Join(filepath.Dir(string(workspace)), ".tools", release, program)
	if _, err := os.Stat(path); err != nil || testing.Short() {
		t.Skipf("there is no %s %s, or -short was given: run .ci/setup releases", program, release)
	}
	return path
}

// Restart stops the demo if it is running, and starts it on the same folder, with more flags.
func (d *Demo) Restart(t testing.TB, flags ...string) {
	t.Helper()
	d.stop()
	must(t, os.RemoveAll(filepath.Join(d.dir, "demo.json")))
	var output bytes.Buffer
	server := exec.Command(d.program, append([]string{"demo", "--dir", d.dir, "--listen", "127.0.0.1:0"}, flags...)...)
	server.Stdout, server.Stderr = &output, &output
	must(t, server.Start())
	d.Process = server.Process
	exited := make(chan struct{})
	go func() {
		_ = server.Wait() // Its output says why it stopped.
		close(exited)
	}()
	d.stop = sync.OnceFunc(func() {
		if server.Process.Signal(os.Interrupt) != nil {
			_ = server.Process.Kill() // Windows has no interrupt to send.
		}
		<-exited
	})
	t.Cleanup(d.stop)

	if !d.await(exited) {
		d.stop()
		t.Fatalf("the demo did not become ready:\n%s", &output)
	}
}

// Upgrade stops the demo, and has another program serve its folder at the same address.
func (d *Demo) Upgrade(t testing.TB, program string) {
	t.Helper()
	d.program = program
	d.Restart(t, "--listen", strings.TrimPrefix(d.URL, "http://"))
}

// Dir returns the demo's folder.
func (d *Demo) Dir() string { return d.dir }

// await reads demo.json, which the demo writes once it is ready.
func (d *Demo) await(exited <-chan struct{}) (ready bool) {
	for deadline := time.Now().Add(30 * time.Minute); time.Now().Before(deadline); {
		if text, err := os.ReadFile(filepath.Join(d.dir, "demo.json")); err == nil {
			return json.Unmarshal(text, d) == nil
		}
		select {
		case <-exited:
			return false
		case <-time.After(100 * time.Millisecond):
		}
	}
	return false
}

// Stop ends the demo early, to show that what follows needs no server.
func (d *Demo) Stop() { d.stop() }

// Credentials returns the password and present code of an account that has an
// authenticator. A code works once, and the next comes within 30 seconds.
func (d *Demo) Credentials(t testing.TB, a Account) review.Credentials {
	t.Helper()
	code, err := exec.Command(d.program, "demo-code", "--dir", d.dir, a.Email).CombinedOutput()
	if err != nil {
		t.Fatalf("get a code: %v\n%s", err, code)
	}
	return review.Credentials{Password: a.Password, Code: strings.TrimSpace(string(code))}
}

// Replica enrols the firm's first user with the role, and returns their synced
// replica, which is closed when the test ends.
func (d *Demo) Replica(t testing.TB, firm Firm, role record.Role) *review.Review {
	t.Helper()
	account := firm.Account(role)
	enrolment, err := review.Enrol(t.Context(), client.Server{URL: d.URL}, firm.Slug, account.Email, d.Credentials(t, account))
	must(t, err)
	w, err := enrolment.Create(t.TempDir(), Passphrase, firm.Key)
	must(t, err)
	t.Cleanup(func() { w.Close() })
	must(t, w.Sync(t.Context(), nil))
	return w
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
