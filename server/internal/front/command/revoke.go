package command

import (
	"context"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/wholefile"
)

type keyRevoke struct {
	Firm   firmFlags    `embed:""`
	From   int64        `required:"" env:"-" placeholder:"ENTRY" help:"The first entry for which the key no longer vouches: the log's size when it was last known to be safe."`
	Key    evidence.Key `env:"-" placeholder:"KEY" help:"An earlier key to revoke. By default it is the present one, which is changed first."`
	Reason string       `help:"Why, for the firm's log. It can never be erased, so name no one."`
	Out    string       `env:"-" placeholder:"FILE" help:"Save the revocation here, as well as printing it."`
}

func (k *keyRevoke) Run(ctx context.Context) error {
	return k.Firm.with(ctx, func(server *app.App, id uuid.UUID) error {
		r, err := server.Notary.Revoke(ctx, id, k.Key, k.From, k.Reason)
		if err != nil {
			return err
		}
		fmt.Printf("%s\n\n%s\n", r, r.Note)
		fmt.Println("Back up the key folder now. Give each reviewer this revocation, by the route that the key took.")
		fmt.Println("If the log has witnesses, run `cosign`, and then have each replace the revoked key with the " +
			"one that `key show` prints.")
		if k.Out == "" {
			return nil
		}
		if err := wholefile.Write(k.Out, []byte(r.Note), wholefile.Create); err != nil {
			return fmt.Errorf("the key is revoked, but the revocation above was not saved: %w", err)
		}
		return nil
	})
}
