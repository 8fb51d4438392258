package client

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strconv"

	"github.com/klauspost/compress/zstd"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
)

// Entries hands read the server's checkpoint, and the entries from a seq up to it.
func (c *Client) Entries(ctx context.Context, from int64, read func(evidence.Checkpoint, evidence.Entries) error) error {
	reply, err := c.sendWithRetries(ctx, request{
		method: http.MethodGet, path: fmt.Sprintf("/sync/entries?from=%d", from),
		header: map[string]string{api.HeaderReplica: c.Credentials.Replica, "Accept-Encoding": "zstd"},
	})
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	signed, err := base64.StdEncoding.DecodeString(reply.Header.Get(api.HeaderCheckpoint))
	if err != nil || len(signed) == 0 {
		return errors.New("the reply has no checkpoint: check the server's address")
	}
	checkpoint, err := evidence.ParseCheckpoint(signed)
	if err != nil {
		return err
	}
	if checkpoint.Cosigned, err = evidence.ParseCosigned(reply.Header.Get(api.HeaderCosigned)); err != nil {
		return err
	}
	if reply.Header.Get("Content-Encoding") != "zstd" {
		return read(checkpoint, evidence.ReadStream(reply.Body))
	}
	var pad padding
	unpacker, err := zstd.NewReader(pad.packed(reply.Body),
		zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return err
	}
	defer unpacker.Close()
	err = read(checkpoint, evidence.ReadStream(pad.unpacked(unpacker)))
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return fmt.Errorf("%w: unpacking it needs over %d MiB", errTooLarge, maxWindow>>20)
	}
	return err
}

// ShowHeld shows the server a replica's newest checkpoint. It needs no session. A server whose
// log lacks that checkpoint stops the firm's writes, and refuses.
func (c *Client) ShowHeld(ctx context.Context, held api.Held) error {
	return c.do(ctx, request{method: http.MethodPost, path: "/sync/held", body: jsonBody(held)})
}

// Exports returns the server's newest records of the packs that it has sent.
func (c *Client) Exports(ctx context.Context) (api.Page[api.Export], error) {
	return fetch[api.Page[api.Export]](ctx, c, request{
		method: http.MethodGet, path: "/exports?limit=" + strconv.Itoa(pageSize),
	})
}
