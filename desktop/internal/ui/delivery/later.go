package delivery

import (
	"context"

	"example.com/counterfoil/desktop/internal/intake"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/window"
)

// Add takes a later delivery into the intake that is open.
func Add(env screen.Env, paths ...string) {
	seal := func(preview *window.Dialog, _ intake.Handover, draft *intake.Draft) {
		preview.Finish(func(ctx context.Context) error {
			return env.Review.SealDelivery(ctx, draft, preview.Progress)
		}, func() {
			env.CloseDialogs()
			env.Reload(func() { env.Announce(draft.Delivery.Title() + " is sealed.") })
		})
	}
	flow := &Flow{Window: env.Window, Title: "Add a delivery", Read: env.Review.ReadDelivery, Seal: seal}
	flow.Start(paths...)
}
