package sso

import (
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func TestOnlyPublicAddressesArePublic(t *testing.T) {
	for want, addresses := range map[bool]string{
		true: "203.0.113.1 ::ffff:203.0.113.1 2001:db8::1",
		false: "0.0.0.0 0.1.2.3 127.0.0.2 10.0.0.1 172.16.0.1 192.168.0.1 169.254.0.1 100.64.0.1 192.0.0.1 198.18.0.1 " +
			"224.0.0.1 255.255.255.255 :: ::1 ::ffff:10.0.0.1 ::10.0.0.1 fc00::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1 " +
			"64:ff9b::a00:1 2002:a00:1:: 2001::1",
	} {
		for address := range strings.FieldsSeq(addresses) {
			if got := isPublic(netip.MustParseAddr(address)); got != want {
				t.Errorf("%s: got %v", address, got)
			}
		}
	}
}

// internal stands for a service that only the server can reach. It counts the connections that it gets.
func internal(t *testing.T) (host string, connections *atomic.Int64) {
	connections = new(atomic.Int64)
	server := httptest.NewUnstartedServer(http.NotFoundHandler())
	server.Config.ConnState = func(net.Conn, http.ConnState) { connections.Add(1) }
	server.Start()
	t.Cleanup(server.Close)
	return server.Listener.Addr().String(), connections
}

func says(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestAnIssuerCannotMakeTheServerReachAPrivateAddress(t *testing.T) {
	host, connections := internal(t)
	_, port, _ := net.SplitHostPort(host)
	c := New("https://counterfoil.example.com", nil, time.Now)
	for issuer, want := range map[string]string{
		"https://" + host:                    "--sso-hosts",
		"https://localhost:" + port:          "--sso-hosts",
		"https://[::ffff:127.0.0.1]:" + port: "--sso-hosts",
		"http://" + host:                     "HTTPS",
		"ftp://" + host:                      "HTTPS",
		"https://user@" + host:               "An issuer is an address",
		"https://" + host + "/admin?x=":      "An issuer is an address",
	} {
		says(t, c.Check(t.Context(), Provider{Issuer: issuer}), want)
	}
	if connections.Load() != 0 {
		t.Error("the server connected")
	}
}

func TestAProviderCannotSendTheServerOnToAPrivateAddress(t *testing.T) {
	host, connections := internal(t)
	mux := http.NewServeMux()
	provider := httptest.NewServer(mux)
	defer provider.Close()
	describe := func(name, page, tokens, keys, padding string) Provider {
		issuer := provider.URL + "/" + name
		mux.HandleFunc("/"+name+"/", func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprintf(w, `{"issuer":%q,"authorization_endpoint":%q,"token_endpoint":%q,"jwks_uri":%q}%s`,
				issuer, page, tokens, keys, padding)
		})
		return Provider{Issuer: issuer}
	}
	mux.Handle("/moved/", http.RedirectHandler("http://"+host, http.StatusFound))
	mux.HandleFunc("/token", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprint(w, `{"access_token":"a","id_token":"eyJhbGciOiJSUzI1NiJ9.e30.AAAA"}`)
	})
	c := New("https://counterfoil.example.com", []string{provider.Listener.Addr().String()}, time.Now)
	finish := func(p Provider) error {
		_, err := c.Finish(t.Context(), p, Attempt{Issuer: p.Issuer}, url.Values{})
		return err
	}
	own, private := provider.URL+"/token", "https://"+host
	says(t, finish(Provider{Issuer: provider.URL + "/moved"}), "redirect")
	says(t, finish(describe("tokens", own, private, own, "")), "--sso-hosts")
	says(t, finish(describe("keys", own, own, private, "")), "could not be verified")
	says(t, finish(describe("script", "javascript:void(0)", own, own, "")), "HTTPS")
	says(t, finish(describe("long", own, own, own, strings.Repeat(" ", maxReply))), "does not answer as")
	if connections.Load() != 0 {
		t.Error("the server connected")
	}
}
