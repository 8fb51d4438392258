package command

import (
	"context"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/upkeep/recovery"
	"example.com/counterfoil/shared/evidence"
)

type admitLoss struct {
	Firm       firmFlags `embed:""`
	Reason     string    `required:"" help:"What happened. It stays in the log for good, so name nobody."`
	Checkpoint []string  `placeholder:"FILE" help:"A checkpoint that a laptop or a pack holds, if the server has forgotten signing it."`
	Confirm    bool      `env:"-" help:"Write the loss to the log. Without this, only say what would be admitted."`
}

func (a *admitLoss) Run(ctx context.Context) error {
	admission := recovery.Admission{
		Reason: a.Reason, DryRun: !a.Confirm, Seen: make([]evidence.Checkpoint, len(a.Checkpoint)),
	}
	for i, path := range a.Checkpoint {
		note, err := readSmall(path)
		if err == nil {
			admission.Seen[i], err = evidence.ParseCheckpoint(note)
		}
		if err != nil {
			return fmt.Errorf("read %s: %w", path, err)
		}
	}
	return a.Firm.with(ctx, func(server *app.App, tenant uuid.UUID) error {
		admission.Tenant = tenant
		done, err := recovery.Admit(ctx, server.Writer, server.Copy, admission)
		if err != nil {
			return explainFailure(err)
		}
		printLoss(done.Loss)
		if !a.Confirm {
			fmt.Println("Nothing was written. An admission cannot be undone: " +
				"look for a pack that holds these first, then repeat with --confirm.")
			return nil
		}
		fmt.Printf("Admitted in entry %d. Every reviewer must now accept it: --accept-loss %[1]d\n", done.Seq)
		printKey(done.Key)
		return checkFirms(ctx, server, false, tenant)
	})
}

func printLoss(loss evidence.Loss) {
	if c := loss.Abandoned; c.Size > 0 {
		fmt.Printf("Lost: the checkpoint of %s entries, which the database's %s do not hold.\n",
			evidence.Number(c.Size), evidence.Number(loss.Seq))
	}
	for _, gap := range loss.Ranges {
		fmt.Printf("Lost: parts of entries %s to %s.\n", evidence.Number(gap.From), evidence.Number(gap.To))
	}
	for _, hash := range loss.Attachments {
		fmt.Printf("Lost: the attachment %s.\n", hash)
	}
}
