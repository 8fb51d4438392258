package web

import (
	"errors"
	"strings"
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/refusal"
)

// outageOf returns the refusal for a fault that will pass without the user's doing
// anything, or nil if err is not one.
func outageOf(err error) (outage *refusal.Error) {
	const diskFull = "53100"
	fault, _ := errors.AsType[*pgconn.PgError](err)
	_, unreached := errors.AsType[*pgconn.ConnectError](err)
	switch {
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), fault != nil && fault.Code == diskFull:
		outage = refusal.New(refusal.Unavailable,
			"The server's disk is full. What it has already accepted is safe. Tell its operator, and try again later.")
	case unreached:
		outage = refusal.New(refusal.Unavailable,
			"The server cannot reach its database. Try again in a minute, and tell its operator if this lasts.")
	case errors.Is(err, store.ErrDisconnected), errors.Is(err, pgconn.ErrConnClosed), fault != nil && isGoing(fault):
		outage = refusal.New(refusal.Unavailable, "The server lost its database while it was answering. If this was a "+
			"change, it may have been saved: look before you make it again. Tell its operator if this lasts.")
	default:
		return nil
	}
	outage.Details.RetryAfter = 60
	return outage
}

// isGoing reports whether Postgres, or a pooler before it, is shutting down, restarting or no longer the primary.
func isGoing(fault *pgconn.PgError) bool {
	const readOnly = "25006"
	return fault.SeverityUnlocalized == "FATAL" || fault.Severity == "FATAL" || fault.Code == readOnly ||
		strings.HasPrefix(fault.Code, "57P")
}
