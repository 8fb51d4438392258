package web

import (
	"context"
	"crypto/rand"
	"log/slog"
	"net/http"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"example.com/counterfoil/server/internal/core/metrics"
)

var (
	requests = metrics.Counter("requests_total", "Requests answered, by route and status.", "route", "status")
	latency  = metrics.Seconds("request_seconds", "How long requests took, in all.")
)

type requestIDKey struct{}

// RequestID returns the id under which the request is logged.
func RequestID(r *http.Request) string {
	id, _ := r.Context().Value(requestIDKey{}).(string)
	return id
}

// Observe gives each request an id and the headers that every reply needs, and
// logs it by its route, since a path can hold a link's secret.
func Observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		id, began := rand.Text()[:12], time.Now()
		header := w.Header()
		header.Set("X-Request-Id", id)
		header.Set("Cache-Control", "no-store")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
		if r.TLS != nil {
			header.Set("Strict-Transport-Security", "max-age=31536000")
		}
		reply := middleware.NewWrapResponseWriter(w, r.ProtoMajor)
		defer func() {
			route, took := chi.RouteContext(r.Context()).RoutePattern(), time.Since(began)
			requests.WithLabelValues(route, strconv.Itoa(reply.Status())).Inc()
			latency.WithLabelValues().Observe(took.Seconds())
			slog.Info("request", "request", id, "method", r.Method, "route", route,
				"status", reply.Status(), "ms", took.Milliseconds())
		}()
		next.ServeHTTP(reply, r.WithContext(context.WithValue(r.Context(), requestIDKey{}, id)))
	})
}
