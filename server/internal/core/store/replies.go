package store

import (
	"context"
	"encoding/hex"
	"errors"
	"log/slog"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
)

const (
	// replyLease is how long a repeat waits for a server that may have died with the first request.
	replyLease = 30 * time.Second
	replyPoll  = 50 * time.Millisecond
)

// A Reply is the answer to a request, and how long a repeat of the request should get it too.
type Reply struct {
	Content []byte
	KeepFor time.Duration
}

// ReplyOnce returns what answer gives. If any server has lately answered the same request,
// or is doing so now, it returns that reply instead. Times here are the database's, which all servers share.
func (s *Store) ReplyOnce(ctx context.Context, tenant uuid.UUID, request []byte, answer func() Reply) ([]byte, error) {
	request = s.Keys.MAC("repeated request", request)
	sealedFor := "reply " + hex.EncodeToString(request)
	for {
		first, sealed, err := s.claimReply(ctx, tenant, request)
		if err != nil {
			return nil, err
		} else if first {
			break
		} else if sealed != nil {
			return s.Keys.Unseal(sealedFor, sealed)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(replyPoll):
		}
	}
	reply := answer()
	err := s.Run(ctx, Firm(tenant), func(tx *Tx) error {
		_, err := tx.Exec(`UPDATE form_replies SET sealed = $2, until = now() + $3 WHERE request = $1`,
			request, s.Keys.Seal(sealedFor, reply.Content), reply.KeepFor)
		return err
	})
	if err != nil {
		// The work is done, so its user must still hear of it.
		slog.Warn("a reply was not kept", "tenant", tenant, "error", err)
	}
	return reply.Content, nil
}

// claimReply reports whether the request is the first of its sort. If not, it returns the reply, once there is one.
func (s *Store) claimReply(ctx context.Context, tenant uuid.UUID, request []byte) (first bool, sealed []byte, err error) {
	err = s.Run(ctx, Firm(tenant), func(tx *Tx) error {
		if _, err := tx.Exec(`DELETE FROM form_replies WHERE until < now()`); err != nil {
			return err
		}
		claimed, err := tx.Exec(`INSERT INTO form_replies SELECT tenant_id, NULL, $1, NULL, now() + $2 FROM tenants
			ON CONFLICT DO NOTHING`, request, replyLease)
		if err != nil || claimed > 0 {
			first = true
			return err
		}
		err = tx.QueryRow(`SELECT sealed FROM form_replies WHERE request = $1`, request).Scan(&sealed)
		if errors.Is(err, pgx.ErrNoRows) {
			first, err = true, nil // There is no such tenant, so nothing can be done twice.
		}
		return err
	})
	return first, sealed, err
}
