package client

import (
	"context"
	"net/http"
	"strings"

	"example.com/counterfoil/shared/countersign"
)

// LogSigning asks for one of the events of package countersign, named by its action. All but a
// countersignature need a step-up. A server of release 0.1 refuses each as not found.
func (c *Client) LogSigning(ctx context.Context, by Authority, action string, data countersign.Data) error {
	return c.do(ctx, request{http.MethodPost, "/" + strings.Replace(action, ".", "/", 1), by.header(), jsonBody(data)})
}
