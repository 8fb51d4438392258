package jobs

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"

	"example.com/counterfoil/server/internal/core/metrics"
)

var (
	runs     = metrics.Counter("job_runs_total", "Runs of each job on this server, by result.", "name", "result")
	duration = metrics.Seconds("job_seconds", "How long each job's runs took.", "name")
)

// A task is one job, for one tenant, in one period.
type task struct {
	Job    string    `json:"job"`
	Tenant uuid.UUID `json:"tenant"`
	Period time.Time `json:"period"`
}

func (task) Kind() string { return "tenant" }

func (q *Queue) work(ctx context.Context, queued *river.Job[task]) error {
	t := queued.Args
	i := slices.IndexFunc(q.jobs, func(job Job) bool { return job.Name == t.Job })
	switch {
	case i < 0 && time.Since(t.Period) < 48*time.Hour:
		return river.JobSnooze(time.Minute) // It is for a server with other settings, or a newer one.
	case i < 0 || time.Since(t.Period) > 2*q.jobs[i].Every:
		return nil // A later period's run has taken its place.
	}
	// The lock goes with the connection, so a server that is killed leaves none behind.
	return pgx.BeginFunc(ctx, q.pool, func(tx pgx.Tx) error {
		var alone bool
		err := tx.QueryRow(ctx, `SELECT pg_try_advisory_xact_lock(hashtextextended($1, 0))`,
			t.Job+" "+t.Tenant.String()).Scan(&alone)
		if err != nil {
			return err
		} else if !alone {
			return river.JobSnooze(10 * time.Second)
		}
		return run(ctx, q.jobs[i], t.Tenant)
	})
}

func run(ctx context.Context, job Job, tenant uuid.UUID) error {
	began, result := time.Now(), "failed"
	defer func() {
		runs.WithLabelValues(job.Name, result).Inc()
		duration.WithLabelValues(job.Name).Observe(time.Since(began).Seconds())
	}()
	err := job.Run(ctx, tenant)
	switch {
	case err == nil:
		result = "ok"
	case ctx.Err() == context.Canceled:
		result = "interrupted"
	default:
		slog.Error("job failed", "job", job.Name, "tenant", tenant, "error", err)
	}
	return err
}
