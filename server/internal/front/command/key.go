package command

import (
	"context"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/upkeep/witness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

type keyCommands struct {
	Show   tenantKey `cmd:"" help:"Print the key that signs a firm's log now."`
	Rotate keyRotate `cmd:"" help:"Have a firm's key endorse a new one, which signs from then on."`
	Revoke keyRevoke `cmd:"" help:"Revoke a stolen key, from a stated entry on."`
}

type keyRotate struct {
	Firm   firmFlags `embed:""`
	Reason string    `help:"Why, for the firm's log. It can never be erased, so name no one."`
}

func (k *keyRotate) Run(ctx context.Context) error {
	return k.Firm.with(ctx, func(server *app.App, id uuid.UUID) error {
		era, err := server.Notary.Rotate(ctx, id, k.Reason)
		if err != nil {
			return err
		}
		fmt.Printf("In entry %s the old key endorses this one.\n", evidence.Number(era.After))
		printKey(era.Key)
		fmt.Println("Back up the key folder now. Reviewers need do nothing.")
		fmt.Println("If the log has witnesses, run `cosign`, and only then give each the new key.")
		return nil
	})
}

type cosign struct {
	Firm firmFlags `embed:""`
}

func (c *cosign) Run(ctx context.Context) error {
	if len(c.Firm.Witnesses) == 0 {
		return errors.New("there is no witness to ask: name one with --witnesses URL=KEY")
	}
	return c.Firm.with(ctx, func(server *app.App, id uuid.UUID) error {
		outcomes, err := server.Witnesses().Cosign(ctx, id)
		var forked error
		for _, o := range outcomes {
			switch {
			case o.LacksKey:
				fmt.Println(o.Witnessed, "It knows the log only by a retired key: "+
					"its operator can now replace that with the one that `key show` prints.")
			case o.Err == nil:
				fmt.Println(o.Witnessed)
			case errors.Is(o.Err, witness.ErrForked):
				forked = errors.Join(forked, refusal.New(refusal.LogIntegrity, "%s refused: %v", o.Name, o.Err))
			default:
				err = errors.Join(err, fmt.Errorf("%s did not cosign: %w", o.Name, o.Err))
			}
		}
		return errors.Join(forked, err)
	})
}
