package command

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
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
	answer, answered := errors.AsType[*pgconn.PgError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	denied, _ := errors.AsType[*fs.PathError](err)
	const statementExists, noStatement = "42P05", "26000"
	switch {
	case unconnected && untrusted:
		return "If the database has a private certificate authority, name its file in the URL: sslrootcert=FILE. " +
			"The URL's host must be one that the certificate covers."
	case answered && (answer.Code == statementExists || answer.Code == noStatement):
		return "A pooler lost a prepared statement. Put default_query_exec_mode=cache_describe in the database's URL."
	case denied != nil && denied.Op == "mkdir" && errors.Is(err, fs.ErrPermission):
		return fmt.Sprintf(`Have root make that folder for this account: sudo install -d -o "$USER" -m 700 %s`, denied.Path)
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
