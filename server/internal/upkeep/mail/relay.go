package mail

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/mail"
	"net/textproto"
	"os"
	"slices"
	"strings"

	gomail "github.com/wneessen/go-mail"
	"golang.org/x/oauth2"
)

// A Relay is the way to an SMTP server. It is safe for concurrent use.
type Relay struct {
	host    string
	from    *mail.Address
	options []gomail.Option
	// tokens is nil unless the relay is signed in to with OAuth.
	tokens oauth2.TokenSource
}

// NewRelay checks the settings. It does not connect, since the relay may be down for now.
func NewRelay(config Config, publicURL string) (*Relay, error) {
	from, err1 := config.sender()
	transport, err2 := config.transport()
	signIn, err3 := config.signIn()
	if err := cmp.Or(err1, err2, err3); err != nil {
		return nil, err
	}
	greeting := []gomail.Option{gomail.WithHELO(config.greeting(publicURL))}
	r := &Relay{host: config.Host, from: from, options: slices.Concat(transport, signIn, greeting)}
	_, err := r.client()
	if err == nil && config.OAuth.wanted() {
		r.tokens, err = config.OAuth.tokens()
	}
	return r, err
}

// client makes one for a single connection, since a client changes itself as it signs in.
func (r *Relay) client() (*gomail.Client, error) {
	client, err := gomail.NewClient(r.host, r.options...)
	if err != nil {
		return nil, fmt.Errorf("set up SMTP: %w", err)
	}
	if r.tokens != nil {
		token, err := r.tokens.Token()
		if err != nil {
			return nil, explainTokenError(err)
		}
		client.SetPassword(token.AccessToken)
	}
	return client, nil
}

// send offers the messages on one connection. Each then says whether it was delivered.
func (r *Relay) send(ctx context.Context, messages ...*gomail.Msg) error {
	client, err := r.client()
	if err != nil {
		return err
	}
	err = client.DialAndSendWithContext(ctx, messages...)
	if refused, ok := errors.AsType[*gomail.SendError](err); ok {
		return rejection{refused.Reason, refused.ErrorCode(), refused.EnhancedStatusCode()}
	}
	return withAdvice(err)
}

// Try connects, signs in and names the sender, but sends nothing.
func (r *Relay) Try(ctx context.Context) error {
	client, err := r.client()
	if err != nil {
		return err
	}
	connection, err := client.DialToSMTPClientWithContext(ctx)
	if err != nil {
		return withAdvice(err)
	}
	defer connection.Close()
	if err := connection.Mail("<" + r.from.Address + ">"); err != nil {
		return fmt.Errorf("the relay refuses the sender: %w: check --smtp-from, and that --smtp-user may send as it", err)
	}
	return connection.Quit()
}

// A rejection is the relay's answer to one message. It leaves out the relay's own
// words, which may quote an address that an erasure could not take out of a log.
type rejection struct {
	step     gomail.SendErrReason
	status   int
	enhanced string
}

func (r rejection) Error() string { return fmt.Sprintf("%s: SMTP status %s", r.step, r.code()) }

func (r rejection) code() string { return strings.TrimSpace(fmt.Sprint(r.status, " ", r.enhanced)) }

// The statuses with which a relay asks to be signed in to, and refuses a sign-in (RFC 4954).
const (
	signInRequired = 530
	signInFailed   = 535
)

// final reports whether the relay will never take this message. A refusal of the sender
// is not final: once the operator has put the settings right, all that waited should go.
func (r rejection) final() bool {
	return r.status >= 500 && r.status != signInRequired && r.step != gomail.ErrSMTPMailFrom
}

// withAdvice adds the setting to look at to a failure to connect or sign in.
func withAdvice(err error) error {
	answer, answered := errors.AsType[*textproto.Error](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	advice := "check --smtp-host, --smtp-port and --smtp-tls"
	switch {
	case err == nil:
		return nil
	case answered && answer.Code == signInFailed, errors.Is(err, gomail.ErrXOauth2AuthNotSupported):
		advice = "check --smtp-user and its password or OAuth settings, and that the account may use SMTP"
	case answered:
		advice = "check --smtp-hello and --smtp-user, and that the relay takes mail from this machine"
	case untrusted:
		advice = "--smtp-host must be a name that the certificate covers, and --smtp-ca names a private authority"
	case notTLS:
		advice = "this port does not begin with TLS, so try --smtp-tls=starttls on port 587"
	case errors.Is(err, os.ErrDeadlineExceeded):
		advice = "a relay that says nothing may be waiting for TLS, so try --smtp-tls=implicit"
	}
	return fmt.Errorf("%w: %s", err, advice)
}
