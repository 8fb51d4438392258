package app

import (
	"fmt"
	"net/mail"
	"path/filepath"

	"example.com/counterfoil/server/internal/blob"
	"example.com/counterfoil/server/internal/desk"
	"example.com/counterfoil/server/internal/durable"
	"example.com/counterfoil/server/internal/integrity"
)

// openStores gives the desk its attachments, and returns its durable copy.
func openStores(d *desk.Desk, config Config) (copied *durable.Copy, err error) {
	if _, err := mail.ParseAddress(config.OperatorEmail); err != nil && config.OperatorEmail != "" {
		return nil, fmt.Errorf("--operator-email must be an email address, not %q", config.OperatorEmail)
	}
	if d.Files, err = blob.Open(config.Files, config.S3); err != nil {
		return nil, err
	}
	if copied, err = durable.Open(d, config.Durable, filepath.Join(config.Keys, "..", "copy"), config.S3); err == nil {
		d.Store.Copied = copied.Reached
	}
	return copied, err
}

// Integrity returns the server's integrity check.
func (a *App) Integrity() integrity.Checker {
	checker := integrity.Checker{Desk: a.Desk, Copy: a.Copy, Operator: a.config.OperatorEmail}
	if a.Outbox != nil {
		checker.Alert = a.Outbox.Alert
	}
	return checker
}
