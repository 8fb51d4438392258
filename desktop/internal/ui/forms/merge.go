package forms

import (
	"context"
	"fmt"

	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// merge follows a refusal because someone else changed the record first. Their version
// comes from a sync, not from the refusal: like all else on screen, it must be verified.
func (e *edit) merge(from *window.Dialog, then func(record.Record)) {
	window.Run(from, func(ctx context.Context) ([]view.Version, error) {
		if err := e.Review.Sync(ctx, from.Progress); err != nil {
			return nil, err
		}
		latest, err := e.Review.View("")
		if err != nil {
			return nil, err
		}
		return latest.History(e.action.Kind(), e.base.Base().ID)
	}, func(history []view.Version, err error) {
		if err != nil {
			from.Fail(err)
			return
		}
		e.Reload(func() { e.resolveClash(from, history[len(history)-1], then) })
	})
}

// resolveClash shows what the other person changed, and asks about each field that both did.
func (e *edit) resolveClash(from *window.Dialog, theirs view.Version, then func(record.Record)) {
	kind := e.action.Kind()
	if _, err := kind.Choose(e.User, e.action.Verb, theirs.Record, e.Review.Replica.Now()); err != nil {
		from.Fail(fmt.Errorf("%s changed this while you had it open. %w", theirs.Who(), err))
		return
	}
	const warning = "%s changed this %s at %s, after you opened it. Nothing of yours has been saved yet."
	body := widget.Column(widget.Notice(view.Warn,
		fmt.Sprintf(warning, theirs.Who(), kind.Noun(), day.Clock(theirs.Parsed.At))))
	if changes := e.View.Diff(e.base, theirs.Record); len(changes) > 0 {
		body.Add(screen.ChangeTable("When you opened it", "Now", changes))
	}
	merged, clashes := e.on(theirs.Record), &clashes{Env: e.Env}
	for _, f := range kind.Fields() {
		if e.action.CanSet(f) {
			clashes.find(f.Label, versions{f.Of(e.base), f.Of(e.draft), f.Of(theirs.Record), f.Of(merged.draft)})
		}
	}
	for _, c := range clashes.all {
		body.Add(widget.Inset(3, 0, c.object))
	}
	e.Ask("Merge your changes", 720, body, "Save the merge", func(d *window.Dialog) {
		if err := clashes.settle(); err != nil {
			d.Fail(err)
			return
		}
		merged.saveThen(d, func(r record.Record) {
			from.Close()
			then(r)
		})
	})
}
