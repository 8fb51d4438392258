package demo

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/demo/history"
	"example.com/counterfoil/shared/evidence"
)

// prepare leaves the database with whole firms in it, of the size asked for.
func (d *demo) prepare(ctx context.Context) (config app.Config, firms []history.Firm, err error) {
	if firms, err = d.dir.firms(); err != nil {
		return config, nil, err
	}
	fresh := firms == nil
	if fresh {
		// An interrupted run may have left half a history. Its keys and files are harmless, and stay.
		err = d.execute(ctx, "postgres", "DROP DATABASE IF EXISTS "+database+" WITH (FORCE)")
	}
	if err == nil {
		config, err = app.Provision(ctx, d.cluster.URL("postgres"), database, string(d.dir))
	}
	if err == nil && fresh {
		firms, err = d.invent(ctx, config)
	}
	if err == nil && d.Events > 0 {
		err = d.grow(ctx, config, firms[0], fresh)
	}
	if err == nil && (fresh || d.Events > 0) {
		err = d.execute(ctx, database, "ANALYZE")
	}
	return config, firms, err
}

func (d *demo) invent(ctx context.Context, config app.Config) (firms []history.Firm, err error) {
	fmt.Fprintln(d.Out, "Making three years of history. This happens once for each folder.")
	end := time.Now().Add(-lag)
	firms = make([]history.Firm, len(d.outlines))
	writers, ctx := errgroup.WithContext(ctx)
	for i, outline := range d.outlines {
		writers.Go(func() (err error) {
			firms[i], err = history.Write(ctx, config, outline, end)
			return err
		})
	}
	if err := writers.Wait(); err != nil {
		return nil, err
	}
	return firms, d.dir.write(firmsFile, firms)
}

// grow uses the real clock on a log that has been served: a replica would rightly
// warn of new entries dated before its last sync.
func (d *demo) grow(ctx context.Context, config app.Config, firm history.Firm, fresh bool) error {
	growth := history.Growth{Entries: d.Events, MostlyRecords: d.MostlyRecords}
	if fresh {
		growth.Lag = lag
	}
	var reported time.Time
	return history.Grow(ctx, config, d.outlines[0], firm, growth, func(size int64) {
		if time.Since(reported) > 5*time.Second || size >= d.Events {
			reported = time.Now()
			fmt.Fprintf(d.Out, "Growing %s: %s of %s entries.\n", firm.Name, evidence.Number(min(size, d.Events)),
				evidence.Number(d.Events))
		}
	})
}

// execute runs a statement as the superuser.
func (d *demo) execute(ctx context.Context, database, statement string) error {
	conn, err := pgx.Connect(ctx, d.cluster.URL(database))
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statement)
	return err
}
