package command

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"
	"github.com/jackc/pgx/v5/pgconn"
)

// complain prints an error, and under it any next step.
func complain(err error) {
	fmt.Fprintln(os.Stderr, strings.TrimSpace(fmt.Sprintf("counterfoil-server: %v\n%s", err, adviceFor(err))))
}

// adviceFor returns a next step for an error that comes from a library. Our own errors already include one.
func adviceFor(err error) string {
	if misuse, ok := errors.AsType[*kong.ParseError](err); ok {
		command := "counterfoil-server"
		if misuse.Context != nil && misuse.Context.Selected() != nil {
			command = misuse.Context.Selected().FullPath()
		}
		return "See " + command + " --help."
	}
	_, unreadable := errors.AsType[*pgconn.ParseConfigError](err)
	_, unconnected := errors.AsType[*pgconn.ConnectError](err)
	_, answered := errors.AsType[*pgconn.PgError](err)
	switch {
	case unreadable:
		return "A database's URL looks like postgres://counterfoil_app@127.0.0.1/counterfoil."
	case unconnected && answered:
		return "Check the role and the database in the URL, the password in ~/.pgpass or PGPASSWORD, and pg_hba.conf."
	case unconnected:
		return "Check that PostgreSQL is running, at the host and port in the URL."
	case errors.Is(err, syscall.EADDRINUSE):
		return "Stop what is listening there, or choose another address."
	}
	return ""
}
