package client

import (
	"context"
	"net/http"

	"example.com/counterfoil/shared/api"
)

// Undelivered returns the emails that the server's mail relay has not taken. Only an admin may ask.
func (c *Client) Undelivered(ctx context.Context) (api.Page[api.Undelivered], error) {
	return fetch[api.Page[api.Undelivered]](ctx, c, request{method: http.MethodGet, path: "/undelivered-mail"})
}
