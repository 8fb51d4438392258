package ui

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
)

// drawEvidence says what has been verified and what that is worth, and offers it to others.
func (s *session) drawEvidence() fyne.CanvasObject {
	state := s.ws.Replica.State()
	column := look.Spaced(s.verdicts(state)...)
	tools := []fyne.CanvasObject{look.NewButton("Back up my papers…", s.backUp)}
	if s.ws.HasServer() || state.Status == replica.Damaged {
		tools = append(tools, look.NewButton("Fresh sync beside it…", func() { s.another().connect(s.ws) }))
	}
	if s.view != nil && state.Size() > 0 {
		s.page.keys = commands{export: s.savePack}
		tools = append(tools, look.NewButton("Add a later pack…", s.addPack), look.NewButton("Verify again", s.verifyAgain),
			look.NewButton("Save the checkpoint…", func() {
				s.saveBytes("Save the checkpoint", fmt.Sprintf("%d.checkpoint", state.Size()), func(context.Context) ([]byte, error) { return state.Checkpoint.Note, nil })
			}), look.Primary("Save a pack…", s.savePack))
		column.Add(look.Panes([]float32{1.5, 1}, look.Titled("What is verified", s.verified(state)), look.Spaced(look.Titled("Witnesses", s.witnesses(state)), look.Titled("Erasures", s.erasures(state)))))
	}
	return container.NewBorder(toolbar(evidencePage, nil, tools...), nil, nil, nil, look.Scroll(column))
}

func (s *session) verdicts(state replica.State) (notices []fyne.CanvasObject) {
	add := func(tone view.Tone, text string, buttons ...fyne.CanvasObject) {
		notices = append(notices, look.Notice(tone, text, buttons...))
	}
	switch verdict := record.Label(state.Status) + ". " + state.Detail + "\n" + state.Status.Advice(); {
	case state.Loss != nil:
		add(view.Bad, verdict, look.NewButton("Accept the loss…", func() { s.acceptLoss(state) }))
	case state.Status == replica.Diverged:
		add(view.Bad, verdict, look.NewButton("Compare", func() { s.visit(comparePage) }))
	case state.Status != replica.Verified:
		add(view.ToneOf(state.Status), verdict)
	case s.shut != nil:
		add(view.Bad, s.shut.Error())
	case state.Size() > 0:
		add(view.Good, "Verified. Every entry here matches a checkpoint that the firm's key signed, and the firm cannot now change one without this copy showing it. "+
			"That does not show that what the firm recorded was true, or that it recorded everything.")
	}
	if err := s.link.trouble(); err != nil && (s.shut == nil || state.Settings.Account.Ended == "") {
		add(view.Warn, "The last sync failed. "+s.explain(err))
	}
	for _, warning := range state.Warnings() {
		add(view.Warn, warning)
	}
	return notices
}

func (s *session) verified(state replica.State) fyne.CanvasObject {
	key := state.Log.Keys.Current()
	column := look.Column(look.Fact("Entries", count(state.Size(), "")), look.Fact("Through", day.Clock(state.Log.Through)),
		look.Fact("Brought here", day.Clock(state.SyncedAt)), look.Fact("Key's fingerprint", key.Fingerprint()), look.Pair("Key", look.Mono(key.String())))
	if key != state.Key {
		column.Add(look.Fact("Endorsed from", state.Key.Fingerprint()))
	}
	column.Add(look.Pair("Signed checkpoint", look.Mono(strings.TrimSpace(string(state.Checkpoint.Note)))))
	if state.Theirs.Note != nil {
		column.Add(look.Pair("The server's", look.Mono(strings.TrimSpace(string(state.Theirs.Note)))))
	}
	column.Add(look.Pair("Folder", look.Mono(s.ws.Dir())))
	return column
}

func (s *session) witnesses(state replica.State) fyne.CanvasObject {
	column := look.Column(look.Muted("A witness is an outside party that cosigns the log as it grows. Name one that you trust, and you need not take the firm's word for what came before your first sync."))
	for _, witnessed := range state.Witnessed {
		column.Add(look.Toned(witnessed.String(), view.Good))
	}
	column.Add(buttons(look.NewButton("Name a witness…", func() {
		key := look.NewEntry("", "name+hash+key")
		s.ask("Name a witness", 620, labelled("Its key", key, "Get it from the witness, not from the firm."), "Add", func(m *modal) {
			typed := key.Text
			m.finish(func(ctx context.Context, _ replica.Progress) error { return s.ws.Replica.AddWitness(ctx, typed) }, func() {
				s.reload(func() { s.sync(false) })
			})
		})
	})))
	return column
}

