package review

import (
	"context"
	"strings"

	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// SetProxy changes how the replica reaches its server. See [client.Server.Proxy].
func (r *Review) SetProxy(ctx context.Context, proxy string) error {
	if !r.HasServer() {
		return ErrNoServer
	}
	server := r.Replica.State().Settings.Account.Server
	server.Proxy = strings.TrimSpace(proxy)
	if _, err := client.New(server); err != nil {
		return err
	}
	return r.Replica.Configure(ctx, func(s *replica.Settings) { s.Account.Server.Proxy = server.Proxy })
}
