package control

import (
	"cmp"
	"context"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
)

// A CredentialRequest asks for a read-only API credential.
type CredentialRequest struct {
	Reason      string `json:"reason" maxLength:"2000"`
	Name        string `json:"name" maxLength:"63" doc:"It replaces any credential with this name and environment."`
	Environment string `json:"environment,omitzero" maxLength:"63" doc:"This server's, if left out."`
	Days        int    `json:"days" minimum:"1" maximum:"366"`
}

// An Issued is a new credential with its secret, which is shown only once.
type Issued struct {
	auth.Credential
	Secret string `json:"secret"`
}

func (p *Plane) issueCredential(ctx context.Context, c *call, slug string, req CredentialRequest) (issued Issued, err error) {
	issued.Credential = auth.Credential{
		ID: uuid.Must(uuid.NewV7()), Name: req.Name, Environment: cmp.Or(req.Environment, p.Writer.Guard.Environment),
		ExpiresAt: p.Writer.Store.Now().UTC().AddDate(0, 0, req.Days).Truncate(time.Second),
	}
	if err := cmp.Or(checkName("name", issued.Name), checkName("environment", issued.Environment)); err != nil {
		return issued, err
	}
	err = p.change(ctx, c, record.ActionIssueCredential, slug, req.Reason, func(tx *store.LogTx) (record.Facts, error) {
		issued.Secret, err = p.Writer.Guard.IssueCredential(tx, issued.Credential)
		return record.Facts{Credential: issued.String()}, err
	})
	return issued, err
}

func (p *Plane) revokeCredential(
	ctx context.Context, c *call, slug string, id uuid.UUID, reason string,
) (revoked auth.Credential, err error) {
	err = p.change(ctx, c, record.ActionRevokeCredential, slug, reason, func(tx *store.LogTx) (record.Facts, error) {
		revoked, err = auth.RevokeCredential(tx, id)
		return record.Facts{Credential: revoked.String()}, err
	})
	return revoked, err
}

func (p *Plane) credentials(ctx context.Context, slug string) (credentials []auth.Credential, err error) {
	err = p.read(ctx, slug, func(tx *store.Tx) error {
		credentials, err = auth.Credentials(tx)
		return err
	})
	return credentials, err
}
