// Package localpg runs a private PostgreSQL, version 15 or later, from the
// installed binaries. It serves the demo and the tests.
//
// The server listens on 127.0.0.1 alone, always asks for a password, and keeps
// everything in one folder:
//
//	pgdata/            the data, present only once initdb has finished
//	postgres.password  the superuser's password
//	postgres.port      the port last used, which the next start prefers
//	postgres.log       this run's log; postgres.log.old is the run before
//	postgres.lock      locked by the process that runs the cluster
//
// PostgreSQL refuses to run as root, so root runs it as another user. On Linux
// that user needs no access to the folder's parents, and the server stops when
// the process that started it dies. Elsewhere only [Cluster.Stop] stops it.
package localpg

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"sync"

	"github.com/gofrs/flock"
)

const superuser = "postgres"

// Options says where a cluster lives and how much its data matters.
type Options struct {
	// Dir holds the cluster, and is created if need be. It may hold other
	// files too.
	Dir string
	// Throwaway turns fsync off: quicker, but a power cut may ruin the data.
	Throwaway bool
}

// A Cluster is a running PostgreSQL server.
type Cluster struct {
	password string
	port     int
	bin      installation
	stop     func() error
}

// Start runs the cluster in o.Dir, creating it on first use, and returns once
// it accepts connections. The context bounds the start, not the server's life.
func Start(ctx context.Context, o Options) (*Cluster, error) {
	if o.Dir == "" {
		return nil, errors.New("start PostgreSQL: no folder was given for its data")
	}
	cluster, err := start(ctx, o)
	if err != nil {
		return nil, fmt.Errorf("start PostgreSQL in %s: %w", o.Dir, err)
	}
	return cluster, nil
}

func start(ctx context.Context, o Options) (_ *Cluster, err error) {
	dir, lock, err := claim(o.Dir)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, lock.Unlock())
		}
	}()
	bin, err := prepare(ctx, dir)
	if err != nil {
		return nil, err
	}
	password, err := dir.readPassword()
	if err != nil {
		return nil, err
	}
	running, port, err := serve(ctx, bin, dir, o.Throwaway)
	if err != nil {
		return nil, err
	}
	stop := sync.OnceValue(func() error { return errors.Join(running.stop(), lock.Unlock()) })
	return &Cluster{password: password, port: port, bin: bin, stop: stop}, nil
}

// claim creates the folder and locks it. The system drops the lock when this
// process dies, so a crash leaves nothing to clear by hand.
func claim(path string) (folder, *flock.Flock, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", nil, err
	}
	if err := os.MkdirAll(path, 0o700); err != nil {
		return "", nil, err
	}
	dir := folder(path)
	lock := flock.New(dir.lock())
	locked, err := lock.TryLock()
	if err != nil {
		return "", nil, fmt.Errorf("lock the folder: %w", err)
	}
	if !locked {
		return "", nil, errors.New("it is already running there; stop it, or choose another folder")
	}
	return dir, lock, nil
}

// URL returns the superuser's connection string for a database. The database
// "postgres" exists from the start.
func (c *Cluster) URL(database string) string {
	address := url.URL{
		Scheme:   "postgres",
		User:     url.UserPassword(superuser, c.password),
		Host:     loopbackAddress(c.port),
		Path:     "/" + database,
		RawQuery: "sslmode=disable",
	}
	return address.String()
}

// Program returns the path of a program that is installed beside the server, such as pgbench.
func (c *Cluster) Program(name string) string { return c.bin.path(name) }

// Stop disconnects every client, shuts the server down and waits for it. It
// reports a server that had already crashed. Later calls repeat the result.
func (c *Cluster) Stop() error {
	return c.stop()
}
