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
		client, err := Config{Host: host, Port: 587, TLS: "auto"}.client()
		if err != nil || client.TLSPolicy() != want.String() {
			t.Errorf("%s: want %s (%v)", host, want, err)
		}
	}
}

func TestBadSettingsAreRefusedByName(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		"--smtp-from":    func(c *Config) { c.From = "" },
		"--smtp-ca":      func(c *Config) { c.CA = "config_test.go" },
		"port":           func(c *Config) { c.Port = 70000 },
		PasswordVariable: func(c *Config) { c.User = "someone"; t.Setenv(PasswordVariable, "") },
		"in the clear":   func(c *Config) { c.User, c.TLS = "someone", "none"; t.Setenv(PasswordVariable, "secret") },
	} {
		config := Config{Host: "smtp.example.com", Port: 587, From: "compliance@example.com", TLS: "auto"}
		spoil(&config)
		if _, err := Open(nil, config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
	}
}
