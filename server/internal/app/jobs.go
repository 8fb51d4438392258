package app

import (
	"time"

	"example.com/counterfoil/server/internal/jobs"
)

// jobs is all the work that the server does for each tenant of its own accord.
func (a *App) jobs() []jobs.Job {
	return []jobs.Job{
		// The desk does it once in each London day.
		{Name: "daily", Every: 15 * time.Minute, Run: a.Daily},
	}
}
