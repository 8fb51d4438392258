package assurance

import (
	"context"
	"fmt"
	"strings"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/sync/replica"
)

func (e Evidence) saveCheckpoint() {
	name := fmt.Sprintf("%d.checkpoint", e.Review.Replica.State().Size())
	e.SaveWith("Save the checkpoint", name, nil,
		func(ctx context.Context, path string, _ replica.Progress) (papers.Export, error) {
			return e.Review.SaveCheckpoint(ctx, path)
		})
}

func (e Evidence) addPack() {
	fields := screen.NewPackFields(e.Window, "A later pack of the same firm")
	e.Ask("Add a later pack", 600, fields.Object, "Verify and add", func(d *window.Dialog) {
		open := fields.Opener()
		d.Run(func(ctx context.Context) error {
			p, err := open(ctx)
			if err != nil {
				return err
			}
			defer p.Close()
			return e.Review.AddPack(ctx, p, d.Progress)
		}, func(err error) {
			e.Reload(nil) // Even a failure may have changed the replica's status, or added some entries.
			if err != nil {
				d.Fail(err)
			} else {
				d.Close()
			}
		})
	})
}

func (e Evidence) savePack() {
	passphrase, recipient := screen.AskTwice("A passphrase", "The passphrase again", ""), widget.NewEntry("", "age1…")
	options := widget.Column(widget.Muted("A pack holds the whole log and its attachments, whatever date is in view. "+
		"To encrypt it for transport, give either of these."),
		passphrase.Object, widget.Field("Or the recipient's age public key", recipient))
	name := fmt.Sprintf("%s %d.zip", e.View.Firm().LegalName, e.Review.Replica.State().Size())
	e.Save(screen.File{Title: "Save a pack", Name: name, Options: options, Prepare: func() (screen.Saver, error) {
		typed, err := passphrase.Text()
		encryption := review.Encryption{Passphrase: typed, Recipients: strings.Fields(recipient.Text)}
		return e.Verified(func(ctx context.Context, v *review.Verified, path string) (papers.Export, error) {
			return v.SavePack(ctx, path, encryption)
		}), err
	}})
}
