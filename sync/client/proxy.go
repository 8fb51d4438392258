package client

import (
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/mattn/go-ieproxy"
)

// NoProxy is the value of [Server.Proxy] that connects directly, whatever the computer's settings say.
const NoProxy = "none"

const maxProxy = 500

// The setting is not quoted, since it may hold a password.
var errProxy = errors.New("that is not a proxy's address, such as http://proxy.example.com:8080")

// A proxyFunc is the type of [http.Transport.Proxy]. Nil means a direct connection.
type proxyFunc func(*http.Request) (*url.URL, error)

// proxyFor says how to reach the server. Loopback is never proxied, because plain HTTP is allowed there.
func proxyFor(server *url.URL, setting string) (proxyFunc, error) {
	setting = strings.TrimSpace(setting)
	var chosen proxyFunc
	switch {
	case setting == "":
		chosen = systemProxy(server)
	case !strings.EqualFold(setting, NoProxy):
		address, err := parseProxy(setting)
		if err != nil {
			return nil, err
		}
		chosen = http.ProxyURL(address)
	}
	if isLoopback(server.Hostname()) {
		return nil, nil
	}
	return chosen, nil
}

// systemProxy follows HTTPS_PROXY if it is set, and otherwise the settings of Windows or macOS.
// It asks once, since finding and running a proxy script can take seconds.
func systemProxy(server *url.URL) proxyFunc {
	find := sync.OnceValues(func() (*url.URL, error) { return ieproxy.GetProxyFunc()(&http.Request{URL: server}) })
	return func(*http.Request) (*url.URL, error) { return find() }
}

func parseProxy(text string) (*url.URL, error) {
	if !strings.Contains(text, "://") {
		text = "http://" + text
	}
	address, err := url.Parse(text)
	if err != nil || len(text) > maxProxy || address.Hostname() == "" || strings.Trim(address.Path, "/") != "" ||
		!slices.Contains([]string{"http", "https", "socks5"}, address.Scheme) {
		return nil, errProxy
	}
	return address, nil
}
