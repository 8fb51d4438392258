package control

import (
	"context"
	"net/http"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
)

// A Reason is the body of a change that needs nothing else.
type Reason struct {
	Reason string `json:"reason" maxLength:"2000"`
}

// Paging asks for part of a list that runs from the newest back.
type Paging struct {
	Before int64 `query:"before" minimum:"0" doc:"A seq. The newest come first if it is left out."`
	Limit  int   `query:"limit" minimum:"1" maximum:"1000" default:"100"`
}

type (
	nothing  struct{}
	ofTenant struct {
		Slug string `path:"slug" maxLength:"63"`
	}
	toTenant[T any] struct {
		Slug string `path:"slug" maxLength:"63"`
		Body T
	}
)

func (s *server) operatorRoutes() {
	serve(s, route{http.MethodGet, "/operators", "list-operators", "List the operators", everyone},
		func(ctx context.Context, _ *call, _ *nothing) ([]Operator, error) { return s.operators(ctx) })

	serve(s, route{http.MethodPost, "/operators", "appoint",
		"Add an operator, or replace one's role and secrets", superAdmin},
		func(ctx context.Context, c *call, in *struct{ Body Appointment }) (Secrets, error) {
			return s.appoint(ctx, c.act, in.Body)
		})

	type disabling struct {
		Name string `path:"name"`
		Body Reason
	}
	serve(s, route{http.MethodPost, "/operators/{name}/disable", "disable", "End an operator's access", superAdmin},
		func(ctx context.Context, c *call, in *disabling) (Operator, error) {
			return s.disable(ctx, c, in.Name, in.Body.Reason)
		})

	serve(s, route{http.MethodPost, "/token", "renew", "Exchange your token for a new one", everyone},
		func(ctx context.Context, c *call, _ *nothing) (Secrets, error) { return s.renew(ctx, c) })

	serve(s, route{http.MethodGet, "/acts", "list-acts", "Read the operators' log, newest first", everyone},
		func(ctx context.Context, _ *call, in *Paging) ([]Act, error) { return s.acts(ctx, in.Before, in.Limit) })
}

func (s *server) tenantRoutes() {
	serve(s, route{http.MethodGet, "/tenants", "list-tenants", "List every tenant's state and integrity", everyone},
		func(ctx context.Context, _ *call, _ *nothing) ([]Tenant, error) { return s.tenants(ctx) })

	serve(s, route{http.MethodGet, "/tenants/{slug}/checklist", "check-tenant", "Run the onboarding checklist", everyone},
		func(ctx context.Context, _ *call, in *ofTenant) ([]Item, error) { return s.checklist(ctx, in.Slug) })

	for _, m := range moves {
		serve(s, route{http.MethodPost, "/tenants/{slug}/" + m.Verb, m.Verb, m.Summary, m.By},
			func(ctx context.Context, c *call, in *toTenant[Reason]) (Tenant, error) {
				return s.after(ctx, in.Slug, s.apply(ctx, c, m, in.Slug, in.Body.Reason))
			})
	}

	serve(s, route{http.MethodPost, "/tenants/{slug}/gates", "set-gates",
		"Change a tenant's capabilities or jurisdictions", compliance},
		func(ctx context.Context, c *call, in *toTenant[GateChange]) (Tenant, error) {
			return s.after(ctx, in.Slug, s.setGates(ctx, c, in.Slug, in.Body))
		})

	type exportsPage struct {
		Slug string `path:"slug" maxLength:"63"`
		Paging
	}
	serve(s, route{http.MethodGet, "/tenants/{slug}/exports", "list-exports",
		"List a tenant's export records, newest first", everyone},
		func(ctx context.Context, _ *call, in *exportsPage) (exports []api.Export, err error) {
			tenant, err := s.find(ctx, in.Slug)
			if err == nil {
				exports, _, err = s.Writer.Exports(ctx, store.Firm(tenant), in.Before, in.Limit)
			}
			return exports, err
		})
}

// after returns a tenant as a change left it, or the change's error.
func (s *server) after(ctx context.Context, slug string, err error) (Tenant, error) {
	if err != nil {
		return Tenant{}, err
	}
	return s.tenant(ctx, slug)
}

func (s *server) credentialRoutes() {
	serve(s, route{http.MethodGet, "/tenants/{slug}/credentials", "list-credentials",
		"List a tenant's API credentials", everyone},
		func(ctx context.Context, _ *call, in *ofTenant) ([]auth.Credential, error) {
			return s.credentials(ctx, in.Slug)
		})

	serve(s, route{http.MethodPost, "/tenants/{slug}/credentials", "issue-credential",
		"Issue a read-only API credential", ops},
		func(ctx context.Context, c *call, in *toTenant[CredentialRequest]) (Issued, error) {
			return s.issueCredential(ctx, c, in.Slug, in.Body)
		})

	type revoking struct {
		Slug string    `path:"slug" maxLength:"63"`
		ID   uuid.UUID `path:"id"`
		Body Reason
	}
	serve(s, route{http.MethodPost, "/tenants/{slug}/credentials/{id}/revoke", "revoke-credential",
		"Revoke an API credential", ops},
		func(ctx context.Context, c *call, in *revoking) (auth.Credential, error) {
			return s.revokeCredential(ctx, c, in.Slug, in.ID, in.Body.Reason)
		})
}
