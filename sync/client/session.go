package client

import (
	"context"
	"net/http"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/api"
)

// SignIn starts a session, and keeps its credentials.
func (c *Client) SignIn(ctx context.Context, req api.SignIn) (me api.Me, err error) {
	signIn := request{method: http.MethodPost, path: "/auth/session", body: jsonBody(req)}
	reply, err := c.send(ctx, signIn) //nolint:bodyclose // decode closes it.
	if err != nil {
		return me, err
	}
	if me, err = decode[api.Me](reply); err != nil {
		return me, err
	}
	c.Credentials.CSRF = me.CSRFToken
	for _, cookie := range reply.Cookies() {
		if cookie.Name == api.SessionCookie {
			c.Credentials.Cookie = cookie.Value
		}
	}
	if me.Replica != nil {
		c.Credentials.Replica = me.Replica.Credential
	}
	return me, nil
}

// SignOut ends the session. A replica's credential stays good.
func (c *Client) SignOut(ctx context.Context) error {
	err := c.do(ctx, request{method: http.MethodDelete, path: "/auth/session"})
	c.Credentials.Cookie, c.Credentials.CSRF = "", ""
	return err
}

// Me describes the session.
func (c *Client) Me(ctx context.Context) (api.Me, error) {
	return fetch[api.Me](ctx, c, request{method: http.MethodGet, path: "/me"})
}

// StepUp gets a token to write with.
func (c *Client) StepUp(ctx context.Context, req api.StepUp) (api.Token, error) {
	return fetch[api.Token](ctx, c, request{method: http.MethodPost, path: "/auth/step-up", body: jsonBody(req)})
}

// ChangePassword sets the user's own password.
func (c *Client) ChangePassword(ctx context.Context, by Authority, req api.PasswordChange) error {
	return c.do(ctx, request{http.MethodPost, "/me/password", by.header(), jsonBody(req)})
}

// NewRecoveryCodes replaces the user's own recovery codes.
func (c *Client) NewRecoveryCodes(ctx context.Context, by Authority) ([]string, error) {
	made, err := fetch[api.Accepted](ctx, c, request{http.MethodPost, "/me/recovery-codes", by.header(), nil})
	return made.RecoveryCodes, err
}

// Devices lists the user's sessions or replicas; or, for an admin, everyone's.
func (c *Client) Devices(ctx context.Context, kind api.DeviceKind) ([]api.Device, error) {
	page, err := fetch[api.Page[api.Device]](ctx, c, request{method: http.MethodGet, path: "/" + string(kind)})
	return page.Items, err
}

// Revoke ends a session or a replica.
func (c *Client) Revoke(ctx context.Context, by Authority, kind api.DeviceKind, id uuid.UUID) error {
	return c.do(ctx, request{http.MethodPost, "/" + string(kind) + "/" + id.String() + "/revoke", by.header(), nil})
}
