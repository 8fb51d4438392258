// Package client speaks the server's API. It carries requests and replies, and
// judges none of them: only the replica's verifier decides what is evidence.
package client

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
)

// ErrOffline wraps each failure to reach the server, or to hear all of its reply.
var ErrOffline = errors.New("the server cannot be reached")

// A Server is where a firm's server is, and how to recognise it.
type Server struct {
	URL string `json:"url"`
	// CA is the firm's own certificate authority in PEM, trusted beside the system's.
	CA []byte `json:"ca,omitzero"`
	// Proxy is a proxy's address, or [NoProxy]. If it is empty, the computer's own setting is followed.
	Proxy string `json:"proxy,omitzero"`
}

// Credentials are what signing in gives. They are secrets.
type Credentials struct {
	Cookie  string `json:"cookie,omitzero"`
	CSRF    string `json:"csrf,omitzero"`
	Replica string `json:"replica,omitzero"`
}

// A Client makes requests of one server. Only signing in or out changes it.
type Client struct {
	Credentials Credentials

	base string
	http *http.Client
}

// New refuses plain HTTP except on loopback.
func New(server Server) (*Client, error) {
	text := strings.TrimSpace(server.URL)
	if !strings.Contains(text, "://") {
		text = "https://" + text
	}
	address, err := url.Parse(text)
	switch {
	case err != nil || address.Hostname() == "" || address.User != nil || address.RawQuery != "" ||
		address.Scheme != "https" && address.Scheme != "http":
		return nil, fmt.Errorf("%.80q is not a server's address, such as https://counterfoil.example.com", server.URL)
	case address.Scheme == "http" && !isLoopback(address.Hostname()):
		return nil, fmt.Errorf("plain HTTP would send your password in the clear: use https://%s", address.Host)
	}
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxResponseHeaderBytes = maxHeaders
	if transport.Proxy, err = proxyFor(address, server.Proxy); err != nil {
		return nil, err
	}
	if server.CA != nil {
		roots, err := x509.SystemCertPool()
		if err != nil {
			roots = x509.NewCertPool()
		}
		if !roots.AppendCertsFromPEM(bytes.TrimPrefix(server.CA, []byte("\ufeff"))) {
			return nil, errors.New("the certificate authority's file holds no certificate in PEM form")
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: roots}
	}
	// A redirect could lead the password somewhere that was never checked.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	address.Host, address.Fragment = strings.ToLower(address.Host), ""
	return &Client{
		base: strings.TrimSuffix(address.String(), "/"), http: &http.Client{Transport: transport, CheckRedirect: stay},
	}, nil
}

// URL returns the server's address in full, so that two spellings of it can be compared.
func (c *Client) URL() string { return c.base }

func isLoopback(host string) bool {
	addr, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && addr.IsLoopback()
}

type request struct {
	method, path string
	header       map[string]string
	body         io.Reader
}

func jsonBody[T any](value T) io.Reader {
	text, err := json.Marshal(value)
	if err != nil {
		return failedBody{err}
	}
	return bytes.NewReader(text)
}

type failedBody struct{ err error }

func (f failedBody) Read([]byte) (int, error) { return 0, f.err }

// send returns a reply that succeeded, whose body the caller closes, or an error.
func (c *Client) send(ctx context.Context, r request) (*http.Response, error) {
	if failed, ok := r.body.(failedBody); ok {
		return nil, fmt.Errorf("write the request: %w", failed.err)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	req, err := http.NewRequestWithContext(ctx, r.method, c.base+"/api"+r.path, r.body)
	if err != nil {
		cancel(nil)
		return nil, err
	}
	c.setHeaders(req, r.header)
	answered := watchRequest(req, cancel)
	reply, err := c.http.Do(req)
	answered()
	if err != nil {
		defer cancel(nil)
		return nil, unreachable(ctx, err)
	}
	reply.Body = newWatchedBody(ctx, cancel, reply.Body)
	if reply.StatusCode < http.StatusMultipleChoices {
		return reply, nil
	}
	status := reply.Status
	if refused, err := decode[api.ErrorBody](reply); err == nil && refused.Error.Code != "" {
		return nil, withClockHint(&refused.Error, reply)
	} else if errors.Is(err, ErrOffline) {
		return nil, err
	}
	return nil, fmt.Errorf("%w: what answered is not a Counterfoil server (%.40q)", ErrOffline, status)
}

func (c *Client) setHeaders(req *http.Request, extra map[string]string) {
	set := func(name, value string) {
		if value != "" {
			req.Header.Set(name, value)
		}
	}
	set("User-Agent", "counterfoil/1")
	if req.Method != http.MethodGet {
		set("Content-Type", "application/json")
		set(api.HeaderCSRF, c.Credentials.CSRF)
	}
	if c.Credentials.Cookie != "" {
		req.AddCookie(&http.Cookie{Name: api.SessionCookie, Value: c.Credentials.Cookie})
	}
	for name, value := range extra {
		set(name, value)
	}
}

func unreachable(ctx context.Context, err error) error {
	if cause := context.Cause(ctx); cause != nil {
		return cause
	}
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	if dated := outOfDate(err); dated != nil {
		return dated
	}
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return fmt.Errorf("the server's certificate is not trusted; "+
			"if the firm has its own certificate authority, give its file: %w", err)
	}
	// The cause is not wrapped: a cut connection must not pass for the end of a file.
	return fmt.Errorf("%w: %s", ErrOffline, whyOffline(err))
}

func fetch[T any](ctx context.Context, c *Client, r request) (value T, err error) {
	reply, err := c.send(ctx, r) //nolint:bodyclose // decode closes it.
	if err != nil {
		return value, err
	}
	return decode[T](reply)
}

func (c *Client) do(ctx context.Context, r request) error {
	reply, err := c.send(ctx, r)
	if err != nil {
		return err
	}
	return reply.Body.Close()
}

// sendWithRetries sends a request with no body, waiting out a rate limit a few times.
func (c *Client) sendWithRetries(ctx context.Context, r request) (*http.Response, error) {
	for tries := 1; ; tries++ {
		reply, err := c.send(ctx, r)
		refused := refusal.Of(err)
		if refused.Code != refusal.RateLimited || tries == 4 {
			return reply, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(time.Duration(min(max(refused.Details.RetryAfter, 1), 60)) * time.Second):
		}
	}
}
