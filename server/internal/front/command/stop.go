package command

import (
	"context"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/upkeep/recovery"
)

type stopWrites struct {
	app.Config `embed:""`
	Slug       string `arg:"" optional:"" help:"The firm. Every firm, by default."`
}

func (s *stopWrites) Run(ctx context.Context) error {
	return withFirms(ctx, s.Config, s.Slug, func(server *app.App, tenants ...uuid.UUID) error {
		for _, tenant := range tenants {
			if err := server.Store.StopWrites(ctx, tenant); err != nil {
				return err
			}
		}
		fmt.Printf("Firms whose writes are now stopped: %d. Each needs: counterfoil-server resume-writes FIRM\n",
			len(tenants))
		return server.Plane().NoteConsole(ctx, "stop-writes", s.Slug, "")
	})
}

type resumeWrites struct {
	Firm   firmFlags `embed:""`
	Forged bool      `env:"-" help:"Disregard the checkpoints that stopped the firm, because its key has leaked. Then rotate the key."`
}

func (r *resumeWrites) Run(ctx context.Context) error {
	return r.Firm.with(ctx, func(server *app.App, tenant uuid.UUID) error {
		if err := recovery.Resume(ctx, server.Store, server.Copy, tenant, r.Forged); err != nil {
			return err
		}
		fmt.Printf("%s takes writes again. Everyone must sign in again.\n", r.Firm.Slug)
		var detail string
		if r.Forged {
			detail = "The checkpoints that stopped it were disregarded."
		}
		if err := server.Plane().NoteConsole(ctx, "resume-writes", r.Firm.Slug, detail); err != nil {
			return err
		}
		return checkFirms(ctx, server, false, tenant)
	})
}
