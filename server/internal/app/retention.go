package app

import (
	"example.com/counterfoil/server/internal/retention"
	"example.com/counterfoil/server/internal/witness"
)

// Retention returns what applies the retention periods.
func (a *App) Retention() retention.Sweeper { return retention.Sweeper{Desk: a.Desk, Copy: a.Copy} }

// Witnesses returns those that the settings name.
func (a *App) Witnesses() *witness.Panel {
	return &witness.Panel{Store: a.Store, Notary: a.Notary, Witnesses: a.config.Witnesses}
}
