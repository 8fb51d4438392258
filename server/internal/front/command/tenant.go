package command

import (
	"context"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/notary"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

type tenant struct {
	Create  tenantCreate  `cmd:"" help:"Add a firm, and invite its first admin."`
	Key     tenantKey     `cmd:"" help:"Print a firm's verifier key and its fingerprint."`
	Recover tenantRecover `cmd:"" help:"Send a new link to a user whom no admin can help."`

	List       tenantList         `cmd:"" help:"List every firm's state and integrity."`
	Check      tenantCheck        `cmd:"" help:"Run the onboarding checklist."`
	Suspend    tenantMove         `cmd:"" help:"Stop a firm's writes. Its evidence stays in reach."`
	Reinstate  tenantMove         `cmd:"" help:"End a suspension."`
	Terminate  tenantMove         `cmd:"" help:"End a firm's service, for good."`
	Gates      tenantGates        `cmd:"" help:"Change a firm's capabilities or jurisdictions."`
	Credential credentialCommands `cmd:"" help:"Manage a firm's read-only API credentials."`
	Exports    tenantExports      `cmd:"" help:"List the records of a firm's exports, newest first."`
}

type tenantCreate struct {
	app.Config `embed:""`
	Slug       string `arg:"" help:"The short name that the firm's users sign in with."`
	Name       string `required:"" help:"The firm's legal name."`
	FRN        string `required:"" name:"frn" help:"Its firm reference number."`
	AdminName  string `required:"" help:"The first admin's name."`
	AdminEmail string `required:"" help:"Their email address."`
}

func (t *tenantCreate) Run(ctx context.Context) error {
	server, err := app.Open(ctx, t.Config)
	if err != nil {
		return err
	}
	defer server.Close()
	key, link, err := server.CreateTenant(ctx, t.Slug, record.NewFirm(t.Name, t.FRN),
		&record.Profile{Name: t.AdminName, Email: t.AdminEmail})
	if err != nil {
		return err
	}
	fmt.Printf("Created %s.\n", t.Slug)
	printKey(key)
	printLink(link)
	return server.Plane().NoteConsole(ctx, "create-tenant", t.Slug, key.Fingerprint())
}

func printKey(key evidence.Key) {
	fmt.Printf("Key:          %s\nFingerprint:  %s\n", key, key.Fingerprint())
}

func printLink(link string) {
	if link == "" {
		fmt.Println("The running server will email the link.")
	} else {
		fmt.Printf("Pass on this link, which works once within 24 hours:\n%s\n", link)
	}
}

// firmFlags are those of a command about a firm that exists.
type firmFlags struct {
	app.Config `embed:""`
	Slug       string `arg:"" help:"The firm."`
}

func (f *firmFlags) with(ctx context.Context, do func(*app.App, uuid.UUID) error) error {
	server, err := app.Open(ctx, f.Config)
	if err != nil {
		return err
	}
	defer server.Close()
	id, err := server.Store.TenantBySlug(ctx, f.Slug)
	if err != nil {
		return err
	} else if id == uuid.Nil {
		return fmt.Errorf("there is no firm with the slug %q", f.Slug)
	}
	return do(server, id)
}

// withFirms is like [firmFlags.with], but an empty slug means every firm.
func withFirms(ctx context.Context, config app.Config, slug string, do func(*app.App, ...uuid.UUID) error) error {
	if slug != "" {
		one := firmFlags{Config: config, Slug: slug}
		return one.with(ctx, func(server *app.App, id uuid.UUID) error { return do(server, id) })
	}
	server, err := app.Open(ctx, config)
	if err != nil {
		return err
	}
	defer server.Close()
	tenants, err := server.Store.AllTenants(ctx)
	if err != nil {
		return err
	}
	return do(server, tenants...)
}

type tenantKey struct {
	Firm firmFlags `embed:""`
}

func (t *tenantKey) Run(ctx context.Context) error {
	return t.Firm.with(ctx, func(server *app.App, id uuid.UUID) error {
		return server.Notary.Sign(ctx, id, func(signed notary.Signed) error {
			printKey(signed.Key)
			return nil
		})
	})
}

type tenantRecover struct {
	Firm   firmFlags `embed:""`
	Email  string    `arg:"" help:"The user."`
	Lost   string    `required:"" enum:"invitation,password,authenticator" help:"What they have lost: invitation, password or authenticator."`
	Reason string    `help:"Why, for the firm's log. An authenticator's reset needs one."`
}

func (t *tenantRecover) Run(ctx context.Context) error {
	return t.Firm.with(ctx, func(server *app.App, id uuid.UUID) error {
		user, _, err := server.Guard.Find(ctx, id, t.Email, auth.Client{})
		if err != nil {
			return err
		} else if user == nil {
			return fmt.Errorf("%s has no user with the email %q", t.Firm.Slug, t.Email)
		}
		verb := map[string]string{
			"invitation": record.Reinvite, "password": record.ResetPassword, "authenticator": record.ResetTOTP,
		}[t.Lost]
		result, err := server.Write(ctx, auth.SystemCaller(id), write.Request{
			Kind: record.Users, ID: user.ID, Verb: verb,
			Patch: record.Users.Action(verb).Patch(user.User, user.User, record.Facts{Reason: t.Reason}),
		})
		if err != nil {
			return err
		}
		printLink(result.Link)
		return server.Plane().NoteConsole(ctx, "recover-"+t.Lost, t.Firm.Slug, "User "+user.ID.String())
	})
}
