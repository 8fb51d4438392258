package app

import (
	"fmt"
	"net/mail"
	"path/filepath"

	"example.com/counterfoil/server/internal/core/blob"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/upkeep/durable"
	"example.com/counterfoil/server/internal/upkeep/integrity"
)

// openStores gives the writer its attachments, and returns its durable copy.
func openStores(writer *write.Writer, config Config) (copied *durable.Copy, err error) {
	if _, err := mail.ParseAddress(config.OperatorEmail); err != nil && config.OperatorEmail != "" {
		return nil, fmt.Errorf("--operator-email must be an email address, not %q", config.OperatorEmail)
	}
	if writer.Files, err = blob.Open(config.Files, config.S3); err != nil {
		return nil, err
	}
	if copied, err = durable.Open(writer, config.Durable, config.DefaultCopy(), config.S3); err == nil {
		writer.Store.Copied = copied.Reached
	}
	return copied, err
}

// DefaultCopy returns where the durable copy is if the settings name no place.
func (c Config) DefaultCopy() string { return filepath.Join(c.Keys, "..", "copy") }

// Integrity returns the server's integrity check.
func (a *App) Integrity() integrity.Checker {
	checker := integrity.Checker{Writer: a.Writer, Copy: a.Copy, Operator: a.config.OperatorEmail}
	if a.Outbox != nil {
		checker.Alert = a.Outbox.Alert
	}
	return checker
}
