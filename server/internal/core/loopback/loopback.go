// Package loopback decides where a secret may be sent without TLS.
package loopback

import "net/netip"

// Is reports whether host, a name or an address, is this computer. It looks no name up.
func Is(host string) bool {
	addr, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && addr.IsLoopback()
}
