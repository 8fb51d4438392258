package command

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"time"

	"example.com/counterfoil/server/internal/core/loopback"
	"example.com/counterfoil/shared/day"
)

// renewWithin is how near its end a certificate draws a note.
const renewWithin = 21 * 24 * time.Hour

// tryAddress reads the settings and the certificate. It connects to nothing, since the server may not be running yet.
func (d *doctor) tryAddress(context.Context) error {
	public, err := url.Parse(d.Server.PublicURL)
	switch {
	case err != nil || public.Host == "" || public.Scheme != "https" && public.Scheme != "http":
		return fmt.Errorf("--public-url must be a URL such as https://counterfoil.example.com, not %q",
			d.Server.PublicURL)
	case public.Scheme == "http" && (d.Server.TLSCert != "" || !loopback.Is(public.Hostname())):
		return errors.New("--public-url must begin with https://, unless it is loopback and there is no certificate")
	case d.Server.TLSCert != "":
		return d.tryCertificate(public.Hostname())
	case public.Scheme == "https" && len(d.Server.TrustedProxies) == 0:
		return errors.New("nothing does TLS for --public-url: give --tls-cert and --tls-key, or --trusted-proxies")
	case loopback.Is(public.Hostname()):
		return note("Links will work only on this machine. Set --public-url.")
	}
	return nil
}

func (d *doctor) tryCertificate(host string) error {
	pair, err := tls.LoadX509KeyPair(d.Server.TLSCert, d.Server.TLSKey)
	if err != nil {
		return fmt.Errorf("%w: check --tls-cert and --tls-key", err)
	}
	leaf, now := pair.Leaf, time.Now()
	switch {
	case now.Before(leaf.NotBefore) || now.After(leaf.NotAfter):
		return fmt.Errorf("the certificate is valid only from %s to %s: renew it, or check this machine's clock",
			day.Clock(leaf.NotBefore), day.Clock(leaf.NotAfter))
	case leaf.VerifyHostname(host) != nil && len(d.Server.TrustedProxies) == 0:
		return fmt.Errorf("the certificate does not cover %s: get one that does, or change --public-url", host)
	case leaf.NotAfter.Sub(now) < renewWithin:
		return note("The certificate ends on " + day.Clock(leaf.NotAfter) + ". Renew it, and restart the server.")
	}
	return nil
}
