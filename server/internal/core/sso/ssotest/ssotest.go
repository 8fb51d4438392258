// Package ssotest runs a real OpenID Connect provider, npm's oidc-provider, on loopback for a test.
package ssotest

import (
	"bufio"
	_ "embed"
	"errors"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"example.com/counterfoil/server/internal/testing/tools"
)

//go:embed provider.mjs
var script string

// The provider's one client.
const (
	ClientID     = "example-client"
	ClientSecret = "example-client-secret"
)

// A Provider signs in whoever is named in its form's "login", which is both their subject and their email.
type Provider struct {
	Issuer string
	// Stop ends it before the test does.
	Stop func()
}

// Host is what a server must be told to trust.
func (p *Provider) Host() string { return strings.TrimPrefix(p.Issuer, "http://") }

// Start runs a provider until the test ends. It skips the test if oidc-provider is not installed.
func Start(t testing.TB, redirectURI string) *Provider {
	t.Helper()
	cmd := exec.Command("node", "--input-type=module", "--eval", script, ClientID, ClientSecret, redirectURI)
	cmd.Dir = tools.Path(t, "oidc-provider", "peers")
	var complaints strings.Builder
	cmd.Stderr = &complaints
	input, err1 := cmd.StdinPipe()
	said, err2 := cmd.StdoutPipe()
	if err := errors.Join(err1, err2, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	stop := sync.OnceFunc(func() { _, _ = input.Close(), cmd.Wait() })
	t.Cleanup(stop)
	for lines := bufio.NewScanner(said); lines.Scan(); {
		if issuer, ok := strings.CutPrefix(lines.Text(), "issuer "); ok {
			return &Provider{Issuer: issuer, Stop: stop}
		}
	}
	stop()
	t.Fatalf("the provider did not start:\n%s", &complaints)
	return nil
}
