package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// accountFlags say where to sign in, and as whom.
type accountFlags struct {
	Server string `placeholder:"URL" help:"The firm's server."`
	Firm   string `placeholder:"SLUG" help:"The firm's short name on that server."`
	Email  string `placeholder:"EMAIL" help:"Your email address there."`
	CA     string `name:"ca" placeholder:"FILE" help:"The firm's own certificate authority, in PEM."`
	Proxy  string `placeholder:"URL" help:"A proxy's address; none, to connect directly; or system, for this computer's own setting."`
}

func (f accountFlags) complete() bool { return f.Server != "" && f.Firm != "" && f.Email != "" }

// server returns what the flags say, or else what was saved, and a client that has sent nothing.
func (f accountFlags) server(saved client.Server) (server client.Server, c *client.Client, err error) {
	server = client.Server{URL: cmp.Or(f.Server, saved.URL), CA: saved.CA, Proxy: cmp.Or(f.Proxy, saved.Proxy)}
	if f.Proxy == "system" {
		server.Proxy = ""
	} else if strings.Contains(f.Proxy, "@") {
		return server, nil, advise(misusef("other users of this computer could read a password in --proxy"),
			"Put the proxy's address in HTTPS_PROXY instead.")
	}
	if f.CA != "" {
		if server.CA, err = readUpTo(f.CA, maxSmallFile); err != nil {
			return server, nil, fmt.Errorf("--ca: %w", err)
		}
	}
	if c, err = client.New(server); err != nil {
		return server, nil, misuse(err)
	}
	server.URL = c.URL()
	return server, c, nil
}

// apply makes sure that the flags are of the replica's own account. It keeps a
// new certificate authority, since those expire, and a new proxy.
func (f accountFlags) apply(c *console, w *review.Review) error {
	state := w.Replica.State()
	if state.Status == replica.Damaged {
		return statusError(state)
	} else if !w.HasServer() {
		return review.ErrNoServer
	}
	account := state.Settings.Account
	saved, _, err := accountFlags{}.server(account.Server)
	if err != nil {
		return err
	}
	given, _, err := f.server(saved)
	if err != nil {
		return err
	}
	for _, flag := range []struct{ name, given, saved string }{
		{"--server", given.URL, saved.URL}, {"--firm", f.Firm, account.Firm}, {"--email", f.Email, account.Email},
	} {
		if flag.given != "" && !strings.EqualFold(strings.TrimSpace(flag.given), flag.saved) {
			return advise(misusef("this replica was made with %s %s, not %s", flag.name, flag.saved, flag.given),
				"Leave out %s, or sync into another folder.", flag.name)
		}
	}
	if bytes.Equal(given.CA, saved.CA) && given.Proxy == saved.Proxy {
		return nil
	}
	return w.Replica.Configure(c.ctx, func(s *replica.Settings) { s.Account.Server = given })
}
