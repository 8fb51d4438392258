// Package demo serves two invented firms from a private PostgreSQL, over plain
// HTTP on loopback. All that it keeps is in one folder, which may hold other files too:
//
//	demo.json          the running demo's addresses and accounts; see [Manifest]
//	demo.lock          locked while it runs, and marks the folder as a demo's
//	demo.firms         the firms and accounts, present once their history is whole
//	server.log         the server's log
//	keys/              the server's keys
//	attachments/       the firms' files
//	pgdata/, postgres.*  the database
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/demo/history"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/server/internal/localpg"
	"example.com/counterfoil/shared/evidence"
)

const (
	database = "counterfoil_demo"
	// lag is how long ago the invented history stops.
	lag = time.Hour
	// MaxEvents bounds [Options.Events].
	MaxEvents = 100_000_000
)

var outlines = []history.Outline{
	{Slug: "example-network", Name: "Example Network Ltd", FRN: "990001", Domain: "example.com", FirstARFRN: 990101,
		Seed: 1, Ordinary: 70, Planted: true},
	{Slug: "sample-partners", Name: "Sample Partners Ltd", FRN: "990002", Domain: "example.org", FirstARFRN: 980101,
		Seed: 2, Ordinary: 6},
}

// Options says where the demo lives and listens.
type Options struct {
	Dir, Listen string
	// Events is the number of entries to which the first firm's log grows, if it has fewer.
	Events int64
	// MostlyRecords makes nearly each of those entries a new record.
	MostlyRecords bool
	// Small leaves out the ordinary ARs, if the firms have yet to be made.
	Small bool
	// Out receives progress, and then the accounts.
	Out io.Writer
}

// Run serves the demo until ctx ends, which is not an error at any stage, and then
// stops all that it started.
func Run(ctx context.Context, o Options) error {
	firms := slices.Clone(outlines)
	if o.Small {
		for i := range firms {
			firms[i].Ordinary = 0
		}
	}
	return run(ctx, o, firms)
}

func run(ctx context.Context, o Options, outlines []history.Outline) error {
	if o.Events < 0 || o.Events > MaxEvents {
		return fmt.Errorf("--events must be from 0 to %s", evidence.Number(MaxEvents))
	}
	listener, err := listen(o.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	dir, release, err := claim(o.Dir)
	if err != nil {
		return err
	}
	defer release()
	cluster, err := localpg.Start(ctx, localpg.Options{Dir: string(dir)})
	if err != nil {
		return unlessStopped(ctx, err)
	}
	d := demo{Options: o, dir: dir, cluster: cluster, outlines: outlines}
	return errors.Join(unlessStopped(ctx, d.serve(ctx, listener)), cluster.Stop())
}

func unlessStopped(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	return err
}

func listen(address string) (net.Listener, error) {
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("--listen takes an address such as 127.0.0.1:8443: %w", err)
	}
	if !resolved.IP.IsLoopback() {
		return nil, fmt.Errorf("the demo has no TLS, so it listens only on loopback: use 127.0.0.1:%d, not %q",
			resolved.Port, address)
	}
	return net.ListenTCP("tcp", resolved)
}

type demo struct {
	Options
	dir      folder
	cluster  *localpg.Cluster
	outlines []history.Outline
}

func (d *demo) serve(ctx context.Context, listener net.Listener) error {
	config, firms, err := d.prepare(ctx)
	if err != nil {
		return err
	}
	config.PublicURL, config.Rates = "http://"+listener.Addr().String(), hundredfold(config.Rates)
	server, err := app.Open(ctx, config)
	if err != nil {
		return err
	}
	defer server.Close()
	manifest := Manifest{URL: config.PublicURL, DatabaseURL: d.cluster.URL(database),
		AppDatabaseURL: config.DatabaseURL, Firms: firms}
	manifest.print(d.Out, d.Dir)
	if err := d.dir.write(manifestFile, manifest); err != nil {
		return err
	}
	return server.Serve(ctx, listener, nil)
}

// hundredfold makes room for every account to come from the one address.
func hundredfold(r web.Rates) web.Rates {
	for _, rate := range []*int{&r.SignIns, &r.Lists, &r.Details, &r.AuditReads, &r.Writes, &r.Returns, &r.StepUps} {
		*rate *= 100
	}
	return r
}
