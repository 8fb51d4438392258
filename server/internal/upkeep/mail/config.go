package mail

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/mail"
	"os"

	"example.com/counterfoil/server/internal/core/loopback"

	gomail "github.com/wneessen/go-mail"
)

// PasswordVariable holds the SMTP user's password. No flag does, since any process can read those.
const PasswordVariable = "COUNTERFOIL_SMTP_PASSWORD"

// Config names the SMTP relay. The tags make each a flag.
type Config struct {
	Host string `placeholder:"HOST" help:"The relay for invitations, resets and reminders. With none, an admin is given each link to pass on."`
	Port int    `default:"587" help:"The relay's port."`
	From string `placeholder:"ADDRESS" help:"The sender, such as 'Example Compliance <compliance@example.com>'."`
	User string `placeholder:"NAME" help:"The user, if the relay needs one. The password is read from COUNTERFOIL_SMTP_PASSWORD."`
	TLS  string `default:"auto" enum:"auto,starttls,implicit,none" help:"starttls, implicit (as on port 465) or none. auto requires STARTTLS, except on loopback."`
	CA   string `placeholder:"FILE" help:"The certificates to trust for the relay, in PEM, in place of the system's."`
}

func (c Config) plain() bool { return c.TLS == "none" || c.TLS == "auto" && loopback.Is(c.Host) }

func (c Config) sender() (*mail.Address, error) {
	from, err := mail.ParseAddress(c.From)
	if err != nil {
		return nil, fmt.Errorf("--smtp-from must be an email address, not %q", c.From)
	}
	return from, nil
}

func (c Config) client() (*gomail.Client, error) {
	trust, err := c.trust()
	if err != nil {
		return nil, err
	}
	options := []gomail.Option{
		gomail.WithPort(c.Port), gomail.WithTimeout(stall), gomail.WithTLSConfig(trust), gomail.WithoutRset(),
	}
	mechanism := gomail.SMTPAuthAutoDiscover
	switch {
	case c.plain():
		options, mechanism = append(options, gomail.WithTLSPolicy(gomail.NoTLS)), gomail.SMTPAuthPlainNoEnc
	case c.TLS == "implicit":
		options = append(options, gomail.WithSSL())
	default:
		options = append(options, gomail.WithTLSPolicy(gomail.TLSMandatory))
	}
	switch password := os.Getenv(PasswordVariable); {
	case c.User == "":
	case password == "":
		return nil, fmt.Errorf("--smtp-user needs a password: set %s", PasswordVariable)
	case c.plain() && !loopback.Is(c.Host):
		return nil, fmt.Errorf("--smtp-tls=none would send the password to %s in the clear", c.Host)
	default:
		options = append(options, gomail.WithSMTPAuth(mechanism), gomail.WithUsername(c.User), gomail.WithPassword(password))
	}
	client, err := gomail.NewClient(c.Host, options...)
	if err != nil {
		return nil, fmt.Errorf("set up SMTP: %w", err)
	}
	return client, nil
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
