package auth

import (
	"context"
	"encoding/base64"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

var errBadLink = refusal.New(refusal.NotFound,
	"This link has been used, withdrawn or replaced, or is over 24 hours old. Ask for a new one.")

// IssueLink returns a new token for the user and purpose, which replaces any earlier one.
func (g *Guard) IssueLink(tx *store.LogTx, user *record.User, purpose api.Purpose) (string, error) {
	if err := tx.Flush(); err != nil {
		return "", err
	}
	token, hash := g.newSecret("link", tx.Scope.Tenant)
	_, err := tx.Exec(`INSERT INTO links VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (tenant_id, user_id, purpose) DO UPDATE SET secret_hash = $5, issued_at = $6`,
		tx.Scope.Tenant, user.ID, purpose, store.Null(user.ARID), hash, g.Store.Now())
	return token, err
}

// LinkIssuedSince reports whether the user has a link for the purpose that is newer than the given time.
func LinkIssuedSince(tx *store.LogTx, user uuid.UUID, purpose api.Purpose, since time.Time) (issued bool, err error) {
	err = tx.QueryRow(`SELECT EXISTS (SELECT FROM links WHERE user_id = $1 AND purpose = $2 AND issued_at > $3)`,
		user, purpose, since).Scan(&issued)
	return issued, err
}

// DropLinks withdraws all of a user's links.
func DropLinks(tx *store.LogTx, user uuid.UUID) error {
	_, err := tx.Exec(`DELETE FROM links WHERE user_id = $1`, user)
	return err
}

// TenantOfLink returns the firm that a token names, whether or not its link is live.
func TenantOfLink(token string) uuid.UUID { return tenantOf(token) }

// A Link is a live link, and whose it is.
type Link struct {
	*Caller
	Purpose api.Purpose
}

func (g *Guard) findLink(ctx context.Context, token string, client Client) (link Link, err error) {
	err = g.Store.Run(ctx, store.Firm(tenantOf(token)), func(tx *store.Tx) error {
		var user uuid.UUID
		err := tx.QueryRow(`SELECT user_id, purpose FROM links WHERE secret_hash = $1 AND issued_at > $2`,
			g.hashSecret("link", token), g.Store.Now().Add(-LinkLifetime)).Scan(&user, &link.Purpose)
		if errors.Is(err, pgx.ErrNoRows) {
			return errBadLink
		} else if err == nil {
			link.Caller, err = CallerFor(tx, user, client)
		}
		return err
	})
	return link, err
}

func (l Link) needsCode() bool {
	if l.Purpose.Enrols() {
		return l.Purpose == api.Authenticator || l.User.NeedsTOTP(l.Firm)
	}
	return l.HasTOTP
}

// Offer says what a link is for. Each call makes a new secret for the authenticator,
// so an admin who passes a link on, and has opened it, does not know the user's.
// Given the enrolment of an earlier offer, it keeps that one's secret.
func (g *Guard) Offer(ctx context.Context, token, enrolment string) (offer api.LinkOffer, err error) {
	link, err := g.findLink(ctx, token, Client{})
	if err != nil {
		return offer, err
	}
	offer = api.LinkOffer{
		Purpose: link.Purpose, Firm: link.Firm.LegalName, FirmSlug: link.Slug,
		Name: link.Name, Email: link.Email, Role: link.Role, NeedsCode: link.needsCode(),
	}
	if !link.Purpose.Enrols() {
		return offer, nil
	}
	kept, _ := base32NoPadding.DecodeString(g.enrolmentSecret(token, enrolment))
	key, err := totp.Generate(totp.GenerateOpts{Issuer: "Counterfoil " + link.Slug, AccountName: link.Email, Secret: kept})
	if err != nil {
		return offer, err
	}
	offer.Secret, offer.URI = key.Secret(), key.URL()
	offer.Enrolment = base64.RawURLEncoding.EncodeToString(g.Store.Keys.Seal("enrolment "+token, []byte(offer.Secret)))
	return offer, nil
}

// enrolmentSecret returns "" unless enrolment came from an offer for the token.
func (g *Guard) enrolmentSecret(token, enrolment string) string {
	sealed, _ := base64.RawURLEncoding.DecodeString(enrolment)
	secret, _ := g.Store.Keys.Unseal("enrolment "+token, sealed)
	return string(secret)
}
