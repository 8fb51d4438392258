//go:build linux

package manual

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/localpg"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
)

// The owner's password is in no file. It is typed when it is asked for.
const rolePassword, ownerPassword = "example role password", "example owner password"

// A site is what the manual takes for granted: a PostgreSQL with nothing in it, a
// certificate, a mail relay, and someone who answers prompts and notes down secrets.
type site struct {
	*shell
	dir     string
	url     string
	cluster *localpg.Cluster
	relay   *mailtest.Relay
	// server is the serve command that is running, if any, and stopped gives its outcome.
	server  *exec.Cmd
	stopped chan error
	// operatorSecret is in the operator's authenticator. user is whoever is at the keyboard for counterfoil.
	operatorSecret string
	user           account
	// administrator is the role that makes the others. runAs, if set, is the account that programs run as.
	administrator string
	runAs         *syscall.Credential
}

func newSite(t *testing.T, bin string) *site {
	cluster, err := localpg.Start(t.Context(), localpg.Options{Dir: t.TempDir(), Throwaway: true})
	check(t, err)
	t.Cleanup(func() { check(t, cluster.Stop()) })
	tools, err := filepath.Abs(root + "/.tools")
	check(t, err)
	s := &site{dir: t.TempDir(), cluster: cluster, relay: mailtest.Start(t, nil), administrator: "postgres"}
	s.shell = newShell(t, s.dir, strings.Join([]string{bin, tools, filepath.Dir(cluster.Program("createdb")), os.Getenv("PATH")}, ":"))
	s.start, s.sudo = s.attend, s.asRoot
	check(t, os.Mkdir(s.path("lib"), 0o555)) // Like /var/lib, it is not the operator's to write in.
	t.Cleanup(func() { check(t, os.Chmod(s.path("lib"), 0o755)) })
	s.export("USER", fmt.Sprint(os.Geteuid()))
	t.Cleanup(s.stopServer)

	postgres, err := url.Parse(cluster.URL(""))
	check(t, err)
	superuser, _ := postgres.User.Password()
	s.write(".pgpass", fmt.Sprintf("*:*:*:postgres:%s\n*:*:*:counterfoil_app:%s\n", superuser, rolePassword))
	var mail app.Config
	s.relay.Configure(&mail)
	s.export("PGHOST", postgres.Hostname(), "PGPORT", postgres.Port(), "COUNTERFOIL_SMTP_PORT", fmt.Sprint(mail.SMTP.Port),
		"SSL_CERT_FILE", s.path("chain.pem"), "CURL_CA_BUNDLE", s.path("chain.pem"), "COUNTERFOIL_PASSPHRASE", "example passphrase")
	s.export("COUNTERFOIL_RATE_SIGN_INS", "1000") // Everyone signs in from one address, within a minute.
	s.do(`openssl req -x509 -newkey ed25519 -nodes -subj /CN=example -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out chain.pem`)
	return s
}

// localise says what stands in for each host and folder that the manual names.
func (s *site) localise(s3 string) {
	addresses := freeAddresses(s.t, 2)
	public, control := addresses[0], addresses[1]
	s.url = "https://" + public
	s.local = strings.NewReplacer(
		"counterfoil.example.com:8443", public, "127.0.0.1:8443", public, " :8443", " "+public, "127.0.0.1:8444", control,
		"@127.0.0.1/", "@127.0.0.1:$PGPORT/", "smtp.example.com", "127.0.0.1", "https://s3.example.com", s3,
		"/var/lib/counterfoil", s.path("lib/counterfoil"), "PGUSER=postgres", "PGUSER="+s.administrator)
}

func freeAddresses(t *testing.T, n int) (addresses []string) {
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		check(t, err)
		defer listener.Close()
		addresses = append(addresses, listener.Addr().String())
	}
	return addresses
}

func (s *site) path(name string) string { return filepath.Join(s.dir, name) }

func (s *site) write(name, content string) {
	s.t.Helper()
	check(s.t, os.WriteFile(s.path(name), []byte(content), 0o600))
}

// do runs commands that must succeed, and returns what they printed.
func (s *site) do(commands string) string {
	s.t.Helper()
	output, err := s.try(commands, s.note)
	check(s.t, err)
	return output
}

// notes are what a reader copies from a command's output, and the variable that it goes in.
var notes = []struct{ command, output, variable string }{
	{`operator (bootstrap|renew)`, `Token, until .*\n(\S+)`, "COUNTERFOIL_OPERATOR_TOKEN"},
	{`credential issue`, `not shown again:\n(\S+)`, "SECRET"},
	{`key (show|rotate)`, `Key: +(\S+)`, "KEY"},
}

func (s *site) note(command, output string) {
	s.t.Helper()
	find := func(pattern string) string {
		found := regexp.MustCompile(pattern).FindStringSubmatch(output)
		if found == nil {
			s.t.Fatalf("%s printed nothing like %s:\n%s", command, pattern, output)
		}
		return found[1]
	}
	for _, note := range notes {
		if regexp.MustCompile(note.command).MatchString(command) {
			s.export(note.variable, find(note.output))
		}
	}
	if strings.Contains(command, "operator bootstrap") {
		s.operatorSecret = find(`secret=(\w+)`)
	}
}

// attend runs a program, and gives it what a person would type when asked.
func (s *site) attend(cmd *exec.Cmd) error {
	cmd.SysProcAttr.Credential = s.runAs
	switch name := filepath.Base(cmd.Path); {
	case name == "createuser" && slices.Contains(cmd.Args, app.OwnerRole):
		cmd.Stdin = strings.NewReader(strings.Repeat(ownerPassword+"\n", 2))
	case name == "counterfoil-server" && slices.Contains([]string{"migrate", "restore", "restore-backup"}, cmd.Args[1]):
		cmd.Env = append(cmd.Env, "COUNTERFOIL_OWNER_PASSWORD="+ownerPassword)
	case name == "createuser":
		cmd.Stdin = strings.NewReader(strings.Repeat(rolePassword+"\n", 2))
	case name == "counterfoil-server" && slices.Contains(cmd.Args, "serve"):
		return s.serve(cmd)
	case name == "counterfoil-server" && s.operatorSecret != "":
		cmd.Env = append(cmd.Env, "COUNTERFOIL_CODE="+s.codes(s.operatorSecret)[0])
	case name == "counterfoil" && s.user.secret != "":
		cmd.Env = append(cmd.Env, "COUNTERFOIL_PASSWORD="+userPassword, "COUNTERFOIL_CODE="+strings.Join(s.codes(s.user.secret), ","))
	}
	return cmd.Run()
}

// asRoot runs a program that may write in what stands in for /var/lib.
func (s *site) asRoot(cmd *exec.Cmd) error {
	check(s.t, os.Chmod(s.path("lib"), 0o755))
	return errors.Join(cmd.Run(), os.Chmod(s.path("lib"), 0o555))
}

// codes returns an authenticator's present code and its next. The server's clock is
// real, so it is made to forget the codes that were used, in place of a wait.
func (s *site) codes(secret string) (codes []string) {
	harness.Exec(s.t, s.cluster.URL("counterfoil"),
		`UPDATE control.operators SET totp_last_step = 0; UPDATE credentials SET totp_last_step = 0`)
	now := time.Now()
	for _, at := range []time.Time{now, now.Add(30 * time.Second)} {
		code, err := totp.GenerateCode(secret, at)
		check(s.t, err)
		codes = append(codes, code)
	}
	return codes
}
