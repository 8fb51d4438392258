//go:build unix

package command_test

import (
	"bufio"
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
)

// certificate writes a self-signed certificate for loopback, and its key, to one file.
func certificate(t *testing.T) (file string, trust *tls.Config) {
	public, private, err := ed25519.GenerateKey(nil)
	check(t, err)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	check(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	check(t, err)
	text := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	file, trust = filepath.Join(t.TempDir(), "tls.pem"), &tls.Config{RootCAs: x509.NewCertPool()}
	check(t, os.WriteFile(file, text, 0o600))
	trust.RootCAs.AppendCertsFromPEM(text)
	return file, trust
}

// A link is one connection to the server, on which the test can pause halfway through a request.
type link struct {
	net.Conn
	t       *testing.T
	replies *bufio.Reader
}

// begin sends a request's head and waits until its handler asks for the body. finish sends that.
func (l link) begin(path string, body any) (finish func() (http.Header, []byte)) {
	text, err := json.Marshal(body)
	check(l.t, err)
	_, err = fmt.Fprintf(l, "POST %s HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", path, len(text))
	check(l.t, err)
	l.reply(http.StatusContinue)
	return func() (http.Header, []byte) {
		_, err := l.Write(text)
		check(l.t, err)
		return l.reply(http.StatusOK)
	}
}

func (l link) reply(status int) (http.Header, []byte) {
	response, err := http.ReadResponse(l.replies, nil)
	check(l.t, err)
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != status {
		l.t.Fatalf("got %s, want %d: %v: %s", response.Status, status, err, content)
	}
	return response.Header, content
}

func TestServeSpeaksTLSAndOnSIGTERMFinishesAndSignsItsLastRequest(t *testing.T) {
	t.Parallel()
	o := operator{harness.NewDatabase(t), t}
	key, token := o.createTenant()
	file, trust := certificate(t)
	server := o.command("serve", "--listen", "127.0.0.1:0", "--tls-cert", file, "--tls-key", file)
	stderr, err := server.StderrPipe()
	check(t, err)
	check(t, server.Start())
	log := bufio.NewReader(stderr)
	first, _ := log.ReadBytes('\n')
	var serving struct {
		Address string `json:"address"`
	}
	if err := json.Unmarshal(first, &serving); err != nil {
		t.Fatalf("the server said %s", first)
	}

	conn, err := tls.Dial("tcp", serving.Address, trust)
	check(t, err)
	defer conn.Close()
	l := link{conn, t, bufio.NewReader(conn)}
	header, content := l.begin("/api/auth/link", api.LinkToken{Token: token})()
	if header.Get("Strict-Transport-Security") == "" {
		t.Error("there is no Strict-Transport-Security")
	}
	var offer api.LinkOffer
	check(t, json.Unmarshal(content, &offer))
	code, err := totp.GenerateCode(offer.Secret, time.Now())
	check(t, err)

	// The server shows that it is stopping by closing a connection that is idle.
	idle, err := tls.Dial("tcp", serving.Address, trust)
	check(t, err)
	defer idle.Close()
	link{idle, t, bufio.NewReader(idle)}.begin("/api/auth/link", api.LinkToken{Token: token})()
	const password = "marble otter vinyl drizzle"
	finish := l.begin("/api/auth/accept", api.Acceptance{Token: token, Password: password, Code: code, Enrolment: offer.Enrolment})
	check(t, server.Process.Signal(syscall.SIGTERM))
	_, _ = io.Copy(io.Discard, idle) // However it ends.
	finish()

	logged, err := io.ReadAll(log)
	check(t, err)
	check(t, server.Wait())
	if bytes.Contains(logged, []byte(token)) || bytes.Contains(logged, []byte(password)) || bytes.Contains(logged, []byte("ERROR")) {
		t.Errorf("the server's log holds a secret or an error:\n%s", logged)
	}
	superuser := harness.Connect(t, o.SuperuserURL)
	hash := harness.Column[string](t, superuser, `SELECT password_hash FROM credentials`)[0]
	if !strings.HasPrefix(hash, "$argon2id$v=19$m=19456,t=2,") {
		t.Errorf("the password's hash is not at full cost: %.40s", hash)
	}
	ring, err := keys.Open(o.Config.Keys, o.Config.Instance)
	check(t, err)
	signed, err := ring.LastSigned(key.Tenant())
	check(t, err)
	if size := harness.Column[int64](t, superuser, `SELECT size FROM log_heads`)[0]; signed.Tree.Size != size {
		t.Errorf("%d entries of %d were signed", signed.Tree.Size, size)
	}
}
