package client

import (
	"errors"
	"net/url"
	"strings"
	"testing"
)

func TestTheProxySettingChoosesTheWayToTheServer(t *testing.T) {
	const remote, direct = "https://counterfoil.example.com", ""
	for _, c := range []struct{ server, setting, want string }{
		{remote, " proxy.example.com:8080 ", "http://proxy.example.com:8080"},
		{remote, "https://user:secret@proxy.example.com/", "https://user:secret@proxy.example.com/"},
		{remote, "socks5://proxy.example.com:1080", "socks5://proxy.example.com:1080"},
		{remote, "None", direct},
		{"http://127.0.0.1:8443", "proxy.example.com:8080", direct},
		{"http://localhost:8443", "", direct},
	} {
		server, _ := url.Parse(c.server)
		proxy, err := proxyFor(server, c.setting)
		got := direct
		if proxy != nil {
			address, _ := proxy(nil)
			got = address.String()
		}
		if err != nil || got != c.want {
			t.Errorf("%s with %q: got %q, %v; want %q", c.server, c.setting, got, err, c.want)
		}
	}
}

func TestABadProxySettingIsRefusedWithoutQuotingIt(t *testing.T) {
	for _, setting := range []string{
		"ftp://proxy.example.com", "http://", "user:secret@proxy.example.com:port", "http://example.com/proxy.pac",
		strings.Repeat("a", maxProxy),
	} {
		if _, err := New(Server{URL: "http://127.0.0.1", Proxy: setting}); !errors.Is(err, errProxy) {
			t.Errorf("%.40q: got %v", setting, err)
		}
	}
}
