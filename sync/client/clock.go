package client

import (
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// withClockHint says so if a code was refused by a server whose clock is not this computer's.
func withClockHint(refused *refusal.Error, reply *http.Response) *refusal.Error {
	const slack = time.Minute // A code is good for about this long.
	theirs, err := http.ParseTime(reply.Header.Get("Date"))
	if err == nil && refused.Code == refusal.BadCredentials && time.Since(theirs).Abs() > slack {
		refused.Message += fmt.Sprintf(" The server's clock says %s and this computer's says %s, so one of them is wrong.",
			day.Clock(theirs), day.Clock(time.Now()))
	}
	return refused
}

// outOfDate explains a certificate that is not valid now, or returns nil for any other error.
func outOfDate(err error) error {
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); !ok || invalid.Reason != x509.Expired {
		return nil
	}
	return fmt.Errorf("the server's certificate has expired or is not yet valid; "+
		"check this computer's clock, which says %s: %w", day.Clock(time.Now()), err)
}
