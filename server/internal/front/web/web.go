// Package web holds what the API and the portal do alike over HTTP: the session
// cookie, the client's address, rate limits, downloads, and the status of a refusal.
package web

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"mime"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
)

// A Site is the server as its handlers see it.
type Site struct {
	*write.Writer
	Limiter   *Limiter
	Downloads *Slots
	Imports   *Slots
	// HearCheckpoint compares a checkpoint that a replica shows with the firm's log.
	HearCheckpoint func(context.Context, api.Held) error
	// TrustedProxies are the peers whose X-Forwarded-For is believed.
	TrustedProxies []netip.Prefix
}

// Client returns where the request came from: the nearest address that is not a trusted proxy.
func (s *Site) Client(r *http.Request) auth.Client {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	addr := peer.Addr().Unmap()
	trusted := func(proxies netip.Prefix) bool { return proxies.Contains(addr) }
	for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")) {
		forwarded, err := netip.ParseAddr(strings.TrimSpace(hop))
		if err != nil || !slices.ContainsFunc(s.TrustedProxies, trusted) {
			break
		}
		addr = forwarded.Unmap().WithZone("")
	}
	return auth.NewClient(addr.String(), r.UserAgent())
}

// Caller returns the user behind the request's cookie.
func (s *Site) Caller(r *http.Request) (*auth.Caller, error) {
	cookie, err := r.Cookie(api.SessionCookie)
	if err != nil {
		return nil, auth.ErrNoSession
	}
	return s.Guard.Authenticate(r.Context(), cookie.Value, s.Client(r))
}

// SetSession sets the session cookie or, given "", clears it.
func SetSession(w http.ResponseWriter, secret string) {
	cookie := &http.Cookie{
		Name: api.SessionCookie, Value: secret, Path: "/", MaxAge: int(auth.SessionMax.Seconds()),
		HttpOnly: true, Secure: true, SameSite: http.SameSiteLaxMode,
	}
	if secret == "" {
		cookie.MaxAge = -1
	}
	http.SetCookie(w, cookie)
}

var statuses = map[refusal.Code]int{
	refusal.BadRequest:        http.StatusBadRequest,
	refusal.Unauthenticated:   http.StatusUnauthorized,
	refusal.BadCredentials:    http.StatusUnauthorized,
	refusal.CodeUsed:          http.StatusUnauthorized,
	refusal.FactorRequired:    http.StatusForbidden,
	refusal.CSRF:              http.StatusForbidden,
	refusal.StepUpRequired:    http.StatusForbidden,
	refusal.Forbidden:         http.StatusForbidden,
	refusal.AccessEnded:       http.StatusForbidden,
	refusal.ReplicaRequired:   http.StatusForbidden,
	refusal.ReplicaRevoked:    http.StatusForbidden,
	refusal.TenantInactive:    http.StatusForbidden,
	refusal.NotFound:          http.StatusNotFound,
	refusal.NoSuchMethod:      http.StatusMethodNotAllowed,
	refusal.IllegalTransition: http.StatusConflict,
	refusal.Stale:             http.StatusPreconditionFailed,
	refusal.TooLarge:          http.StatusRequestEntityTooLarge,
	refusal.Invalid:           http.StatusUnprocessableEntity,
	refusal.KeyReused:         http.StatusUnprocessableEntity,
	refusal.IfMatchRequired:   http.StatusPreconditionRequired,
	refusal.RateLimited:       http.StatusTooManyRequests,
	refusal.LockedOut:         http.StatusTooManyRequests,
	refusal.LogIntegrity:      http.StatusServiceUnavailable,
	refusal.Unavailable:       http.StatusServiceUnavailable,
}

// statusClientLeft is the status, by convention, of a request that its client gave up. Only logs and metrics see it.
const statusClientLeft = 499

// Explain returns what to tell the user of an error, and the status to send. An
// error that is not a refusal is logged, and its detail kept from the user.
func Explain(r *http.Request, err error) (refusal.Error, int) {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		err = refusal.New(refusal.TooLarge, "This request can be at most %d KiB.", tooLarge.Limit>>10)
	}
	refused := refusal.Of(err)
	if status, known := statuses[refused.Code]; known {
		return refused, status
	}
	if !errors.Is(err, context.Canceled) {
		slog.ErrorContext(r.Context(), "request failed", "request", RequestID(r), "error", err)
	}
	if errors.Is(r.Context().Err(), context.Canceled) {
		return *refusal.New(refusal.Unavailable, "The request was cancelled."), statusClientLeft
	}
	if outage := outageOf(err); outage != nil {
		return *outage, http.StatusServiceUnavailable
	}
	return *refusal.New(refusal.Internal, "The server had a fault. Its operator can find it under request %s.",
		RequestID(r)), http.StatusInternalServerError
}

// Download marks the reply as a file to save, never to display, and returns its
// body, which may take any time in all but may not stall.
func Download(w http.ResponseWriter, name, mediaType string) io.Writer {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	return Stream(w)
}

// stall is how long a peer may take over one read or write of a long transfer.
const stall = time.Minute

// Stream returns the reply's body, with a deadline that moves on at each write.
func Stream(w http.ResponseWriter) io.Writer { return stream{w} }

type stream struct{ w http.ResponseWriter }

func (s stream) Write(p []byte) (int, error) {
	_ = http.NewResponseController(s.w).SetWriteDeadline(time.Now().Add(stall)) // Only a test's recorder has no deadline.
	return s.w.Write(p)
}

// Upload returns the request's body, up to limit bytes, with time for it to arrive.
func Upload(w http.ResponseWriter, r *http.Request, limit int64) io.Reader {
	control, deadline := http.NewResponseController(w), time.Now().Add(15*time.Minute)
	_, _ = control.SetReadDeadline(deadline), control.SetWriteDeadline(deadline.Add(stall))
	return http.MaxBytesReader(w, r.Body, limit)
}
