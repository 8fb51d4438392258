package store

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgxpool"
)

// A Route is a way to the database, with the settings that suit it.
type Route struct {
	*pgxpool.Config
	// Pooled means that a pooler, such as PgBouncer, is on the way. Each transaction may then get another
	// of its connections, so nothing can be kept in a session: no lock, listener or prepared statement.
	Pooled bool
}

// FindRoute reads a database's URL, and connects once to see what is at the other end.
func FindRoute(ctx context.Context, url string) (Route, error) {
	config, err1 := pgxpool.ParseConfig(url)
	given, err2 := pgconn.ParseConfig(url)
	if err := cmp.Or(err1, err2); err != nil {
		return Route{}, fmt.Errorf("read the database URL: %w", err)
	}
	if given.RuntimeParams["pool_max_conns"] == "" {
		config.MaxConns = 20
	}
	conn := config.ConnConfig
	// Left alone, pgx reads 8 KB at a time, and system calls are much of what a first sync costs.
	conn.BuildFrontend = func(r io.Reader, w io.Writer) *pgproto3.Frontend {
		return pgproto3.NewFrontend(bufio.NewReaderSize(wire{r, w}, 256<<10), wire{r, w})
	}
	pooled, err := isPooled(ctx, conn)
	if err != nil {
		return Route{}, fmt.Errorf("connect to the database: %w", err)
	}
	// Of pgx's modes that prepare nothing, only this one gets bytea in binary, which reading the log relies on.
	mode := given.RuntimeParams["default_query_exec_mode"]
	if mode != "cache_statement" && (pooled || mode != "") || conn.StatementCacheCapacity == 0 {
		conn.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
		conn.DescriptionCacheCapacity = max(conn.DescriptionCacheCapacity, 512)
	}
	return Route{config, pooled}, nil
}

// isPooled relies on a pooler's having to invent the process id that it greets a client with.
func isPooled(ctx context.Context, config *pgx.ConnConfig) (bool, error) {
	conn, err := pgx.ConnectConfig(ctx, config.Copy())
	if err != nil {
		return false, err
	}
	defer conn.Close(ctx)
	var pid uint32
	err = conn.QueryRow(ctx, `SELECT pg_backend_pid()`, pgx.QueryExecModeExec).Scan(&pid)
	return pid != conn.PgConn().PID(), err
}

// ErrDisconnected is in the error of whatever was under way when a connection to the database broke.
var ErrDisconnected = errors.New("the connection to the database broke")

// A wire marks its errors, which could not otherwise be told from those of a client or of S3.
type wire struct {
	r io.Reader
	w io.Writer
}

func (w wire) Read(p []byte) (int, error)  { return marked(w.r.Read(p)) }
func (w wire) Write(p []byte) (int, error) { return marked(w.w.Write(p)) }

func marked(n int, err error) (int, error) {
	if err != nil {
		err = fmt.Errorf("%w: %w", ErrDisconnected, err)
	}
	return n, err
}

// connectOwner opens one connection as the tables' owner.
func connectOwner(ctx context.Context, ownerURL string) (*pgx.Conn, error) {
	route, err := FindRoute(ctx, ownerURL)
	if err != nil {
		return nil, fmt.Errorf("as the tables' owner: %w", err)
	}
	return pgx.ConnectConfig(ctx, route.ConnConfig)
}
