package command

import (
	"context"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/front/control"
	"example.com/counterfoil/shared/day"
)

type credentialCommands struct {
	Issue  credentialIssue  `cmd:"" help:"Issue a read-only API credential."`
	List   credentialList   `cmd:"" help:"List a firm's API credentials."`
	Revoke credentialRevoke `cmd:"" help:"Revoke an API credential."`
}

type credentialIssue struct {
	Firm        remoteFirm `embed:""`
	Name        string     `arg:"" help:"What it is for. It replaces any with this name and environment."`
	Environment string     `placeholder:"NAME" help:"Where it works. The server's own by default."`
	Days        int        `default:"90" help:"How long it lasts, up to 366."`
	Reason      string     `required:"" help:"Why. The firm and its auditors can read this."`
}

func (c *credentialIssue) Run(ctx context.Context) error {
	request := control.CredentialRequest{Reason: c.Reason, Name: c.Name, Environment: c.Environment, Days: c.Days}
	issued, err := post[control.Issued](ctx, c.Firm.Plane, c.Firm.path("credentials"), request)
	return show(c.Firm.Plane.Output, issued, err, "", func(i control.Issued) []string {
		return []string{i.String() + " works until " + day.Clock(i.ExpiresAt) + ". Its secret is not shown again:", i.Secret}
	})
}

func showCredentials(o output, credentials []auth.Credential, err error) error {
	return show(o, credentials, err, "ID\tNAME\tENVIRONMENT\tENDS", func(c auth.Credential) []string {
		return []string{c.ID.String(), c.Name, c.Environment, day.Clock(c.ExpiresAt)}
	})
}

type credentialList struct {
	Firm remoteFirm `embed:""`
}

func (c *credentialList) Run(ctx context.Context) error {
	credentials, err := get[auth.Credential](ctx, c.Firm.Plane, c.Firm.path("credentials"))
	return showCredentials(c.Firm.Plane.Output, credentials, err)
}

type credentialRevoke struct {
	Firm   remoteFirm `embed:""`
	ID     uuid.UUID  `arg:"" help:"The credential's id, from the list."`
	Reason string     `required:"" help:"Why. The firm and its auditors can read this."`
}

func (c *credentialRevoke) Run(ctx context.Context) error {
	revoked, err := post[auth.Credential](ctx, c.Firm.Plane,
		c.Firm.path("credentials/"+c.ID.String()+"/revoke"), control.Reason{Reason: c.Reason})
	return show(c.Firm.Plane.Output, revoked, err, "", func(c auth.Credential) []string {
		return []string{"Revoked " + c.String() + "."}
	})
}
