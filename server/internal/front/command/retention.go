package command

import (
	"context"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/upkeep/retention"
	"example.com/counterfoil/shared/evidence"
)

type retain struct {
	app.Config `embed:""`
	Slug       string `arg:"" optional:"" help:"One firm. All of them, if left out."`
	DryRun     bool   `env:"-" help:"List what is due, and delete nothing."`
}

func (r *retain) Run(ctx context.Context) error {
	return withFirms(ctx, r.Config, r.Slug, func(server *app.App, tenants ...uuid.UUID) (err error) {
		for _, id := range tenants {
			err = errors.Join(err, r.apply(ctx, server, id))
		}
		return err
	})
}

func (r *retain) apply(ctx context.Context, server *app.App, id uuid.UUID) error {
	var slug string
	err := server.Store.Run(ctx, store.Firm(id), func(tx *store.Tx) error {
		return tx.QueryRow(`SELECT slug FROM tenants`).Scan(&slug)
	})
	if err != nil {
		return err
	}
	do := sweep
	if r.DryRun {
		do = listDue
	}
	if err := do(ctx, server, id, slug); err != nil {
		return fmt.Errorf("%s: %w", slug, err)
	}
	return nil
}

func sweep(ctx context.Context, server *app.App, id uuid.UUID, slug string) error {
	done, err := server.Retention().Sweep(ctx, id)
	if done.Purged {
		fmt.Printf("%s: deleted, with all that it held.\n", slug)
		return err
	}
	fmt.Printf("%s: deleted records: %d, old parts of the log: %d, files: %d.\n", slug, done.Records, done.Parts, done.Files)
	if done.Held {
		fmt.Println("  A legal hold stopped the sweep.")
	}
	return err
}

func listDue(ctx context.Context, server *app.App, id uuid.UUID, slug string) error {
	plan, err := server.Retention().Plan(ctx, id)
	if err != nil {
		return err
	}
	fmt.Printf("%s: %s\n", slug, summary(plan))
	for _, group := range plan.Groups {
		for _, due := range group.Due {
			fmt.Printf("  due   %s %s\n", group.Kind.Name, due)
		}
		for _, kept := range group.Kept {
			fmt.Printf("  kept  %s %s, while %s %s names it\n", group.Kind.Name, kept.To, kept.Kind.Name, kept.From)
		}
	}
	return nil
}

func summary(plan retention.Plan) string {
	var records int
	for _, group := range plan.Groups {
		records += len(group.Due)
	}
	text := fmt.Sprintf("due for deletion are records: %d, old parts of the log: %d.", records, plan.Parts())
	if plan.Purge {
		text = "the whole firm is due for deletion."
	}
	if plan.Held {
		text += " A legal hold stops all of it."
	}
	return text
}

type holdCommands struct {
	Set  holdSet  `cmd:"" help:"Stop all deletion and erasure for a firm."`
	Lift holdLift `cmd:"" help:"Let a firm's deletion and erasure go on."`
}

type holdFlags struct {
	Firm   firmFlags `embed:""`
	Reason string    `required:"" help:"Why, for the firm's log. It can never be erased, so name no one."`
}

func (h *holdFlags) change(
	ctx context.Context, do func(retention.Sweeper, context.Context, uuid.UUID, string) (int64, error), now string,
) error {
	return h.Firm.with(ctx, func(server *app.App, id uuid.UUID) error {
		seq, err := do(server.Retention(), ctx, id, h.Reason)
		if err == nil {
			fmt.Printf("%s is %s, from entry %s of its log.\n", h.Firm.Slug, now, evidence.Number(seq))
		}
		return err
	})
}

type holdSet struct {
	Hold holdFlags `embed:""`
}

func (h *holdSet) Run(ctx context.Context) error {
	return h.Hold.change(ctx, retention.Sweeper.SetHold, "under a legal hold")
}

type holdLift struct {
	Hold holdFlags `embed:""`
}

func (h *holdLift) Run(ctx context.Context) error {
	return h.Hold.change(ctx, retention.Sweeper.LiftHold, "no longer held")
}
