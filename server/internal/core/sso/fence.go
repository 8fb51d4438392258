package sso

import (
	"errors"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"syscall"
	"time"

	"example.com/counterfoil/server/internal/core/loopback"
)

// The limits on each request of a provider.
const (
	requestTimeout = 10 * time.Second
	maxReply       = 1 << 20
)

var (
	errNotPublic = errors.New("its address is not a public one, and the server's operator has not named it in --sso-hosts")
	errNotHTTPS  = errors.New("it must use HTTPS")
	errRedirect  = errors.New("it answered with a redirect, which is not followed")
)

// A fence carries requests to addresses that a firm's admin, or their provider, has chosen. It reaches
// only the public internet, and the hosts that the operator trusts.
type fence struct {
	trustedHosts    []string
	public, trusted http.RoundTripper
}

func newFence(trustedHosts []string) *fence {
	// The address is judged as it is dialled, so a name cannot resolve one way for the check and
	// another for the connection. A proxy would do the resolving itself, so none is used.
	dialer := &net.Dialer{Control: func(_, address string, _ syscall.RawConn) error {
		if peer, err := netip.ParseAddrPort(address); err != nil || !isPublic(peer.Addr()) {
			return errNotPublic
		}
		return nil
	}}
	const maxHeaders = 64 << 10
	return &fence{
		trustedHosts: trustedHosts,
		public: &http.Transport{
			DialContext: dialer.DialContext, DisableKeepAlives: true, MaxResponseHeaderBytes: maxHeaders,
		},
		trusted: &http.Transport{
			Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true, MaxResponseHeaderBytes: maxHeaders,
		},
	}
}

func (f *fence) client() *http.Client {
	stay := func(*http.Request, []*http.Request) error { return errRedirect }
	return &http.Client{Transport: f, Timeout: requestTimeout, CheckRedirect: stay}
}

func (f *fence) trusts(address *url.URL) bool {
	return slices.ContainsFunc(f.trustedHosts, func(host string) bool { return strings.EqualFold(host, address.Host) })
}

// secure reports whether a secret may be sent to the address.
func (f *fence) secure(address *url.URL) bool {
	return address.Scheme == "https" || address.Scheme == "http" && f.trusts(address) && loopback.Is(address.Hostname())
}

func (f *fence) RoundTrip(r *http.Request) (*http.Response, error) {
	if !f.secure(r.URL) {
		return nil, errNotHTTPS
	}
	next := f.public
	if f.trusts(r.URL) {
		next = f.trusted
	}
	reply, err := next.RoundTrip(r)
	if err != nil {
		return nil, err
	}
	reply.Body = http.MaxBytesReader(nil, reply.Body, maxReply)
	return reply, nil
}

var (
	// globalIPv6 leaves out the prefixes that translate to IPv4, through which a private address could be reached.
	globalIPv6 = netip.MustParsePrefix("2000::/3")
	// reserved are the further ranges that lead nowhere public.
	reserved = []netip.Prefix{
		netip.MustParsePrefix("0.0.0.0/8"), netip.MustParsePrefix("100.64.0.0/10"),
		netip.MustParsePrefix("192.0.0.0/24"), netip.MustParsePrefix("198.18.0.0/15"),
		netip.MustParsePrefix("240.0.0.0/4"), netip.MustParsePrefix("2001::/23"), netip.MustParsePrefix("2002::/16"),
	}
)

func isPublic(addr netip.Addr) bool {
	addr = addr.Unmap()
	return addr.IsGlobalUnicast() && !addr.IsPrivate() && (addr.Is4() || globalIPv6.Contains(addr)) &&
		!slices.ContainsFunc(reserved, func(p netip.Prefix) bool { return p.Contains(addr) })
}
