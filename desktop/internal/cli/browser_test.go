package cli_test

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"testing"

	"example.com/counterfoil/server/servertest"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// runBrowsing runs a command that must succeed, and visits each address that it prints. No real browser is found.
func (s shell) runBrowsing(words string, visit func(address string)) (visits int) {
	s.t.Helper()
	self, err := os.Executable()
	must(s.t, err)
	cmd := exec.CommandContext(s.t.Context(), self, strings.Fields(words+" --browser")...)
	cmd.Dir, cmd.Env = s.dir, s.with("BROWSER="+s.path("no-browser")).env
	stderr, err := cmd.StderrPipe()
	must(s.t, err)
	must(s.t, cmd.Start())
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		s.t.Log(lines.Text())
		if strings.Contains(lines.Text(), api.IdentifyPath) {
			visits++
			visit(strings.TrimSpace(lines.Text()))
		}
	}
	must(s.t, cmd.Wait())
	return visits
}

func TestTheCommandSignsInAndStepsUpInABrowser(t *testing.T) {
	s, ctx := newShell(t), t.Context()
	server, provider := servertest.StartWithProvider(t, "example")
	f := server.NewFirm("example")
	c, err := client.New(client.Server{URL: server.URL})
	must(t, err)
	_, err = c.SignIn(ctx, api.SignIn{Firm: f.Slug, Email: f.Admin.Email, Password: f.Admin.Password, Code: f.Admin.Code()})
	must(t, err)
	token, err := c.StepUp(ctx, api.StepUp{Password: f.Admin.Password, Code: f.Admin.Code()})
	must(t, err)
	settings := api.SignInSettings{ClientSecret: provider.ClientSecret, SignInPolicy: record.SignInPolicy{
		Issuer: provider.Issuer, ClientID: provider.ClientID, SSORequiredOf: record.Nobody, EmergencyAdmin: f.Admin.ID,
	}}
	must(t, c.SetSignInSettings(ctx, client.Authority{StepUp: token.Token}, settings))

	signOn := func(address string) { provider.SignOn(address, f.Admin) }
	account := " --firm example --server " + server.URL + " --email "
	equal(t, "visits to sync", s.runBrowsing("sync --replica firm --key "+f.Key.String()+account+f.Admin.Email, signOn), 1)
	s.write("register.csv", register)
	equal(t, "visits to import", s.runBrowsing("import ars register.csv --replica firm", signOn), 1)
	equal(t, "visits with no replica", s.runBrowsing("import ars register.csv"+account+f.Admin.Email, signOn), 2)
	s.run(0, "list audit --replica firm --action auth.step-up").says("Single sign-on")

	settings.SSORequiredOf = record.Staff
	must(t, c.SetSignInSettings(ctx, client.Authority{StepUp: token.Token}, settings))
	s.as(f.Officer, 1).run(2, "sync --replica other --key "+f.Key.String()+account+f.Officer.Email).warns("--browser")
}
