package review

import (
	"context"
	"crypto/rand"

	"example.com/counterfoil/sync/client"
)

// NewWrite returns a write that the log is not held to, for requests that the desktop has no write for.
func NewWrite(send func(context.Context, *client.Client, client.Authority) (client.Receipt, error)) Write {
	return Write{Key: rand.Text(), Send: send, ask: asking(asked{})}
}
