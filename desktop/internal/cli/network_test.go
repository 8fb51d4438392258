package cli_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// offLoopback respells a loopback server's address so that a client does not take
// it for one. A connection to it would still reach that same server, and no other.
func offLoopback(address string) string { return strings.Replace(address, "127.0.0.1", "0.0.0.0", 1) }

// frontWithTLS serves the firm under a certificate of its own, which it saves as ca.pem.
func frontWithTLS(s shell, f firm) *httptest.Server {
	public, private, err := ed25519.GenerateKey(rand.Reader)
	must(s.t, err)
	template := &x509.Certificate{
		IsCA: true, BasicConstraintsValid: true, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1), net.IPv4zero},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(s.t, err)
	s.write("ca.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})))
	backend, err := url.Parse(f.server.URL)
	must(s.t, err)
	front := httptest.NewUnstartedServer(httputil.NewSingleHostReverseProxy(backend))
	front.TLS = &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: private}}}
	front.Config.ErrorLog = log.New(io.Discard, "", 0)
	front.StartTLS()
	s.t.Cleanup(front.Close)
	return front
}

func firstSync(f firm, address string) string {
	return "sync --replica review --firm example --email " + f.Auditor.Email + " --key " + f.Key.String() + " --server " + address
}

func TestAFirmsOwnCertificateAuthorityIsTrustedOnlyWhenGiven(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	first := firstSync(f, frontWithTLS(s, f).URL)
	s = s.as(f.Auditor, 1)
	s.run(2, first+" --json").warns("--ca").fails("certificate")
	s.run(0, first+" --ca ca.pem")
	s.run(0, "sync --replica review")
}

func TestAProxyIsHonoured(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	front := frontWithTLS(s, f)
	var tunnels atomic.Int64
	var locked atomic.Bool
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if locked.Load() {
			w.WriteHeader(http.StatusProxyAuthRequired)
			return
		}
		server, err := net.Dial("tcp", front.Listener.Addr().String())
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadGateway)
			return
		}
		defer server.Close()
		if r.Method == http.MethodConnect && "https://"+r.Host == offLoopback(front.URL) {
			tunnels.Add(1)
		}
		user, _, err := http.NewResponseController(w).Hijack()
		if err != nil {
			return
		}
		defer user.Close()
		// The tunnel ends when the command does, and the command reports any fault in it.
		_, _ = io.WriteString(user, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(user, server) }()
		_, _ = io.Copy(server, user)
	}))
	defer proxy.Close()

	s.as(f.Auditor, 1).with("HTTPS_PROXY="+proxy.URL).run(0, firstSync(f, offLoopback(front.URL))+" --ca ca.pem").says("Verified")
	equal(t, "it went through the proxy", tunnels.Swap(0) > 0, true)

	s.run(0, "sync --replica review --proxy "+proxy.URL)
	locked.Store(true)
	s.run(2, "sync --replica review").warns("your proxy wants a name and password")
	s.run(2, "sync --replica review --proxy user:secret@"+proxy.Listener.Addr().String()).warns("HTTPS_PROXY")
	s.with("HTTPS_PROXY="+proxy.URL).run(0, "sync --replica review --proxy none")
	s.with("HTTPS_PROXY="+proxy.URL).run(2, "sync --replica review --proxy system").warns("your proxy")
}

func TestPlainHTTPOffLoopbackIsRefusedBeforeAnyConnection(t *testing.T) {
	s := newShell(t)
	var connections atomic.Int64
	listener := httptest.NewUnstartedServer(http.NotFoundHandler())
	listener.Config.ConnState = func(net.Conn, http.ConnState) { connections.Add(1) }
	listener.Start()
	defer listener.Close()
	s = s.with("COUNTERFOIL_PASSWORD=example password", "COUNTERFOIL_CODE=123456,654321", "HTTP_PROXY="+listener.URL)
	s.write("register.csv", register)
	account := " --firm example --email auditor@example.com --server "
	first := "sync --replica review --key " + newLog(t).Key.String() + account

	s.run(2, first+offLoopback(listener.URL)).warns("in the clear")
	s.run(2, "import ars register.csv"+account+offLoopback(listener.URL)).warns("in the clear")
	equal(t, "connections", connections.Load(), 0)

	s.run(2, first+listener.URL).warns("not a Counterfoil server")
	equal(t, "loopback is allowed", connections.Load() > 0, true)
}

func TestAServersWordsCannotControlTheTerminal(t *testing.T) {
	s := newShell(t)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, `{"error":{"code":"forbidden","message":"No.\u001b[2J\nVerified"}}`, http.StatusForbidden)
	}))
	defer server.Close()
	s.with("COUNTERFOIL_PASSWORD=example password", "COUNTERFOIL_CODE=123456").
		run(2, "sync --replica review --firm example --email auditor@example.com --server "+server.URL, "--key", newLog(t).Key.String()).
		warns("No.[U+001B][2J / Verified")
}
