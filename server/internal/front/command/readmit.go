package command

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
)

type readmit struct {
	Firm  firmFlags `embed:""`
	Email string    `arg:"" optional:"" help:"The user. By default, everyone who has no password."`
}

func (r *readmit) Run(ctx context.Context) error {
	return r.Firm.with(ctx, func(server *app.App, tenant uuid.UUID) error {
		users, err := r.choose(ctx, server, tenant)
		for _, user := range users {
			link, err := server.Readmit(ctx, tenant, user.ID)
			if err != nil {
				return err
			}
			fmt.Printf("%s  %s\n", user.Email, cmp.Or(link, "(the running server will email the link)"))
		}
		if err != nil {
			return err
		}
		fmt.Printf("Links made: %d. Each sets a password and an authenticator, once, within 24 hours.\n", len(users))
		return server.Notary.Sign(ctx, tenant, nil)
	})
}

func (r *readmit) choose(ctx context.Context, server *app.App, tenant uuid.UUID) (users []*auth.Caller, err error) {
	err = server.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		stranded, err := auth.WithoutPassword(tx)
		for _, id := range stranded {
			user, err := auth.CallerFor(tx, id, auth.Client{})
			if err != nil {
				return err
			} else if r.Email == "" || strings.EqualFold(r.Email, user.Email) {
				users = append(users, user)
			}
		}
		return err
	})
	if err == nil && r.Email != "" && users == nil {
		err = fmt.Errorf("%s has no user with the email %q who lacks a password: for anyone else, use tenant recover",
			r.Firm.Slug, r.Email)
	}
	return users, err
}
