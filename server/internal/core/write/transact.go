package write

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// retryWindow is how long an Idempotency-Key makes a retry safe.
const retryWindow = 24 * time.Hour

// An attempt describes a request well enough to log its refusal, and to recognise a retry of it.
type attempt struct {
	Authority
	action  string
	subject uuid.UUID
	content [][]byte
	// isImport means that it may take long.
	isImport bool
}

// transact runs apply, unless the same attempt has already succeeded under its
// idempotency key, and logs it if it is refused.
func (w *Writer) transact(
	ctx context.Context, c *auth.Caller, scope store.Scope, a attempt, apply func(*store.LogTx) (Result, error),
	prefetches ...store.Prefetch,
) (result Result, err error) {
	key := a.IdempotencyKey
	if len(key) > 200 || strings.ContainsFunc(key, func(r rune) bool { return r < ' ' || r > '~' }) {
		return result, refusal.Field("Idempotency-Key", "An Idempotency-Key is up to 200 printable ASCII characters.")
	}
	if err := w.upgrade(ctx, c.Tenant); err != nil {
		return result, err
	}
	var last previousSuccess
	prefetches = append(prefetches, w.Guard.Prefetches(c)...)
	if key != "" {
		prefetches = append(prefetches, last.prefetch(c.ID, key))
	}
	appendWith := w.Store.Append
	if a.isImport {
		appendWith = w.Store.AppendImport
	}
	err = appendWith(ctx, scope, func(tx *store.LogTx) error {
		if err := w.Guard.Confirm(tx, c); err != nil {
			return err
		}
		if key == "" {
			result, err = apply(tx)
			return err
		}
		digest := w.Store.Keys.MAC("request", append(a.content, []byte(a.action), a.subject[:])...)
		if _, err := w.Guard.Grant(c, a.StepUp, tx.Now()); err != nil {
			return err
		}
		if last.at.After(tx.Now().Add(-retryWindow)) {
			result, err = last.repeat(tx, digest)
			return err
		}
		if result, err = apply(tx); err != nil {
			return err
		}
		save := `INSERT INTO idempotency_keys VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`
		if !last.at.IsZero() {
			save += ` ON CONFLICT (tenant_id, user_id, key)
				DO UPDATE SET request = $5, seq = $6, added = $7, skipped = $8, at = $9`
		}
		tx.ExecOnFlush(save, store.UUID(c.Tenant), store.UUID(c.ID), key, store.UUID(c.ARID),
			digest, result.Seq, result.Added, result.Skipped, tx.Now())
		return nil
	}, prefetches...)
	return result, w.logRefusal(ctx, c, record.Facts{Action: a.action, SubjectID: a.subject}, err)
}

// previousSuccess is the last success under an idempotency key, or the zero value if there was none.
type previousSuccess struct {
	at     time.Time
	digest []byte
	result Result
}

func (e *previousSuccess) prefetch(user uuid.UUID, key string) store.Prefetch {
	return store.PrefetchRow(`SELECT at, request, seq, added, skipped FROM idempotency_keys WHERE user_id = $1 AND key = $2`,
		[]any{store.UUID(user), key}, &e.at, &e.digest, &e.result.Seq, &e.result.Added, &e.result.Skipped)
}

func (e *previousSuccess) repeat(tx *store.LogTx, digest []byte) (result Result, err error) {
	if !bytes.Equal(e.digest, digest) {
		return result, refusal.New(refusal.KeyReused, "That Idempotency-Key was used for a different request.")
	}
	e.result.Record, err = recordAt(tx.Tx, e.result.Seq)
	return e.result, err
}

// recordAt returns the record in an entry, or nil if it holds none.
func recordAt(tx *store.Tx, seq int64) (record.Record, error) {
	for entry, err := range tx.Entries(seq, seq+1) {
		if err != nil || entry.Body == nil {
			return nil, err
		}
		event, err1 := evidence.ParseEvent(entry.Event)
		body, err2 := evidence.ParseBody(entry.Body)
		if err := errors.Join(err1, err2); err != nil || body.Record == nil {
			return nil, err
		}
		return record.Lookup(event.SubjectType).Decode(body.Record)
	}
	return nil, nil
}

// RequireStepUp refuses, and logs, a write with no good step-up, before its body is read.
// route names it in the log.
func (w *Writer) RequireStepUp(ctx context.Context, c *auth.Caller, stepUp, route string) error {
	_, err := w.Guard.Grant(c, stepUp, w.Store.Now())
	return w.logRefusal(ctx, c, record.Facts{Action: route}, err)
}

// logRefusal logs err if it means that the caller lacked the authority, and returns it.
func (w *Writer) logRefusal(ctx context.Context, c *auth.Caller, facts record.Facts, err error) error {
	switch code := refusal.Of(err).Code; code {
	case refusal.StepUpRequired, refusal.Forbidden, refusal.TenantInactive:
		facts.Refusal = string(code)
		if logErr := w.logAccess(ctx, c, record.ActionRefused, facts); logErr != nil {
			slog.Error("refused write not logged", "tenant", c.Tenant, "error", logErr)
		}
	}
	return err
}

func (w *Writer) logAccess(ctx context.Context, c *auth.Caller, action string, facts record.Facts) error {
	author := c.Author
	if c.Credential != "" {
		author.Role, facts.Credential = record.APIClient, c.Credential
	}
	return w.Store.AppendAccess(ctx, c.Scope(), func(tx *store.LogTx) error {
		_, err := tx.Append(store.AccessEntry(action, author, facts))
		return err
	})
}

// act carries out something that needs a step-up but changes no record. It calls
// do, and appends the access event that do returns.
func (w *Writer) act(tx *store.LogTx, c *auth.Caller, stepUp string, do func() (store.Draft, error)) error {
	c, err := c.Current(tx)
	if err != nil {
		return err
	}
	now := tx.Now()
	grant, err := w.Guard.Grant(c, stepUp, now)
	if err == nil {
		err = grant.Ordinary()
	}
	if err != nil {
		return err
	}
	draft, err := do()
	if err != nil {
		return err
	}
	draft.At, draft.StepUp = now, &grant.Seq
	_, err = tx.Append(draft)
	return err
}
