package client

import (
	"context"
	"net/http"

	"example.com/counterfoil/shared/api"
)

// SignInSettings returns the firm's sign-in policy, unverified.
func (c *Client) SignInSettings(ctx context.Context) (api.SignInSettings, error) {
	return fetch[api.SignInSettings](ctx, c, request{method: http.MethodGet, path: "/auth/policy"})
}

// SetSignInSettings changes the firm's sign-in policy.
func (c *Client) SetSignInSettings(ctx context.Context, by Authority, settings api.SignInSettings) error {
	return c.do(ctx, request{http.MethodPost, "/auth/policy", by.header(), jsonBody(settings)})
}
