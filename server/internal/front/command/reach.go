package command

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"os"
	"time"
)

// do sends a request to the control plane, and follows no redirect.
func (r remote) do(request *http.Request) (*http.Response, error) {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	if r.ControlCA != "" {
		pem, err := os.ReadFile(r.ControlCA)
		if err != nil {
			return nil, fmt.Errorf("read --control-ca: %w", err)
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: x509.NewCertPool()}
		if !transport.TLSClientConfig.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("--control-ca, %s, holds no certificate in PEM form", r.ControlCA)
		}
	}
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	response, err := (&http.Client{Transport: transport, Timeout: time.Minute, CheckRedirect: stay}).Do(request)
	if err != nil {
		return nil, fmt.Errorf("reach the control plane: %w: %s", err, whyUnreached(err))
	}
	return response, nil
}

func whyUnreached(err error) string {
	_, otherName := errors.AsType[x509.HostnameError](err)
	_, invalid := errors.AsType[x509.CertificateInvalidError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case otherName:
		return "put in --control-url a name or address that the server's certificate covers"
	case invalid:
		return "renew the server's certificate, or check this machine's clock"
	case untrusted:
		return "if the server's certificate is a private one, give its authority's file with --control-ca"
	case errors.Is(err, http.ErrSchemeMismatch):
		return "the server has no certificate, so --control-url must begin with http://"
	}
	return "check that the server is running, and that --control-url is its --control-listen"
}
