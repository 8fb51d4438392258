package harness

import (
	"testing"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/sso"
	"example.com/counterfoil/server/internal/core/sso/ssotest"
)

// StartWithProvider is like [Start], and runs a provider that the server trusts, and that expects the given firm.
func StartWithProvider(t testing.TB, slug string, configure ...func(*app.Config)) (*Server, *ssotest.Provider) {
	t.Helper()
	var provider *ssotest.Provider
	server := Start(t, append(configure, func(c *app.Config) {
		provider = ssotest.Start(t, c.PublicURL+sso.CallbackPath+slug)
		c.SSOHosts = []string{provider.Host()}
	})...)
	return server, provider
}
