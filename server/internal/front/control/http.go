package control

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"
	"github.com/go-chi/chi/v5"

	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/refusal"
)

// Prefix begins every route.
const Prefix = "/operator"

// A failure is a refusal, in the shape that the tenants' API gives it.
type failure struct {
	Refusal refusal.Error `json:"error"`
	status  int
}

func (f *failure) Error() string  { return f.Refusal.Message }
func (f *failure) GetStatus() int { return f.status }

// huma has one maker of errors for the whole process, and only this package serves through it.
func init() {
	huma.NewError = func(status int, message string, details ...error) huma.StatusError {
		var problems []refusal.Problem
		for _, err := range details {
			if detail, ok := errors.AsType[*huma.ErrorDetail](err); ok {
				problems = append(problems, refusal.Problem{
					Field: detail.Location, Message: detail.Location + ": " + detail.Message + ".",
				})
			}
		}
		return &failure{
			refusal.Of(cmp.Or[error](refusal.Problems(problems...), refusal.New(refusal.BadRequest, "%s", message))),
			status,
		}
	}
}

type server struct {
	*Plane
	site *web.Site
	api  huma.API
}

// Mount adds the routes, and their OpenAPI document, to a router that tenants cannot reach.
func Mount(router chi.Router, site *web.Site) {
	config := huma.DefaultConfig("Counterfoil's control plane", "1")
	config.OpenAPIPath, config.DocsPath, config.SchemasPath, config.CreateHooks = Prefix+"/openapi", "", "", nil
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"token": {Type: "http", Scheme: "bearer"}}
	config.Security = []map[string][]string{{"token": {}}}
	s := &server{&Plane{site.Writer}, site, humachi.New(router, config)}
	s.operatorRoutes()
	s.tenantRoutes()
	s.credentialRoutes()
}

// A route is guarded by what it declares: its roles and, for anything but a GET, a step-up.
type route struct {
	method, path, action, summary string
	by                            []Role
}

type reply[T any] struct{ Body T }

type callKey struct{}

func serve[In, Out any](s *server, r route, handle func(context.Context, *call, *In) (Out, error)) {
	op := huma.Operation{
		Method: r.method, Path: Prefix + r.path, OperationID: r.action,
		Summary: r.summary, Description: fmt.Sprintf("Roles: %v.", r.by),
		MaxBodyBytes: 64 << 10, Middlewares: huma.Middlewares{s.guard(r)},
	}
	if r.method != http.MethodGet {
		op.Parameters = []*huma.Param{{
			In: "header", Name: HeaderCode, Required: true, Schema: &huma.Schema{Type: huma.TypeString},
		}}
	}
	huma.Register(s.api, op, func(ctx context.Context, in *In) (*reply[Out], error) {
		v := ctx.Value(callKey{}).(visit)
		out, err := handle(ctx, v.call, in)
		// Changes are logged by their handlers, so only reads are logged here. A
		// read that cannot be logged is not answered.
		if err == nil && r.method == http.MethodGet {
			err = s.note(ctx, v.act)
		}
		if err != nil {
			return nil, s.refuse(v, err)
		}
		return &reply[Out]{out}, nil
	})
}

// A visit is a request, and its call once the token is known to be good.
type visit struct {
	*call
	request *http.Request
}

// guard runs before the body is read.
func (s *server) guard(r route) func(huma.Context, func(huma.Context)) {
	return func(ctx huma.Context, next func(huma.Context)) {
		request, _ := humachi.Unwrap(ctx)
		v, err := s.admit(request, r)
		if err == nil {
			next(huma.WithValue(ctx, callKey{}, v))
			return
		}
		refused := s.refuse(v, err)
		ctx.SetHeader("Content-Type", "application/json")
		ctx.SetStatus(refused.status)
		_ = s.api.Marshal(ctx.BodyWriter(), "application/json", refused) // There is nobody left to tell.
	}
}

func (s *server) admit(request *http.Request, r route) (visit, error) {
	v := visit{request: request}
	c, err := s.authenticate(request.Context(), strings.TrimPrefix(request.Header.Get("Authorization"), "Bearer "))
	if err != nil {
		return v, err
	}
	v.call, c.act = c, Act{Operator: c.Name, Role: c.Role, IP: s.site.Client(request).IP, Action: r.action}
	if subject := cmp.Or(chi.URLParam(request, "slug"), chi.URLParam(request, "name")); namePattern.MatchString(subject) {
		c.act.Subject = subject
	}
	switch {
	case !slices.Contains(r.by, c.Role):
		return v, refusal.New(refusal.Forbidden, "That needs one of the roles %v, and yours is %s.", r.by, c.Role)
	case r.method != http.MethodGet:
		return v, s.stepUp(request.Context(), c.Operator, request.Header.Get(HeaderCode))
	}
	return v, nil
}

// refuse logs the refusal if it is a known operator's.
func (s *server) refuse(v visit, err error) *failure {
	refused, status := web.Explain(v.request, err)
	if v.call != nil {
		v.act.Refusal = string(refused.Code)
		if err := s.note(context.WithoutCancel(v.request.Context()), v.act); err != nil {
			slog.Error("refused act not logged", "request", web.RequestID(v.request), "error", err)
		}
	}
	return &failure{refused, status}
}
