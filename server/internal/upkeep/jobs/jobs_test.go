package jobs_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/jobs"
)

func TestMain(m *testing.M) { harness.Main(m) }

func TestThreeQueuesRunAJobOnceForEachTenantWhateverBefallsTheOthers(t *testing.T) {
	s := harness.Start(t)
	failing, panicking, well, ended := s.NewFirm("failing"), s.NewFirm("panicking"), s.NewFirm("well"), s.NewFirm("ended")
	ended.SetStatus(store.Terminated)
	var wellRuns, endedRuns, tidyings atomic.Int64
	const never = 90 * 365 * 24 * time.Hour // No period ends during the test.
	list := []jobs.Job{
		{Name: "example", Every: never, Run: func(_ context.Context, tenant uuid.UUID) error {
			switch tenant {
			case failing.ID:
				return errors.New("an example failure")
			case panicking.ID:
				panic("an example panic")
			case well.ID:
				wellRuns.Add(1)
			case ended.ID:
				endedRuns.Add(1)
			}
			return nil
		}},
		{Name: "tidy", Every: never, Terminated: true, Run: func(context.Context, uuid.UUID) error {
			tidyings.Add(1)
			return nil
		}},
	}
	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	for range 3 {
		queue, err := jobs.Open(ctx, s.Config.DatabaseURL, s.Store, list)
		if err != nil {
			t.Fatal(err)
		}
		running.Go(func() { queue.Run(ctx) })
	}
	harness.Await(t, s.SuperuserURL, `SELECT count(*) = 7 AND count(*) FILTER (WHERE state = 'completed') = 5
		AND count(*) FILTER (WHERE cardinality(errors) >= 1) = 2 FROM river.river_job`)
	if wellRuns.Load() != 1 || endedRuns.Load() != 0 || tidyings.Load() != 4 {
		t.Errorf("got %d runs for the active firm, %d for the terminated one, and %d tidyings",
			wellRuns.Load(), endedRuns.Load(), tidyings.Load())
	}
}
