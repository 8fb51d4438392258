// Package jobs does periodic work for each tenant, once however many servers run.
//
// Every server offers each tenant's jobs to a River queue in Postgres, which keeps
// one for each period. No server is in charge, so any may stop. Each tenant's run is
// a job of its own, and its failure holds up no other.
package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivertype"

	"example.com/counterfoil/server/internal/core/store"
)

// A Job is work that each tenant needs again and again.
type Job struct {
	Name string
	// Every is the period, counted on the real clock from midnight UTC. A tenant that
	// has had no run in this period gets one within a minute.
	Every time.Duration
	// Run has an hour. It is tried again, with back-off, if it fails or its server
	// dies, so it must be safe to repeat. Two runs for one tenant never overlap.
	Run func(ctx context.Context, tenant uuid.UUID) error
	// Terminated includes the tenants whose service has ended.
	Terminated bool
}

const (
	workers = 3
	timeout = time.Hour
)

// A Queue is one server's share in the work.
type Queue struct {
	store  *store.Store
	jobs   []Job
	pool   *pgxpool.Pool
	client *river.Client[pgx.Tx]
}

// Open makes a queue with connections of its own, so that it takes none from requests.
func Open(ctx context.Context, url string, db *store.Store, jobs []Job) (*Queue, error) {
	route, err := store.FindRoute(ctx, url)
	if err != nil {
		return nil, err
	}
	route.MaxConns = workers + 3
	q := &Queue{store: db, jobs: jobs}
	if q.pool, err = pgxpool.NewWithConfig(ctx, route.Config); err != nil {
		return nil, err
	}
	// River refuses a second job in a period only while it still has the first, so
	// finished jobs are kept for longer than any period.
	keep := time.Hour
	for _, job := range jobs {
		keep = max(keep, job.Every+time.Hour)
	}
	registry := river.NewWorkers()
	river.AddWorker(registry, river.WorkFunc(q.work))
	q.client, err = river.NewClient(riverpgxv5.New(q.pool), &river.Config{
		Schema: store.QueueSchema, Workers: registry,
		Queues:     map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: workers}},
		JobTimeout: timeout, RescueStuckJobsAfter: timeout + time.Minute, CompletedJobRetentionPeriod: keep,
		ReindexerSchedule: river.NeverSchedule(), // Only the tables' owner may.
		PollOnly:          route.Pooled,
		Logger:            slog.New(warnings{slog.Default().Handler()}),
	})
	if err != nil {
		q.pool.Close()
		return nil, fmt.Errorf("open the job queue: %w", err)
	}
	return q, nil
}

// Run offers jobs and works on them until ctx ends, and then disconnects.
func (q *Queue) Run(ctx context.Context) {
	defer q.pool.Close()
	interval, started := time.Minute, false
	for _, job := range q.jobs {
		interval = min(interval, job.Every/2)
	}
	for ctx.Err() == nil {
		err := q.offer(ctx)
		if err == nil && !started {
			err = q.client.Start(ctx)
			started = err == nil
		}
		if err != nil && ctx.Err() == nil {
			slog.Error("jobs not queued", "error", err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(interval):
		}
	}
	if started {
		<-q.client.Stopped()
	}
}

func (q *Queue) offer(ctx context.Context) error {
	live, err1 := q.store.Tenants(ctx)
	all, err2 := q.store.AllTenants(ctx)
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	once := &river.InsertOpts{UniqueOpts: river.UniqueOpts{ByArgs: true, ByState: rivertype.JobStates()}}
	var batch []river.InsertManyParams
	for _, job := range q.jobs {
		tenants, period := live, time.Now().UTC().Truncate(job.Every)
		if job.Terminated {
			tenants = all
		}
		for _, tenant := range tenants {
			batch = append(batch, river.InsertManyParams{Args: task{job.Name, tenant, period}, InsertOpts: once})
		}
	}
	if batch == nil {
		return nil
	}
	_, err := q.client.InsertMany(ctx, batch)
	return err
}

// warnings drops River's account of its routine.
type warnings struct{ slog.Handler }

func (w warnings) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && w.Handler.Enabled(ctx, level)
}
