package command_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/server/internal/core/objects/objectstest"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/server/internal/upkeep/witness/witnesstest"
	"example.com/counterfoil/shared/logtest"
)

// certified returns the flags for a certificate of counterfoil.example.com that ends in so many days.
func certified(t *testing.T, days int) []string {
	public, private, err := ed25519.GenerateKey(nil)
	check(t, err)
	template := &x509.Certificate{
		DNSNames:  []string{"counterfoil.example.com"},
		NotBefore: time.Now().AddDate(-1, 0, 0), NotAfter: time.Now().AddDate(0, 0, days),
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	check(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	check(t, err)
	return []string{
		"--public-url", "https://counterfoil.example.com",
		"--tls-cert", saved(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})),
		"--tls-key", saved(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})),
	}
}

// doctor wants a line that matches each pattern.
func (o operator) doctor(exitCode int, flags []string, patterns ...string) {
	o.t.Helper()
	cmd := o.command(append([]string{"doctor"}, flags...)...)
	cmd.Env = append(cmd.Env, objects.SecretVariable+"="+os.Getenv(objects.SecretVariable))
	said, _ := cmd.CombinedOutput()
	o.t.Logf("%s", said)
	if cmd.ProcessState.ExitCode() != exitCode {
		o.t.Errorf("got %v, want exit status %d", cmd.ProcessState, exitCode)
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile("(?m)^" + pattern).Match(said) {
			o.t.Errorf("no line matches %q", pattern)
		}
	}
}

func TestDoctorPassesServicesThatWorkAndSaysWhatToFixInOthers(t *testing.T) {
	o := operator{harness.NewDatabase(t), t}
	o.createTenant()
	s3, relay, witness := objectstest.Start(t), mailtest.Start(t, nil), witnesstest.Start(t)
	relay.Configure(&o.Config)
	authority := httptest.NewServer(logtest.NewAuthority(t, "Example Stamps"))
	defer authority.Close()
	services := []string{
		"--s3-endpoint", s3.Endpoint, "--s3-access-key", s3.AccessKey, "--copy-erasable", "s3://erasable/copy",
		"--smtp-host", o.Config.SMTP.Host, "--smtp-port", fmt.Sprint(o.Config.SMTP.Port), "--smtp-from", o.Config.SMTP.From,
	}
	sound := append(certified(t, 90), "--files", "s3://erasable/files", "--copy", "s3://locked", "--tsa", authority.URL,
		"--witnesses", fmt.Sprint(witness.URL, "=", witness.Key), "--send-to", "operator@example.com")
	o.doctor(0, append(sound, services...), "PASS +Key folder", "PASS +Database", "PASS +Attachments",
		"PASS +Durable copy", "PASS +Mail", "PASS +Address", "PASS +Witness", "PASS +Timestamps")
	if relay.Unread() != 1 {
		t.Errorf("%d emails came, want the one that was asked for", relay.Unread())
	}

	wrong := httptest.NewServer(http.NotFoundHandler())
	defer wrong.Close()
	harness.Exec(t, o.SuperuserURL, `INSERT INTO sign_in_policies (tenant_id, issuer, client_id, secret_sealed,
		sso_required_of, emergency_admin, admin_passkeys) SELECT tenant_id, $1, '', '', 'nobody', tenant_id, false FROM tenants`,
		wrong.URL)
	services = append(services, "--sso-hosts", wrong.Listener.Addr().String())
	relay.Barred.Store(true)
	faulty := append(certified(t, -1), "--files", "s3://locked", "--copy", "s3://erasable", "--tsa", wrong.URL,
		"--witnesses", fmt.Sprint(wrong.URL, "=", witness.Key), "--keys", harness.NewDatabase(t).Config.Keys)
	o.doctor(1, append(faulty, services...), "FAIL +Database.*--keys", "FAIL +Attachments.*never had versioning",
		"FAIL +Durable copy.*Object Lock", "FAIL +Mail.*--smtp-from", "FAIL +Address.*renew it",
		"FAIL +Witness.*--witnesses", "FAIL +Timestamps.*--tsa", "FAIL +Single sign-on of example")
}

func TestDoctorGuidesAnOperatorThroughAFreshInstall(t *testing.T) {
	t.Parallel()
	o := operator{harness.EmptyDatabase(t), t}
	o.doctor(1, []string{"--public-url", "https://counterfoil.example.com"},
		"FAIL +Key folder.*run migrate", "FAIL +Database.*run migrate", "FAIL +Address.*--tls-cert")
	o.run(0, "up to date", "migrate")
	o.doctor(0, certified(t, 5), "PASS +Key folder", "PASS +Database", "PASS +Attachments",
		"NOTE +Durable copy.*--copy", "NOTE +Mail.*--smtp-host", "NOTE +Address.*Renew it")
	if left, err := os.ReadDir(o.Config.Files); err != nil || len(left) > 0 {
		t.Errorf("it left %v: %v", left, err)
	}
}
