package httpapi

import (
	"net/http"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

func (s *server) sessionRoutes() []endpoint {
	const tag = "Sessions"
	return []endpoint{
		{method: http.MethodPost, path: "/auth/session", tag: tag, summary: "Sign in", access: anyone,
			in: jsonOf[api.SignIn](), out: jsonOf[api.Me](), handle: signIn},
		{method: http.MethodDelete, path: "/auth/session", tag: tag,
			summary: "Sign out", access: sessionOnly, bucket: web.Details,
			status: http.StatusNoContent, handle: signOut},
		{method: http.MethodGet, path: "/me", tag: tag, summary: "Describe the session", bucket: web.Details,
			out: jsonOf[api.Me](), handle: func(c *call) error { return c.me(nil) }},
		{method: http.MethodPost, path: "/auth/step-up", tag: tag,
			summary: "Step up, to write", access: sessionOnly, bucket: web.StepUps,
			in: jsonOf[api.StepUp](), out: jsonOf[api.Token](), handle: stepUp},
	}
}

func signIn(c *call) error {
	req, err := read[api.SignIn](c)
	if err != nil {
		return err
	}
	session, err := c.Guard.SignIn(c.r.Context(), req, c.Client(c.r))
	if err != nil {
		return err
	}
	c.caller = session.Caller
	web.SetSession(c.w, session.Cookie)
	return c.me(session.Replica)
}

func (c *call) me(replica *api.Replica) error {
	u := c.caller
	me := api.Me{
		UserID: u.ID, SessionID: u.SessionID, Name: u.Name, Email: u.Email, Role: u.Role, ARID: u.ARID,
		HasTOTP: u.HasTOTP, CSRFToken: u.CSRF, Replica: replica,
		Firm: api.Firm{ID: u.Tenant, Slug: u.Slug, Name: u.Firm.LegalName},
	}
	var err error
	if me.Incident, err = c.Store.Incident(c.r.Context(), u.Tenant); err != nil {
		return err
	}
	err = c.Store.Snapshot(c.r.Context(), store.Firm(u.Tenant), func(tx *store.Tx) (err error) {
		me.Firm.Key, err = tx.Key()
		return err
	})
	// A head that was deleted or garbled must not keep the user from hearing of the incident.
	if err != nil && me.Incident == "" {
		return err
	}
	if u.Role == record.Admin {
		letters, err := c.Undelivered(c.r.Context(), u)
		if err != nil {
			return err
		}
		me.Undelivered = letters.Total
	}
	return reply(c, me)
}

func signOut(c *call) error {
	if err := c.Guard.SignOut(c.r.Context(), c.caller); err != nil {
		return err
	}
	web.SetSession(c.w, "")
	return c.done()
}

func stepUp(c *call) error {
	req, err := read[api.StepUp](c)
	if err != nil {
		return err
	}
	token, err := c.Guard.StepUp(c.r.Context(), c.caller, req)
	if err != nil {
		return err
	}
	return reply(c, token)
}
