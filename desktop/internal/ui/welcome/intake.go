package welcome

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"example.com/counterfoil/desktop/internal/intake"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/delivery"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/sync/vault"
)

// StartIntake begins a review from a firm's files, with any that are given.
func (s Screen) StartIntake(paths ...string) {
	flow := &delivery.Flow{
		Window: s.Window, Title: "Start from a firm's files", First: true, Read: review.ReadFirstDelivery, Seal: s.sealFirst,
	}
	flow.Start(paths...)
}

func (s Screen) sealFirst(_ *window.Dialog, h intake.Handover, draft *intake.Draft) {
	folder := s.NewPathField(filepath.Join(window.Home(), "Counterfoil"), cmp.Or(h.FirmName, "review"))
	secret := screen.AskTwice("A passphrase to lock it", "The passphrase again",
		fmt.Sprintf("At least %d characters. Nobody can recover it, and it guards the key that you seal with.",
			vault.MinPassphrase))
	body := widget.Column(widget.Field("Keep the review in", folder.Object), secret.Object)
	s.Ask("Seal the delivery", 600, body, "Seal", func(d *window.Dialog) {
		dir := folder.Path()
		passphrase, mismatch := secret.Text()
		if mismatch != nil {
			d.Fail(mismatch)
			return
		}
		window.Finish(d, func(ctx context.Context) (*review.Review, error) {
			return review.StartIntake(ctx, dir, passphrase, draft, d.Progress)
		}, s.open)
	})
}
