package records

import (
	"context"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// Keys lists the keys with which a user countersigns their own acts.
func Keys(env screen.Env, user uuid.UUID) widget.Object {
	v := env.View
	var unmatched []papers.Fingerprint
	read := func(context.Context) (keys []review.UserKey, err error) {
		if keys, err = env.Review.Keys(v, user); err == nil {
			unmatched, err = env.Review.UnmatchedFingerprints(user, keys)
		}
		return keys, err
	}
	return screen.Later(env, read, func(keys []review.UserKey) widget.Object {
		column := widget.Column()
		for _, key := range keys {
			column.Add(widget.Separator())
			column.Add(keyRow(env, key))
		}
		if keys == nil {
			column.Add(widget.Muted("None. A computer enrols its key when its user first makes a change from it."))
		}
		for _, given := range unmatched {
			column.Add(unmatchedRow(env, given))
		}
		if user != env.User.ID {
			compare := widget.NewButton("Compare a fingerprint…", func() { compareKey(env, user) })
			column.Add(widget.Buttons(compare))
		}
		return widget.Scroll(column)
	})
}

func keyRow(env screen.Env, key review.UserKey) widget.Object {
	var buttons []widget.Object
	offer := func(label, effect, news string, write review.Write) {
		ask := func() {
			env.Confirm(label+" this key", key.Key.Fingerprint()+"\n\n"+effect, label,
				func(d *window.Dialog) { forms.Send(env, d, news, write) })
		}
		buttons = append(buttons, widget.NewButton(label+" the key…", ask).EnabledIf(env.WhyNoWrites() == ""))
	}
	if key.CanEndorse {
		offer("Endorse", "Go on only if My account, on your other computer, shows exactly this fingerprint as "+
			"that computer's. Whatever the key signs is then your own word.", "Key endorsed.",
			env.Review.EndorseKey(key.Key))
	}
	if key.CanRevoke {
		offer("Revoke", "It can sign nothing more. What it has signed stays signed.", "Key revoked.",
			review.RevokeKey(key.Key))
	}
	row := widget.Column(widget.Mono(key.Key.Fingerprint()), widget.Hint(key.Status()))
	if buttons != nil {
		row.Add(widget.Buttons(buttons...))
	}
	return row
}

func unmatchedRow(env screen.Env, given papers.Fingerprint) widget.Object {
	withdraw := widget.NewButton("Withdraw…", func() {
		const effect = "Do this only if you mistyped it. It stays in the history of the working papers."
		env.Confirm("Withdraw the fingerprint", effect, "Withdraw", func(d *window.Dialog) {
			d.Finish(func(context.Context) error { return env.Review.Papers.Delete(given.ID) }, env.RedrawAll)
		})
	})
	return notice(view.Bad, "They gave the fingerprint "+given.Text+", and the log has no such key.", withdraw)
}

func compareKey(env screen.Env, user uuid.UUID) {
	fingerprint, how := widget.NewEntry("", "Eight groups of four digits"), widget.NewEntry("", "Read from their screen")
	body := widget.Column(
		widget.Muted("Ask "+env.View.Name(record.Users.Name, user)+" to open My account on their own computer, and to "+
			"show you the key that it marks as this computer's. Do not copy it from the log."),
		widget.Field("The fingerprint that they gave", fingerprint), widget.Field("How you got it", how))
	env.Ask("Compare a fingerprint", 560, body, "Compare and record", func(d *window.Dialog) {
		latest, given, source := env.Latest, fingerprint.Text, how.Text
		var matches bool
		d.Finish(func(context.Context) (err error) {
			matches, err = env.Review.CompareKey(latest, user, given, source)
			return err
		}, func() {
			env.RedrawAll()
			if matches {
				env.Announce("The log has that key of theirs. The comparison is in your working papers.")
			} else {
				env.Tell("It does not match", review.NoSuchKey)
			}
		})
	})
}
