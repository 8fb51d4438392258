package app

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"

	"example.com/counterfoil/server/internal/core/metrics"
	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/server/internal/front/web"
)

// probed answers the health probes ahead of a handler. They come too often to log.
func (a *App) probed(router http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/healthz":
			fmt.Fprintln(w, "ok")
		case "/readyz":
			a.ready(w, r)
		default:
			router.ServeHTTP(w, r)
		}
	})
}

func (a *App) ready(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), 2*time.Second)
	defer cancel()
	if err := a.Store.Ping(ctx); err != nil {
		slog.Warn("not ready", "error", err)
		http.Error(w, "the database does not answer", http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

// controlHandler serves what tenants must not reach: the operators' routes and the metrics.
func (a *App) controlHandler() http.Handler {
	router := chi.NewRouter()
	router.Handle("/metrics", metrics.Handler())
	control.Mount(router.With(web.Observe), a.Site)
	return router
}

// Plane returns the control plane, for the server's own command line.
func (a *App) Plane() *control.Plane { return &control.Plane{Writer: a.Writer} }
