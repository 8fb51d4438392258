package client

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"syscall"
	"testing"
)

func TestBeingOfflineIsPutInPlainWords(t *testing.T) {
	dial := func(err error) error { return &net.OpError{Op: "dial", Net: "tcp", Err: err} }
	for want, err := range map[string]error{
		"the name example.invalid was not found": dial(&net.DNSError{Name: "example.invalid", IsNotFound: true}),
		"it did not answer":                      dial(os.ErrDeadlineExceeded),
		"this computer offline":                  dial(syscall.ENETUNREACH),
		"your proxy":                             &net.OpError{Op: "proxyconnect", Err: dial(syscall.ECONNREFUSED)},
		"the connection was cut":                 fmt.Errorf("read the reply: %w", io.ErrUnexpectedEOF),
	} {
		wantOffline(t, unreachable(t.Context(), err), want)
	}
}

func TestAServerThatIsStoppedOrHasNoTLSIsDescribed(t *testing.T) {
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	c, err := New(Server{URL: strings.Replace(server.URL, "http:", "https:", 1)})
	check(t, err)
	_, err = c.Me(t.Context())
	wantOffline(t, err, "does not use HTTPS")

	server.Close()
	_, err = c.Me(t.Context())
	wantOffline(t, err, "nothing answers at its address")
}
