package mail

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/mail"
	"net/netip"
	"net/url"
	"os"
	"strings"

	gomail "github.com/wneessen/go-mail"

	"example.com/counterfoil/server/internal/core/loopback"
)

// PasswordVariable holds the SMTP user's password. No flag does, since any process can read those.
const PasswordVariable = "COUNTERFOIL_SMTP_PASSWORD"

// implicitPort is where a relay expects TLS before it says anything (RFC 8314).
const implicitPort = 465

// Config names the SMTP relay. The tags make each a flag.
type Config struct {
	Host  string `placeholder:"HOST" help:"The relay for invitations, resets and reminders. With none, an admin is given each link to pass on."`
	Port  int    `default:"587" help:"The relay's port."`
	From  string `placeholder:"ADDRESS" help:"The sender, such as 'Example Compliance <compliance@example.com>'."`
	User  string `placeholder:"NAME" help:"The user, if the relay needs one. The password is read from COUNTERFOIL_SMTP_PASSWORD."`
	TLS   string `default:"auto" enum:"auto,starttls,implicit,none" help:"starttls, implicit or none. auto is implicit on port 465, and otherwise requires STARTTLS, except on loopback."`
	CA    string `placeholder:"FILE" help:"The certificates to trust for the relay, in PEM, in place of the system's."`
	Hello string `placeholder:"NAME" help:"The full name that the server greets the relay with. By default, the host in --public-url."`
	OAuth OAuth  `embed:"" prefix:"oauth-"`
}

func (c Config) implicit() bool { return c.TLS == "implicit" || c.Port == implicitPort }

func (c Config) plain() bool {
	return !c.implicit() && (c.TLS == "none" || c.TLS == "auto" && loopback.Is(c.Host))
}

func (c Config) sender() (*mail.Address, error) {
	from, err := mail.ParseAddress(c.From)
	if err != nil {
		return nil, fmt.Errorf("--smtp-from must be an email address, not %q", c.From)
	}
	return from, nil
}

// greeting returns a full domain name or an address in brackets, since a strict relay takes nothing else.
func (c Config) greeting(publicURL string) string {
	var host string
	if public, err := url.Parse(publicURL); err == nil {
		host = public.Hostname()
	}
	name := cmp.Or(c.Hello, host)
	address, err := netip.ParseAddr(name)
	switch {
	case err == nil && address.Is4():
		return "[" + name + "]"
	case err == nil:
		return "[IPv6:" + name + "]"
	case c.Hello != "" || strings.Contains(name, "."):
		return name
	}
	return "[127.0.0.1]"
}

// transport returns the options that say how to reach the relay.
func (c Config) transport() ([]gomail.Option, error) {
	trust, err := c.trust()
	if err != nil {
		return nil, err
	}
	security := gomail.WithTLSPolicy(gomail.TLSMandatory)
	switch {
	case c.Port == implicitPort && (c.TLS == "starttls" || c.TLS == "none"):
		return nil, fmt.Errorf("port %d begins with TLS, so --smtp-tls=%s would get no answer: leave it out",
			c.Port, c.TLS)
	case c.implicit():
		security = gomail.WithSSL()
	case c.plain():
		security = gomail.WithTLSPolicy(gomail.NoTLS)
	}
	return []gomail.Option{
		gomail.WithPort(c.Port), gomail.WithTimeout(stall), gomail.WithTLSConfig(trust), gomail.WithoutRset(), security,
	}, nil
}

// signIn returns the options that name the user, and give any password.
func (c Config) signIn() ([]gomail.Option, error) {
	user, password := gomail.WithUsername(c.User), os.Getenv(PasswordVariable)
	switch {
	case c.User == "" && c.OAuth.wanted():
		return nil, fmt.Errorf("OAuth needs --smtp-user: the mailbox that sends, such as the address in %q", c.From)
	case c.User == "":
		return nil, nil
	case c.plain() && !loopback.Is(c.Host):
		return nil, fmt.Errorf("--smtp-tls=none would send the password or token to %s in the clear", c.Host)
	case c.OAuth.wanted():
		return []gomail.Option{user, gomail.WithSMTPAuth(gomail.SMTPAuthXOAUTH2)}, nil
	case password == "":
		return nil, fmt.Errorf("--smtp-user needs a password: set %s", PasswordVariable)
	}
	// Many relays offer CRAM-MD5 or NTLM, and then refuse it for an account whose password they keep hashed.
	// So those are used only if neither of these is offered. The way is encrypted, or is loopback.
	mechanisms := gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlainNoEnc, gomail.SMTPAuthLoginNoEnc)
	return []gomail.Option{user, gomail.WithPassword(password), mechanisms}, nil
}

func (c Config) trust() (*tls.Config, error) {
	config := &tls.Config{ServerName: c.Host, MinVersion: tls.VersionTLS12}
	if c.CA == "" {
		return config, nil
	}
	pem, err := os.ReadFile(c.CA)
	if err != nil {
		return nil, fmt.Errorf("read --smtp-ca: %w", err)
	}
	config.RootCAs = x509.NewCertPool()
	if !config.RootCAs.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("--smtp-ca: %s holds no certificate in PEM", c.CA)
	}
	return config, nil
}
