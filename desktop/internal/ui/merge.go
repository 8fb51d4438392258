package ui

import (
	"context"
	"fmt"

	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// merge follows a 412. The other version comes from a sync, not from the refusal:
// like all else on screen, it must be verified first.
func (s *session) merge(from *modal, e *edit, then func(record.Record)) {
	var theirs view.Version
	from.run(func(ctx context.Context, progress replica.Progress) error {
		if err := s.ws.Sync(ctx, progress); err != nil {
			return err
		}
		latest, err := s.ws.View("")
		if err != nil {
			return err
		}
		history, err := latest.History(e.action.Kind(), e.base.Base().ID)
		if err == nil {
			theirs = history[len(history)-1]
		}
		return err
	}, func(err error) {
		if err != nil {
			from.fail(err)
			return
		}
		s.synced(nil, func() {
			actor, _ := s.writer()
			if _, err := e.action.Kind().Choose(actor, e.action.Verb, theirs.Record, s.ws.Replica.Now()); err != nil {
				from.fail(fmt.Errorf("%s changed this while you had it open. %w", theirs.Who, err))
			} else {
				s.resolveClash(from, e, theirs, then)
			}
		})
	})
}

// resolveClash shows what the other person changed, and asks about each field that both did.
func (s *session) resolveClash(from *modal, e *edit, theirs view.Version, then func(record.Record)) {
	body := look.Column(look.Notice(view.Warn, fmt.Sprintf("%s changed this %s at %s, after you opened it. Nothing of yours has been saved yet.",
		theirs.Who, e.action.Kind().Noun(), day.Clock(theirs.Parsed.At))))
	if changes := s.view.Diff(e.base, theirs.Record); len(changes) > 0 {
		body.Add(changeTable("When you opened it", "Now", changes))
	}
	merged := newEdit(e.action, theirs.Record)
	merged.facts, merged.key = e.facts, e.key
	for _, f := range e.action.Kind().Fields() {
		base, mine, other, kept := f.Of(e.base), f.Of(e.draft), f.Of(theirs.Record), f.Of(merged.draft)
		if mine.Equal(base) {
			continue
		}
		if kept.Take(mine); other.Equal(base) || other.Equal(mine) {
			continue
		}
		const useMine, useTheirs = "Use mine", "Keep theirs"
		choice := &widget.RadioGroup{Options: []string{useMine, useTheirs}, Selected: useMine, Required: true, Horizontal: true, OnChanged: func(chosen string) {
			kept.Take(map[string]record.Value{useMine: mine, useTheirs: other}[chosen])
		}}
		body.Add(look.Inset(3, 0, look.Titled("You both changed: "+f.Label,
			look.Column(look.Fact("Yours", orDash(mine.Show(s.view.Name))), look.Fact("Theirs", orDash(other.Show(s.view.Name))), choice))))
	}
	s.ask("Merge your changes", 720, body, "Save the merge", func(m *modal) {
		s.send(m, merged, func(r record.Record) {
			if from.close(); then != nil {
				then(r)
			}
		})
	})
}
