package write

import (
	"context"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

var errNoKeys = refusal.New(refusal.Forbidden, "Only a user who may keep a replica has a key of their own.")

// ChangeKeys enrols or endorses one of the caller's keys, or revokes one: the caller's or, for an admin, anyone's.
func (w *Writer) ChangeKeys(ctx context.Context, c *auth.Caller, stepUp, action string, data countersign.Data) error {
	return w.appendSigning(ctx, c, action, func(tx *store.LogTx, c *auth.Caller, ring *countersign.Keyring) error {
		event := nextEvent(tx, c, action)
		grant, err := w.Guard.Grant(c, stepUp, event.At)
		if err != nil {
			return err
		}
		// An app enrols its key under the step-up of its first write, which may be a terminal one.
		if err := grant.Ordinary(); err != nil && action != countersign.ActionEnrol {
			return err
		}
		key, err := countersign.ParseKey(data.Key)
		switch {
		case err != nil:
			return refusal.Field("key", "That is %v.", err)
		case key.User() != c.ID && (action != countersign.ActionRevoke || c.Role != record.Admin):
			return refusal.New(refusal.Forbidden, "That key is in another user's name.")
		case action != countersign.ActionEndorse && data.Note != "":
			return refusal.Field("note", "Only an endorsement has a note.")
		case action == countersign.ActionEnrol && ring.Find(key) != nil:
			return nil // The app did not hear the first reply.
		}
		if err := ring.Apply(event, data); err != nil {
			return refusal.New(refusal.IllegalTransition, "That cannot be done: %v.", err)
		}
		draft := store.SigningEntry(action, c.Author, data)
		draft.At, draft.StepUp = event.At, &grant.Seq
		_, err = tx.Append(draft)
		return err
	})
}

// Countersign logs the caller's signed note of their own acts. It changes no record, so it needs no step-up.
func (w *Writer) Countersign(ctx context.Context, c *auth.Caller, signed string) error {
	const action = countersign.ActionCountersign
	note, err := countersign.ParseNote([]byte(signed))
	if err != nil {
		return refusal.Field("note", "The note cannot be read: %v.", err)
	}
	if !note.Verify() {
		return refusedNote(countersign.False)
	}
	return w.appendSigning(ctx, c, action, func(tx *store.LogTx, c *auth.Caller, ring *countersign.Keyring) error {
		key := ring.Find(note.Key)
		if fault := countersign.Misplaced(note, key, nextEvent(tx, c, action)); fault != "" {
			return refusedNote(fault)
		}
		last, err := tx.LastNote(key)
		switch {
		case err != nil || last == note.Hash():
			return err
		// With none in the log, the note may follow one that has been pruned.
		case !last.IsZero() && last != note.Previous:
			return refusedNote(countersign.Gap)
		}
		if err := endsAtOwnAct(tx, c, note); err != nil {
			return err
		}
		// The acts themselves say where they came from.
		author := store.Author{Actor: c.Actor, SessionID: c.SessionID}
		_, err = tx.Append(store.SigningEntry(action, author, countersign.Data{Note: signed}))
		return err
	})
}

// appendSigning runs add with the caller and the users' keys as they stand under the log's lock.
func (w *Writer) appendSigning(
	ctx context.Context, c *auth.Caller, action string, add func(*store.LogTx, *auth.Caller, *countersign.Keyring) error,
) error {
	if !record.FirmWide.Has(c.Role) {
		return w.logRefusal(ctx, c, record.Facts{Action: action}, errNoKeys)
	}
	if err := w.upgrade(ctx, c.Tenant); err != nil {
		return err
	}
	err := w.Store.Append(ctx, c.Scope(), func(tx *store.LogTx) error {
		current, err := c.Current(tx)
		if err != nil {
			return err
		}
		ring, err := tx.Keyring()
		if err != nil {
			return err
		}
		return add(tx, current, ring)
	}, store.PrefetchRecord(record.Users, c.ID))
	return w.logRefusal(ctx, c, record.Facts{Action: action}, err)
}

// nextEvent is as much of the caller's next event as the rules for keys look at.
func nextEvent(tx *store.LogTx, c *auth.Caller, action string) *evidence.Event {
	return &evidence.Event{Action: action, ActorUserID: c.ID, TenantID: c.Tenant, Seq: tx.Head.Tree.Size, At: tx.Now()}
}

func endsAtOwnAct(tx *store.LogTx, c *auth.Caller, note countersign.Note) error {
	for entry, err := range tx.Entries(note.Acts.Last(), note.Acts.Last()+1) {
		if err != nil {
			return err
		}
		event, err := evidence.ParseEvent(entry.Event)
		if err != nil || event.ActorUserID == c.ID && countersign.IsAct(&event) && evidence.Sum(entry.Event) == note.Last {
			return err
		}
	}
	return refusal.Field("note", "The note does not end at one of your own acts, as this log has it.")
}

func refusedNote(fault countersign.Fault) error { return refusal.Field("note", "The note %s.", fault) }