func (s *session) erasures(state replica.State) fyne.CanvasObject {
	hold := look.NewCheck("Hold: ask me before applying an erasure", state.Settings.Hold, func(on bool) {
		s.background(func(ctx context.Context) error {
			return s.ws.Replica.Configure(ctx, func(settings *replica.Settings) { settings.Hold = on })
		}, func(err error) {
			if err != nil {
				s.tell("The setting was not saved", s.explain(err))
			}
			s.refresh()
		})
	})
	return look.Column(look.Muted("The firm can erase a person's details, and records past their retention period, only by an entry that says so. "+
		"Anything else that goes missing is reported as withheld."), hold,
		later(s.Window, func(context.Context) ([]replica.Erasure, error) { return s.ws.Replica.Erasures() }, func(pending []replica.Erasure) fyne.CanvasObject {
			column := look.Column()
			for _, erasure := range pending {
				apply := look.NewButton("Apply…", func() {
					s.confirm("Apply the erasure", "This deletes "+count(erasure.Parts, "part")+" of earlier entries from your copy, for good. The chain will still verify.", "Erase", func(m *modal) {
						m.finish(func(ctx context.Context, _ replica.Progress) error {
							return s.ws.Replica.ApplyErasures(ctx, erasure.Event.Seq)
						}, func() { s.reload(nil) })
					})
				})
				text := view.Describe(erasure.Event.Action) + ", " + day.Of(erasure.Event.At).Long()
				column.Add(container.NewBorder(nil, nil, nil, apply, s.entryLink(text, erasure.Event.Seq)))
			}
			if len(pending) == 0 {
				column.Add(look.Muted("No erasure is waiting for you."))
			}
			return column
		}))
}

func (s *session) acceptLoss(state replica.State) {
	s.offerLoss(state.Detail, func(m *modal) {
		m.finish(func(ctx context.Context, _ replica.Progress) error {
			return s.ws.AcceptLoss(ctx, *state.Loss)
		}, func() { s.sync(true) })
	})
}

func (s *session) verifyAgain() {
	m := s.dialog("Verifying", 460, look.Muted("Hashing every entry, index and attachment again, from the pinned key."))
	m.buttons[0].SetText("Cancel")
	m.finish(func(ctx context.Context, progress replica.Progress) error { return s.ws.Replica.Check(ctx, progress) }, func() {
		s.announce("All " + count(s.ws.Replica.State().Size(), "") + " entries verified again.")
	})
}

func (s *session) addPack() {
	fields := s.packFields("A later pack of the same firm")
	s.ask("Add a later pack", 600, fields.object, "Verify and add", func(m *modal) {
		open := fields.opener()
		m.run(func(ctx context.Context, progress replica.Progress) error {
			p, err := open()
			if err != nil {
				return err
			}
			defer p.Close()
			return s.ws.AddPack(ctx, p, progress)
		}, func(err error) {
			if s.reload(nil); err != nil {
				m.fail(err)
			} else {
				m.close()
			}
		})
	})
}

func (s *session) savePack() {
	passphrase, again, recipient := look.NewPassword(), look.NewPassword(), look.NewEntry("", "age1…")
	options := look.Column(look.Muted("A pack holds the whole log and its attachments, whatever date is in view. To encrypt it for transport, give either of these."),
		sideBySide(labelled("A passphrase", passphrase, ""), labelled("The passphrase again", again, "")), labelled("Or the recipient's age public key", recipient, ""))
	name := fmt.Sprintf("%s %d.zip", s.view.Firm().LegalName, s.ws.Replica.State().Size())
	s.save(saving{title: "Save a pack", name: name, options: options, prepare: func(document.Format) (func(context.Context, io.Writer) error, error) {
		typed, recipients := passphrase.Text, strings.Fields(recipient.Text)
		return func(ctx context.Context, w io.Writer) error {
			if err := s.awaitCheck(ctx); err != nil {
				return err
			}
			if typed == "" && len(recipients) == 0 {
				return s.ws.Replica.WritePack(ctx, w)
			}
			sealed, err := pack.Encrypt(w, typed, recipients)
			if err != nil {
				return err
			}
			return errors.Join(s.ws.Replica.WritePack(ctx, sealed), sealed.Close())
		}, same(passphrase, again)
	}})
}
