package mail

import (
	"strings"
	"testing"

	gomail "github.com/wneessen/go-mail"
)

// These tests make clients, and connect to nothing.

func TestOnlyLoopbackGoesWithoutTLSByDefault(t *testing.T) {
	for host, want := range map[string]gomail.TLSPolicy{
		"127.0.0.1": gomail.NoTLS, "::1": gomail.NoTLS, "localhost": gomail.NoTLS,
		"smtp.example.com": gomail.TLSMandatory, "localhost.example.com": gomail.TLSMandatory, "192.0.2.1": gomail.TLSMandatory,
	} {
		relay, err := NewRelay(Config{Host: host, Port: 587, From: "compliance@example.com", TLS: "auto"}, "")
		if err != nil {
			t.Fatal(err)
		}
		client, err := relay.client()
		if err != nil || client.TLSPolicy() != want.String() {
			t.Errorf("%s: want %s (%v)", host, want, err)
		}
	}
}

func TestBadSettingsAreRefusedByName(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		"--smtp-from":     func(c *Config) { c.From = "" },
		"--smtp-ca":       func(c *Config) { c.CA = "config_test.go" },
		"port":            func(c *Config) { c.Port = 70000 },
		PasswordVariable:  func(c *Config) { c.User = "someone"; t.Setenv(PasswordVariable, "") },
		"in the clear":    func(c *Config) { c.User, c.TLS = "someone", "none"; t.Setenv(PasswordVariable, "secret") },
		"begins with TLS": func(c *Config) { c.Port, c.TLS = 465, "starttls" },
		"the mailbox":     func(c *Config) { c.OAuth.Client = "example" },
		"https://":        func(c *Config) { c.User, c.OAuth.URL = "someone", "http://login.example.com" },
		SecretVariable:    func(c *Config) { c.User, c.OAuth.URL = "someone", "https://login.example.com" },
	} {
		config := Config{Host: "smtp.example.com", Port: 587, From: "compliance@example.com", TLS: "auto"}
		spoil(&config)
		if _, err := NewRelay(config, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
	}
}

func TestPort465BeginsWithTLS(t *testing.T) {
	for _, host := range []string{"smtp.example.com", "127.0.0.1"} {
		if config := (Config{Host: host, Port: 465, TLS: "auto"}); !config.implicit() || config.plain() {
			t.Errorf("%s is not spoken to in TLS", host)
		}
	}
}

func TestTheGreetingIsAFullNameOrAnAddress(t *testing.T) {
	for _, c := range []struct{ hello, publicURL, want string }{
		{"", "https://counterfoil.example.com:8443", "counterfoil.example.com"},
		{"out.example.com", "https://counterfoil.example.com", "out.example.com"},
		{"", "https://192.0.2.1", "[192.0.2.1]"},
		{"", "https://[2001:db8::1]:8443", "[IPv6:2001:db8::1]"},
		{"", "https://counterfoil", "[127.0.0.1]"},
	} {
		if got := (Config{Hello: c.hello}).greeting(c.publicURL); got != c.want {
			t.Errorf("%s: got %s, want %s", c.publicURL, got, c.want)
		}
	}
}
