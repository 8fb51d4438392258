package assurance

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/sync/pack"
)

func (e Evidence) saveCheckpoint() {
	checkpoint := e.Workspace.Replica.State().Checkpoint
	name := fmt.Sprintf("%d.checkpoint", checkpoint.Size)
	e.SaveBytes("Save the checkpoint", name, func(context.Context) ([]byte, error) { return checkpoint.Note, nil })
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
			return e.Workspace.AddPack(ctx, p, d.Progress)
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
	name := fmt.Sprintf("%s %d.zip", e.View.Firm().LegalName, e.Workspace.Replica.State().Size())
	prepare := func(document.Format) (screen.Writer, error) {
		typed, err := passphrase.Text()
		recipients := strings.Fields(recipient.Text)
		return func(ctx context.Context, w io.Writer) error { return e.writePack(ctx, w, typed, recipients) }, err
	}
	e.Save(screen.File{Title: "Save a pack", Name: name, Options: options, Prepare: prepare})
}

func (e Evidence) writePack(ctx context.Context, w io.Writer, passphrase string, recipients []string) error {
	if err := e.AwaitCheck(ctx); err != nil {
		return err
	}
	if passphrase == "" && len(recipients) == 0 {
		return e.Workspace.Replica.WritePack(ctx, w)
	}
	sealed, err := pack.Encrypt(w, passphrase, recipients)
	if err != nil {
		return err
	}
	return errors.Join(e.Workspace.Replica.WritePack(ctx, sealed), sealed.Close())
}
