package web

import (
	"errors"
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"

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
	default:
		return nil
	}
	outage.Details.RetryAfter = 60
	return outage
}
