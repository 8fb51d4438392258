package client

import (
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
)

// whyOffline words a failure of the network for someone who is not an engineer.
func whyOffline(err error) string {
	operation, _ := errors.AsType[*net.OpError](err)
	lookup, _ := errors.AsType[*net.DNSError](err)
	timeout, _ := errors.AsType[net.Error](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	switch {
	case operation != nil && operation.Op == "proxyconnect":
		return "your proxy did not answer"
	case err.Error() == http.StatusText(http.StatusProxyAuthRequired): // That is all that net/http keeps of the reply.
		return "your proxy wants a name and password, or refused those that it was given"
	case lookup != nil:
		return "the name " + lookup.Name + " was not found, so this computer may be offline"
	case timeout != nil && timeout.Timeout():
		return "it did not answer"
	case operation != nil && operation.Op == "dial":
		return "nothing answers at its address, so it may be stopped, or this computer offline"
	case notTLS || errors.Is(err, http.ErrSchemeMismatch):
		return "what answered does not use HTTPS"
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF),
		operation != nil && (operation.Op == "read" || operation.Op == "write"):
		return "the connection was cut"
	}
	return err.Error()
}
