package auth

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"errors"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Credential lets a program read one tenant's records, on the servers of one environment.
type Credential struct {
	ID          uuid.UUID `json:"id"`
	Name        string    `json:"name"`
	Environment string    `json:"environment"`
	ExpiresAt   time.Time `json:"expiresAt"`
}

func (c Credential) String() string { return c.Name + " (" + c.Environment + ")" }

func (g *Guard) hashCredential(c Credential, secret string) []byte {
	return g.Store.Keys.MAC("api credential", []byte(secret), []byte(c.Name),
		[]byte(c.Environment), []byte(c.ExpiresAt.UTC().Format(time.RFC3339)))
}

// IssueCredential stores a credential, in place of any with its name and environment, and returns its secret.
func (g *Guard) IssueCredential(tx *store.LogTx, c Credential) (secret string, err error) {
	secret = tx.Scope.Tenant.String() + "." + c.ID.String() + "." + rand.Text()
	_, err = tx.Exec(`INSERT INTO api_credentials VALUES ($1, $2, NULL, $3, $4, $5, $6)
		ON CONFLICT (tenant_id, environment, name) DO UPDATE SET id = $2, expires_at = $5, secret_hash = $6`,
		tx.Scope.Tenant, c.ID, c.Name, c.Environment, c.ExpiresAt, g.hashCredential(c, secret))
	return secret, err
}

// RevokeCredential deletes a credential, and returns what it was.
func RevokeCredential(tx *store.LogTx, id uuid.UUID) (Credential, error) {
	c, err := pgx.CollectOneRow(tx.Query(`DELETE FROM api_credentials WHERE id = $1
		RETURNING id, name, environment, expires_at`, id), pgx.RowToStructByPos[Credential])
	if errors.Is(err, pgx.ErrNoRows) {
		err = refusal.New(refusal.NotFound, "This firm has no such credential.")
	}
	return c, err
}

// Credentials lists the tenant's, expired ones too.
func Credentials(tx *store.Tx) ([]Credential, error) {
	return pgx.CollectRows(tx.Query(`SELECT id, name, environment, expires_at FROM api_credentials
		ORDER BY environment, name`), pgx.RowToStructByPos[Credential])
}

var errBadCredential = refusal.New(refusal.Unauthenticated,
	"This API credential is wrong, revoked or expired, or is for another environment.")

// Program returns the caller behind an API credential. It may read what an auditor
// may. It has no session, so it can neither step up nor enrol a replica.
func (g *Guard) Program(ctx context.Context, secret string, client Client) (*Caller, error) {
	_, rest, _ := strings.Cut(secret, ".")
	id, _, _ := strings.Cut(rest, ".")
	c, caller := Credential{Environment: g.Environment}, &Caller{Tenant: tenantOf(secret)}
	c.ID, _ = uuid.Parse(id)
	var hash []byte
	err := g.Store.Run(ctx, store.Firm(caller.Tenant), func(tx *store.Tx) error {
		return tx.QueryRow(`SELECT t.slug, c.name, c.expires_at, c.secret_hash FROM tenants t, api_credentials c
			WHERE c.id = $1 AND c.expires_at > $2 AND t.status <> 'terminated'`, c.ID, g.Store.Now()).
			Scan(&caller.Slug, &c.Name, &c.ExpiresAt, &hash)
	})
	if errors.Is(err, pgx.ErrNoRows) || err == nil && !hmac.Equal(hash, g.hashCredential(c, secret)) {
		return nil, errBadCredential
	} else if err != nil {
		return nil, err
	}
	caller.Credential = c.String()
	caller.Author = store.Author{
		Actor: record.Actor{ID: c.ID, Role: record.Auditor}, SessionID: c.ID,
		IP: client.IP, UserAgent: client.UserAgent,
	}
	return caller, nil
}
