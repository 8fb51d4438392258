//go:build linux

package manual

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"
)

// serve leaves the command running in place of any other server, and returns once it answers.
func (s *site) serve(cmd *exec.Cmd) error {
	s.stopServer()
	var log transcript
	cmd.Stdout, cmd.Stderr = &log, &log
	if err := cmd.Start(); err != nil {
		return err
	}
	stopped := make(chan error, 1)
	go func() { stopped <- cmd.Wait() }()
	s.server, s.stopped = cmd, stopped
	address := s.url + "/readyz"
	if !slices.Contains(cmd.Args, "--tls-cert") {
		address = strings.Replace(address, "https", "http", 1)
	}
	ctx, cancel := context.WithTimeout(s.t.Context(), 2*time.Minute)
	defer cancel()
	for !s.answers(ctx, address) {
		select {
		case err := <-stopped:
			s.server = nil
			return fmt.Errorf("the server stopped: %w\n%s", err, log.take())
		case <-ctx.Done():
			return fmt.Errorf("the server is not ready:\n%s", log.take())
		case <-time.After(20 * time.Millisecond):
		}
	}
	return nil
}

func (s *site) answers(ctx context.Context, address string) bool {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	check(s.t, err)
	response, err := s.browser().Do(request)
	return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
}

func (s *site) stopServer() {
	if s.server != nil {
		check(s.t, s.server.Process.Signal(syscall.SIGTERM))
		s.server = nil
		check(s.t, <-s.stopped)
	}
}

func (s *site) certificate() []byte {
	certificate, err := os.ReadFile(s.path("chain.pem"))
	check(s.t, err)
	return certificate
}

// browser returns a client that trusts the site's certificate.
func (s *site) browser() *http.Client {
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(s.certificate())
	return &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}, DisableKeepAlives: true}}
}
