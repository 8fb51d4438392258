package client

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

// Authority is what a write carries beside its content.
type Authority struct {
	StepUp string
	// IdempotencyKey, if set, makes it safe to send the same write again.
	IdempotencyKey string
}

func (a Authority) header() map[string]string {
	return map[string]string{api.HeaderStepUp: a.StepUp, api.HeaderIdempotency: a.IdempotencyKey}
}

// A Receipt is the server's word that it made a write. It is not evidence until
// a sync has brought the entry.
type Receipt struct {
	Seq int64
	// Record is nil for an import, and Imported is zero for anything else.
	Record   record.Record
	Imported api.Imported
	// Link is an invitation or reset that the server could not email.
	Link string
}

// Write takes an action on base, as the caller last saw it, or makes a record if base is nil.
func (c *Client) Write(
	ctx context.Context, by Authority, action *record.Action, base record.Record, patch []byte,
) (Receipt, error) {
	r := request{http.MethodPost, "/" + action.Kind().Route, by.header(), bytes.NewReader(patch)}
	if base != nil {
		r.path, r.header["If-Match"] = r.path+"/"+base.Base().ID.String(), base.Base().ETag()
		if action.Verb == record.Update {
			r.method = http.MethodPatch
		} else {
			r.path += "/" + action.Verb
		}
	}
	return c.write(ctx, action.Kind(), r)
}

// Attach streams a file to a record.
func (c *Client) Attach(
	ctx context.Context, by Authority, base record.Record, name string, content io.Reader,
) (Receipt, error) {
	kind := record.KindOf(base)
	r := request{
		http.MethodPost,
		"/" + kind.Route + "/" + base.Base().ID.String() + "/attachments?name=" + url.QueryEscape(name),
		by.header(), content,
	}
	r.header["If-Match"], r.header["Content-Type"] = base.Base().ETag(), "application/octet-stream"
	return c.write(ctx, kind, r)
}

// Invite makes an account.
func (c *Client) Invite(ctx context.Context, by Authority, in api.Invitation) (Receipt, error) {
	return c.write(ctx, record.Users, request{http.MethodPost, "/users", by.header(), jsonBody(in)})
}

// Import adds a file's records, all together or not at all.
func (c *Client) Import(ctx context.Context, by Authority, kind *record.Kind, file api.Import) (receipt Receipt, err error) {
	receipt, receipt.Imported, err = written[api.Imported](ctx, c, request{
		http.MethodPost, "/" + kind.Route + "/import", by.header(), jsonBody(file),
	})
	return receipt, err
}

func (c *Client) write(ctx context.Context, kind *record.Kind, r request) (Receipt, error) {
	receipt, text, err := written[jsontext.Value](ctx, c, r)
	if err == nil {
		receipt.Record, err = kind.Decode(text)
	}
	return receipt, err
}

func written[T any](ctx context.Context, c *Client, r request) (receipt Receipt, value T, err error) {
	reply, err := c.send(ctx, r) //nolint:bodyclose // decode closes it.
	if err != nil {
		return receipt, value, err
	}
	value, err = decode[T](reply)
	seq, badSeq := strconv.ParseInt(reply.Header.Get(api.HeaderSeq), 10, 64)
	return Receipt{Seq: seq, Link: reply.Header.Get(api.HeaderLink)}, value, errors.Join(err, badSeq)
}

// Firm returns the firm's own record, unverified.
func (c *Client) Firm(ctx context.Context) (record.Firm, error) {
	return fetch[record.Firm](ctx, c, request{method: http.MethodGet, path: "/" + record.Firms.Route})
}

// List returns all the server's records of a kind, unverified.
func (c *Client) List(ctx context.Context, kind *record.Kind) (records []record.Record, err error) {
	for cursor, pages, size := new(""), 0, 0; cursor != nil; pages++ {
		if pages == maxPages || size > maxList {
			return nil, fmt.Errorf("%w: the list goes on past %d pages or %d MiB", errTooLarge, maxPages, maxList>>20)
		}
		page, err := fetch[api.Page[jsontext.Value]](ctx, c, request{
			method: http.MethodGet,
			path:   "/" + kind.Route + "?limit=" + strconv.Itoa(pageSize) + "&cursor=" + url.QueryEscape(*cursor),
		})
		if err != nil {
			return nil, err
		} else if len(page.Items) > pageSize {
			return nil, errForeign
		}
		for _, text := range page.Items {
			r, err := kind.Decode(text)
			if err != nil {
				return nil, err
			}
			records, size = append(records, r), size+len(text)
		}
		cursor = page.NextCursor
	}
	return records, nil
}
