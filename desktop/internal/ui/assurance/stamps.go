package assurance

import (
	"context"
	"errors"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/sync/replica"
)

func (e Evidence) timestamps(state replica.State) widget.Object {
	column := widget.Column(widget.Muted("An outside authority's timestamp shows that the entries before it already " +
		"existed. Only those under a root that you trust count."))
	for _, root := range state.Settings.TSARoots {
		column.Add(widget.Hint("You trust " + root.String()))
	}
	buttons := []widget.Object{widget.NewButton("Trust an authority…", e.trustAuthority)}
	if state.Own {
		buttons = append(buttons, widget.NewButton("Stamp the intake…", e.stampIntake))
	}
	column.Add(widget.Buttons(buttons...))
	return column
}

func (e Evidence) trustAuthority() {
	file := e.PathField(window.File)
	body := widget.Field("Its certificates", file.Object,
		"A PEM file of the roots of all the authorities that you trust. Get them from the authorities, not from the firm.")
	e.Ask("Trust a timestamp authority", 620, body, "Trust", func(d *window.Dialog) {
		path := file.Path()
		d.Finish(func(ctx context.Context) error {
			roots, err := review.ReadTSARoots(path)
			if err != nil {
				return err
			}
			return e.Review.Replica.TrustTSARoots(ctx, roots)
		}, func() { e.Reload(nil) })
	})
}

func (e Evidence) stampIntake() {
	urls := widget.NewEntry("", "https://…")
	body := widget.Field("The authority's address", urls, "It is sent one hash, and nothing else.")
	e.Ask("Stamp the intake", 620, body, "Stamp", func(d *window.Dialog) {
		typed := urls.Text
		d.Finish(func(ctx context.Context) error {
			authorities, err := review.ParseAuthorities(typed)
			if err == nil {
				_, err = e.Review.StampIntake(ctx, authorities, d.Progress)
			}
			return err
		}, func() { e.Reload(func() { e.Announce("The intake is stamped.") }) })
	})
}

func (e Evidence) addRevocation() {
	file := e.PathField(window.File)
	body := widget.Field("The revocation", file.Object,
		"If its key is stolen, the firm gives you this file. Get it by the same route as you did the key.")
	e.Ask("Add a key's revocation", 620, body, "Add", func(d *window.Dialog) {
		path := file.Path()
		d.Finish(func(ctx context.Context) error {
			revocation, err := review.ReadRevocation(path)
			if err == nil {
				err = e.Review.Replica.AddRevocation(ctx, revocation)
			}
			if _, judged := errors.AsType[*replica.StatusError](err); judged {
				return nil // The page gives the new status.
			}
			return err
		}, func() { e.Reload(e.Sync) })
	})
}
