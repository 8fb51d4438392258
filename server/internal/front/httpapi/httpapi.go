// Package httpapi serves /api. Each route is one [endpoint], from which come both
// its handler's guards and its part of the OpenAPI document. A route cannot forget
// its step-up: every one that is not a GET needs it, unless it says otherwise.
package httpapi

import (
	"crypto/subtle"
	"net/http"
	"reflect"
	"slices"
	"strconv"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// access is what a route asks of its caller.
type access int

const (
	usual       access = iota // a session; and for a write, the CSRF token and a step-up
	sessionOnly               // no step-up
	anyone                    // no session
)

type endpoint struct {
	method, path string
	tag, summary string
	access       access
	bucket       web.Bucket
	// programs means that an API credential may stand in for the session.
	programs bool
	// confirms means that the handler can take a presumed caller, whose session its write then checks.
	confirms bool
	// query and headers name the parameters, and in and out are the bodies.
	query, headers []string
	in, out        body
	status         int
	handle         func(*call) error
}

// A body is JSON of a Go type, some members of a record, or another media type.
type body struct {
	goType    reflect.Type
	action    *record.Action
	mediaType string
}

func jsonOf[T any]() body { return body{goType: reflect.TypeFor[T]()} }

func (e *endpoint) needsStepUp() bool { return e.access == usual && e.method != http.MethodGet }

type server struct {
	*web.Site
	doc *huma.OpenAPI
}

// Mount adds the API's routes to the router.
func Mount(router chi.Router, site *web.Site) {
	s := &server{Site: site, doc: newDocument()}
	endpoints := slices.Concat(s.sessionRoutes(), s.accountRoutes(), s.evidenceRoutes(), signingRoutes(), signInPolicyRoutes)
	for _, kind := range record.Kinds() {
		endpoints = append(endpoints, s.recordRoutes(kind)...)
	}
	for _, e := range append(endpoints, exposureRoute, undeliveredRoute) {
		s.document(e)
		router.Method(e.method, "/api"+e.path, s.handler(e))
	}
	router.Get("/api/openapi.json", s.serveDocument())
	router.NotFound(refuse(refusal.New(refusal.NotFound, "There is no such route. /api/openapi.json lists them.")))
	router.MethodNotAllowed(refuse(refusal.New(refusal.NoSuchMethod,
		"This route does not take that method. Records are never deleted or replaced.")))
}

func refuse(err error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) { (&call{w: w, r: r}).fail(err) }
}

func (s *server) handler(e endpoint) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		reply := middleware.NewWrapResponseWriter(w, r.ProtoMajor)
		c := &call{server: s, w: reply, r: r, status: e.status}
		err := c.guard(e)
		if err == nil {
			err = e.handle(c)
		}
		switch {
		case err == nil:
		case reply.Status() == 0:
			c.fail(err)
		default:
			// The reply has begun, so the connection is broken off. Otherwise
			// half a stream would look like a whole one.
			web.Explain(r, err)
			panic(http.ErrAbortHandler)
		}
	}
}

var crossOrigin = http.NewCrossOriginProtection()

func (c *call) guard(e endpoint) (err error) {
	if crossOrigin.Check(c.r) != nil {
		return refusal.New(refusal.CSRF, "Another site's page cannot make this request.")
	}
	if e.access == anyone {
		return c.Limiter.Stranger(e.bucket, c.Client(c.r))
	}
	if secret, ok := bearer(c.r); ok {
		return c.authenticateProgram(e, secret)
	}
	if e.confirms {
		if c.caller = c.presumedWriter(); c.caller != nil {
			return c.Limiter.Session(e.bucket, c.caller)
		}
	}
	if c.caller, err = c.Caller(c.r); err != nil {
		return err
	}
	if err := c.Limiter.Session(e.bucket, c.caller); err != nil || e.method == http.MethodGet {
		return err
	}
	if !c.hasCSRFOf(c.caller) {
		return refusal.New(refusal.CSRF, "Send the csrfToken from GET /api/me as %s.", api.HeaderCSRF)
	}
	if !e.needsStepUp() {
		return nil
	}
	return c.RequireStepUp(c.r.Context(), c.caller, c.authority().StepUp, e.method+" /api"+e.path)
}

func (c *call) hasCSRFOf(caller *auth.Caller) bool {
	return subtle.ConstantTimeCompare([]byte(c.r.Header.Get(api.HeaderCSRF)), []byte(caller.CSRF)) == 1
}

// presumedWriter returns nil unless the request has a recent session's cookie, its CSRF token and a good step-up.
func (c *call) presumedWriter() *auth.Caller {
	cookie, err := c.r.Cookie(api.SessionCookie)
	if err != nil {
		return nil
	}
	caller := c.Guard.Presume(cookie.Value, c.Client(c.r))
	if caller == nil || !c.hasCSRFOf(caller) {
		return nil
	}
	if _, err := c.Guard.Grant(caller, c.authority().StepUp, c.Store.Now()); err != nil {
		return nil
	}
	return caller
}

func (c *call) fail(err error) {
	refused, status := web.Explain(c.r, err)
	for _, stale := range []string{"Content-Disposition", "Content-Encoding", "Content-Length", api.HeaderCheckpoint} {
		c.w.Header().Del(stale)
	}
	if refused.Details.RetryAfter > 0 {
		c.w.Header().Set("Retry-After", strconv.Itoa(refused.Details.RetryAfter))
	}
	c.status = status
	_ = reply(c, api.ErrorBody{Error: refused}) // There is nobody left to tell.
}
