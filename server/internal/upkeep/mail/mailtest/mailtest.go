// Package mailtest runs a real SMTP relay on loopback, for tests.
package mailtest

import (
	"bytes"
	"crypto/tls"
	"io"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"regexp"
	"sync/atomic"
	"testing"
	"time"

	"github.com/emersion/go-smtp"

	"example.com/counterfoil/server/internal/app"
)

// The one account that a relay knows.
const (
	User     = "counterfoil"
	Password = "example relay password"
)

// Token is the one OAuth token that a relay takes, and Unknown the one address that it refuses.
const (
	Token   = "example-token"
	Unknown = "unknown@example.com"
)

// A Relay keeps the letters that it is given.
type Relay struct {
	// Down makes it turn every letter away for now. Tries counts those offered.
	Down  atomic.Bool
	Tries atomic.Int64
	// Barred makes it refuse the sender, with a permanent status.
	Barred atomic.Bool

	t       testing.TB
	port    int
	letters chan Letter
}

// A Letter is a message as it arrived.
type Letter struct {
	To            []string
	Header        mail.Header
	Body          string
	TLS, SignedIn bool
	// Hello is the name that the sender greeted the relay with.
	Hello string
}

var linkPattern = regexp.MustCompile(`http\S+`)

// Link returns the first link in the letter.
func (l Letter) Link() string { return linkPattern.FindString(l.Body) }

// Start runs a relay until the test ends. With a config, it offers STARTTLS.
func Start(t testing.TB, config *tls.Config) *Relay { return serve(t, listen(t), config) }

// StartImplicit runs a relay that expects TLS from the first byte.
func StartImplicit(t testing.TB, config *tls.Config) *Relay {
	return serve(t, tls.NewListener(listen(t), config), nil)
}

func listen(t testing.TB) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	return listener
}

func serve(t testing.TB, listener net.Listener, config *tls.Config) *Relay {
	r := &Relay{t: t, port: listener.Addr().(*net.TCPAddr).Port, letters: make(chan Letter, 100)}
	server := smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) {
		return &session{relay: r, conn: conn}, nil
	}))
	server.TLSConfig, server.AllowInsecureAuth = config, true
	go server.Serve(listener) //nolint:errcheck // It ends when it is closed.
	t.Cleanup(func() { server.Close() })
	return r
}

// Configure points a server at the relay.
func (r *Relay) Configure(config *app.Config) {
	config.SMTP.Host, config.SMTP.Port, config.SMTP.From = "127.0.0.1", r.port, "Example Compliance <compliance@example.com>"
}

// Next waits for a letter.
func (r *Relay) Next() Letter {
	r.t.Helper()
	select {
	case letter := <-r.letters:
		return letter
	case <-time.After(time.Minute):
		r.t.Fatal("no letter came")
		return Letter{}
	}
}

// Unread counts the letters that [Relay.Next] has yet to return.
func (r *Relay) Unread() int { return len(r.letters) }

type session struct {
	relay    *Relay
	conn     *smtp.Conn
	to       []string
	signedIn bool
}

func (s *session) Reset()        { s.to = nil }
func (s *session) Logout() error { return nil }

func (s *session) Mail(string, *smtp.MailOptions) error {
	down := s.relay.Down.Load()
	s.relay.Tries.Add(1)
	if down {
		return &smtp.SMTPError{Code: 451, Message: "Try again later"}
	} else if s.relay.Barred.Load() {
		return &smtp.SMTPError{Code: 550, Message: "This sender is not allowed"}
	}
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	if to == Unknown {
		return &smtp.SMTPError{Code: 550, EnhancedCode: smtp.EnhancedCode{5, 1, 1}, Message: "There is no " + to}
	}
	s.to = append(s.to, to)
	return nil
}

func (s *session) Data(r io.Reader) error {
	message, err := mail.ReadMessage(r)
	if err != nil {
		return err
	}
	body, err := io.ReadAll(quotedprintable.NewReader(message.Body))
	_, secure := s.conn.TLSConnectionState()
	s.relay.letters <- Letter{
		s.to, message.Header, string(bytes.ReplaceAll(body, []byte("\r"), nil)), secure, s.signedIn, s.conn.Hostname(),
	}
	return err
}
