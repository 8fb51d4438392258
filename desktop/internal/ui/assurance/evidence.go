// Package assurance is the screens about the log itself: its entries, what has been
// verified of it, and how it compares with another copy.
package assurance

import (
	"context"
	"strings"

	"example.com/counterfoil/desktop/internal/assurance"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// Evidence is the screen that says what has been verified and what that is worth, and offers it to others.
// It is the one screen that is drawn when the records cannot be read.
type Evidence struct {
	screen.Env
	// FreshSync makes another replica from the same server.
	FreshSync func()
}

// Draw implements [screen.Screen].
func (e Evidence) Draw(keys *screen.Keys) widget.Object {
	state := e.Review.Replica.State()
	column := widget.Spaced(e.verdicts(state)...)
	tools := []widget.Object{widget.NewButton("Back up my papers…", func() { workpapers.BackUp(e.Env) })}
	if e.Connection.HasServer || state.Status == replica.Damaged {
		tools = append(tools, widget.NewButton("Fresh sync beside it…", e.FreshSync))
	}
	if e.View != nil && state.Size() > 0 {
		keys.Export = e.savePack
		if !state.Own {
			tools = append(tools, widget.NewButton("Add a later pack…", e.addPack))
		}
		tools = append(tools, widget.NewButton("Verify again", e.verifyAgain),
			widget.NewButton("Save the checkpoint…", e.saveCheckpoint), widget.Primary("Save a pack…", e.savePack))
		column.Add(e.panels(state))
	}
	return widget.Page(widget.Toolbar(screen.EvidencePage, nil, tools...), widget.Scroll(column))
}

// panels leaves out, for an intake, what only a firm's server has.
func (e Evidence) panels(state replica.State) widget.Object {
	timestamps := widget.Titled("Timestamps", e.timestamps(state))
	if state.Key.IsIntake() {
		return widget.Panes([]float32{1.5, 1}, widget.Titled("What is sealed", e.verified(state)), widget.Spaced(timestamps))
	}
	return widget.Panes([]float32{1.5, 1}, widget.Titled("What is verified", e.verified(state)),
		widget.Spaced(timestamps, widget.Titled("Witnesses", e.witnesses(state)),
			widget.Titled("Erasures", e.erasures(state))))
}

func (e Evidence) verdicts(state replica.State) (notices []widget.Object) {
	add := func(tone view.Tone, text string, buttons ...widget.Object) {
		notices = append(notices, widget.Notice(tone, text, buttons...))
	}
	switch verdict := record.Label(state.Status) + ". " + state.Detail + "\n" + state.Status.Advice(); {
	case state.Loss != nil:
		add(view.Bad, verdict, widget.NewButton("Accept the loss…", func() { e.acceptLoss(state) }))
	case state.Status == replica.Diverged:
		add(view.Bad, verdict, widget.NewButton("Compare", func() { e.Visit(screen.ComparePage) }))
	case state.Status != replica.Verified:
		add(view.ToneOf(state.Status), verdict)
	case e.Unreadable != nil:
		add(view.Bad, e.Unreadable.Error())
	case state.Key.IsIntake():
		add(view.Good, "Intact? "+assurance.Of(state, e.Review.Replica.Now()).Intact().Text)
	case state.Size() > 0:
		add(view.Good, "Intact? Verified. Every entry here matches a checkpoint that the firm's key signed. "+
			"That does not show that what the firm recorded was true, or that it recorded everything.")
	}
	if state.Size() > 0 && state.Status != replica.Damaged {
		for _, answer := range assurance.Of(state, e.Review.Replica.Now()).Answers()[1:] {
			add(answer.Tone, answer.Question+" "+answer.Text)
		}
	}
	// If the firm has ended the user's access, the notice of the lock has already said so.
	if err := e.Connection.Failure(); err != nil && (e.Unreadable == nil || state.Settings.Account.Ended == "") {
		add(view.Warn, "The last sync failed. "+e.Explain(err))
	}
	for _, warning := range state.Warnings() {
		add(view.Warn, warning)
	}
	return notices
}

func (e Evidence) verified(state replica.State) widget.Object {
	key := state.Log.Keys.Current()
	column := widget.Column(widget.Fact("Entries", widget.Number(state.Size())),
		widget.Fact("Through", day.Clock(state.Log.Through)), widget.Fact("Brought here", day.Clock(state.SyncedAt)),
		widget.Fact("Key's fingerprint", key.Fingerprint()), widget.Pair("Key", widget.Mono(key.String())))
	if key != state.Key {
		column.Add(widget.Fact("Endorsed from", state.Key.Fingerprint()))
	}
	column.Add(widget.Pair("Signed checkpoint", widget.Mono(strings.TrimSpace(string(state.Checkpoint.Note)))))
	if state.Theirs.Note != nil {
		column.Add(widget.Pair("The server's", widget.Mono(strings.TrimSpace(string(state.Theirs.Note)))))
	}
	column.Add(widget.Pair("Folder", widget.Mono(e.Review.Dir())))
	if !key.IsIntake() {
		column.Add(widget.Buttons(widget.NewButton("Add a key's revocation…", e.addRevocation)))
	}
	return column
}

func (e Evidence) witnesses(state replica.State) widget.Object {
	column := widget.Column(widget.Muted("A witness is an outside party that cosigns the log as it grows. Name one " +
		"that you trust, and you need not take the firm's word for what came before your first sync."))
	for _, witnessed := range state.Witnessed {
		column.Add(widget.Toned(witnessed.String(), view.Good))
	}
	column.Add(widget.Buttons(widget.NewButton("Name a witness…", e.nameWitness)))
	return column
}

func (e Evidence) nameWitness() {
	key := widget.NewEntry("", "name+hash+key")
	body := widget.Field("Its key", key, "Get it from the witness, not from the firm.")
	e.Ask("Name a witness", 620, body, "Add", func(d *window.Dialog) {
		typed := key.Text
		add := func(ctx context.Context) error { return e.Review.Replica.AddWitness(ctx, typed) }
		d.Finish(add, func() { e.Reload(e.Sync) })
	})
}

func (e Evidence) erasures(state replica.State) widget.Object {
	about := widget.Muted("The firm can erase a person's details, and records past their retention period, " +
		"only by an entry that says so. Anything else that goes missing is reported as withheld.")
	hold := widget.NewCheck("Hold: ask me before applying an erasure", state.Settings.Hold, e.setHold)
	read := func(context.Context) ([]replica.Erasure, error) { return e.Review.Replica.Erasures() }
	return widget.Column(about, hold, screen.Later(e.Env, read, func(pending []replica.Erasure) widget.Object {
		if len(pending) == 0 {
			return widget.Muted("No erasure is waiting for you.")
		}
		column := widget.Column()
		for _, erasure := range pending {
			text := view.Describe(erasure.Event.Action) + ", " + day.Of(erasure.Event.At).Long() + ", entry "
			apply := widget.NewButton("Apply…", func() { e.applyErasure(erasure) })
			column.Add(widget.WithButtons(e.EntryLink(text, erasure.Event.Seq), apply))
		}
		return column
	}))
}

func (e Evidence) setHold(on bool) {
	e.Background(func(ctx context.Context) error {
		return e.Review.Replica.Configure(ctx, func(settings *replica.Settings) { settings.Hold = on })
	}, func(err error) {
		if err != nil {
			e.Tell("The setting was not saved", e.Explain(err))
		}
		e.Redraw(screen.EvidencePage)
	})
}

func (e Evidence) applyErasure(erasure replica.Erasure) {
	effect := "This deletes " + widget.Count(erasure.Parts, "part") +
		" of earlier entries from your copy, for good. The chain will still verify."
	e.Confirm("Apply the erasure", effect, "Erase", func(d *window.Dialog) {
		apply := func(ctx context.Context) error { return e.Review.ApplyErasures(ctx, erasure.Event.Seq) }
		d.Finish(apply, func() { e.Reload(nil) })
	})
}

func (e Evidence) acceptLoss(state replica.State) {
	screen.OfferLoss(e.Window, state.Detail, func(d *window.Dialog) {
		d.Finish(func(ctx context.Context) error { return e.Review.AcceptLoss(ctx, *state.Loss) }, e.Sync)
	})
}

func (e Evidence) verifyAgain() {
	d := e.Dialog("Verifying", 460,
		widget.Muted("Hashing every entry, index and attachment again, from the pinned key."))
	d.Buttons[0].SetText("Cancel")
	d.Finish(func(ctx context.Context) error { return e.Review.VerifyAgain(ctx, d.Progress) }, func() {
		e.Announce("All " + widget.Number(e.Review.Replica.State().Size()) + " entries verified again.")
	})
}
