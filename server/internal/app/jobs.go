package app

import (
	"time"

	"example.com/counterfoil/server/internal/upkeep/retention"
	"example.com/counterfoil/server/internal/upkeep/stamp"
	"example.com/counterfoil/server/internal/upkeep/witness"

	"example.com/counterfoil/server/internal/upkeep/jobs"
	"example.com/counterfoil/server/internal/upkeep/reminder"
)

// jobs is all the work that the server does for each tenant of its own accord.
func (a *App) jobs() []jobs.Job {
	all := []jobs.Job{
		// The writer does it once in each London day.
		{Name: "daily", Every: 15 * time.Minute, Run: a.Daily},
		{Name: "reminders", Every: time.Hour, Run: reminder.Sender{Writer: a.Writer}.Run},
		{Name: "durable-copy", Every: time.Minute, Run: a.Copy.Ship, Terminated: true},
		{Name: "integrity", Every: 24 * time.Hour, Run: a.Integrity().Run, Terminated: true},
		{Name: "integrity-recheck", Every: time.Minute, Run: a.Integrity().RunIfSuspect, Terminated: true},
		{Name: "retention", Every: 24 * time.Hour, Run: a.Retention().Run, Terminated: true},
	}
	if len(a.config.Witnesses) > 0 {
		all = append(all, jobs.Job{Name: "witness", Every: time.Minute, Run: a.Witnesses().Run})
	}
	if len(a.config.TSA) > 0 {
		all = append(all, jobs.Job{Name: "timestamp", Every: stamp.Every, Run: a.Stamper().Run})
	}
	return all
}

// Retention returns what applies the retention periods.
func (a *App) Retention() retention.Sweeper { return retention.Sweeper{Writer: a.Writer, Copy: a.Copy} }

// Witnesses returns those that the settings name.
func (a *App) Witnesses() *witness.Panel {
	return &witness.Panel{Store: a.Store, Notary: a.Notary, Witnesses: a.config.Witnesses}
}

// Stamper returns what asks the timestamp authorities that the settings name.
func (a *App) Stamper() *stamp.Stamper {
	return &stamp.Stamper{Store: a.Store, Notary: a.Notary, Authorities: a.config.TSA}
}
