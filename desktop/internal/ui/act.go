package ui

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/desktop/internal/workspace"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
)

// offered returns the actions that the user has a button for: none at all, for an auditor.
func (s *session) offered(kind *record.Kind, r record.Record) []*record.Action {
	actor, writes := s.writer()
	if !writes {
		return nil
	}
	return slices.DeleteFunc(kind.Offered(actor, r, s.ws.Replica.Now()), func(a *record.Action) bool {
		return a.Indirect && !slices.Contains([]string{record.Attach, record.Import, record.Invite}, a.Verb)
	})
}

// act opens the dialog for an action on base, which is nil for a new record.
func (s *session) act(action *record.Action, base record.Record) {
	switch why := s.whyNoWrites(); {
	case why != "":
		s.tell(action.Label, why)
	case action.Verb == record.Import:
		s.importFile(action.Kind())
	case action.Verb == record.Attach:
		s.attach(base)
	case action.Verb == record.Invite:
		s.invite(action)
	case action.Verb == record.SetWeights:
		s.changeWeights(action, base.(*record.Firm))
	case slices.Contains(action.Sets, "findings"):
		s.score(action, base.(*record.Review))
	default:
		s.fillIn(action, base)
	}
}

// An edit is an action being filled in.
type edit struct {
	action      *record.Action
	base, draft record.Record
	facts       record.Facts
	form        *form
	// key stays the same however often the edit is sent, so it is made at most once.
	key string
	// warnedOf is the doubt that the user has been told of, and may overrule by saving again.
	warnedOf string
}

func newEdit(action *record.Action, base record.Record) *edit {
	e := &edit{action: action, base: base, draft: action.Kind().New(), form: new(form), key: rand.Text()}
	if base != nil {
		e.draft = record.Clone(base)
	}
	return e
}

func (e *edit) patch() []byte { return e.action.Patch(e.base, e.draft, e.facts) }

// consequences are what a user should know before confirming an action, beyond its label.
var consequences = map[string]string{
	"breach.notify-fca":        "This records that the firm has notified the FCA, at the server's time. Nothing is sent to the FCA.",
	"ar.terminate":             "Termination is final. Afterwards only the date of the notice can be added.",
	"review.complete":          "Completing locks the findings and the score. The AR then has 10 business days to challenge.",
	"review.reopen":            "Reopening is the only answer to a challenge. The first completion stays on the record.",
	"annual-review.sign-off":   "The sign-off is final, and holds your name, the firm's FRN and your notes word for word.",
	"annual-review.submit":     "The packet is gathered once more, and frozen.",
	"rubric.update":            "Saving makes a new version. Reviews already scheduled keep theirs.",
	"user.erase":               "This removes the person's name, contact details and network addresses from the server, and from each replica that is not on hold.",
	"user.off-board":           "Off-boarding is final. The user is signed out, and their staff replicas lock.",
	"user.reset-authenticator": "The user is signed out, and gets a link to enrol a new authenticator. They will need their password.",
}

func (s *session) fillIn(action *record.Action, base record.Record) {
	e := newEdit(action, base)
	s.prefill(e)
	s.showForm(e)
}

func (s *session) showForm(e *edit) {
	action, base := e.action, e.base
	inputs := slices.DeleteFunc(action.Inputs(e.draft, &e.facts), func(v record.Value) bool {
		review, ok := base.(*record.Review)
		return ok && v.Name == "challengeOutcome" && len(review.Earlier) == 0
	})
	e.form = s.newForm(inputs, action.Needs)
	body, title, width := look.Column(), action.Label, float32(500)
	if base != nil {
		body.Add(look.Muted(s.view.FullTitle(base)))
	}
	if text := consequences[action.Name()]; text != "" {
		body.Add(look.Inset(2, 4, look.Notice(either(action.Terminal, view.Warn, view.Neutral), text)))
	}
	body.Add(e.form.object)
	if len(inputs) > 4 || action.Kind() == record.Rubrics && len(inputs) > 1 {
		width = 860
	}
	button := action.Label
	if action.Makes || action.Verb == record.Update {
		button = "Save"
	}
	m := s.ask(title, width, body, button, func(m *modal) { s.send(m, e, nil) })
	if action.Terminal {
		m.irreversible()
	}
}

// prefill starts a form with what is likeliest.
func (s *session) prefill(e *edit) {
	if list, ok := s.page.screen.(*listScreen); ok && e.action.Makes && e.action.Kind().OfAR {
		e.draft.Base().ARID = list.query.AR
	}
	now := record.At(s.ws.Replica.Now())
	switch draft := e.draft.(type) {
	case *record.AR:
		if e.action.To != "" {
			draft.Reason = "" // The last reason was for the last status.
		}
	case *record.Breach:
		if e.action.Makes {
			draft.AwareAt = now
		}
	case *record.ConductEvent:
		if e.action.Makes {
			draft.OccurredAt = now
		}
	case *record.AnnualReview:
		if e.action.Makes {
			draft.CycleYear = now.Date().AddMonths(-6).Year()
		}
	}
}

// send checks an edit here, so that a slip costs no code, and then submits it.
// When it is verified, the dialog closes and then, if there is one, gets the record.
func (s *session) send(m *modal, e *edit, then func(record.Record)) {
	err := e.form.commit()
	if actor, _ := s.writer(); err == nil {
		_, err = e.action.Apply(e.patch(), &record.Change{Now: s.ws.Replica.Now(), Actor: actor, Before: e.base, Records: s.latest})
		err = e.form.mark(err)
	}
	if doubt := s.doubtAbout(e); err == nil && doubt != "" && doubt != e.warnedOf {
		e.warnedOf, err = doubt, errors.New(doubt)
	}
	if err != nil {
		m.fail(err)
		return
	}
	write := workspace.Act(e.action, e.base, e.patch())
	write.Key = e.key
	s.submit(m, write, func(receipt client.Receipt) {
		if s.report(e.action, receipt); then != nil {
			then(receipt.Record)
		}
	}, func(err error) {
		if refusal.Of(err).Code == refusal.Stale {
			s.merge(m, e, then)
		} else {
			m.fail(e.form.mark(err))
		}
	})
}

// doubtAbout returns what is allowed in an edit but is likely a slip, or "".
func (s *session) doubtAbout(e *edit) string {
	draft, ok := e.draft.(*record.AnnualReview)
	if !ok || !e.action.Makes || draft.ARID == uuid.Nil {
		return ""
	}
	for _, other := range view.All[*record.AnnualReview](s.latest, draft.ARID) {
		if other.CycleYear == draft.CycleYear {
			return fmt.Sprintf("%s already has an annual review for %d (%s). Neither could be deleted. Press Save again to add a second.",
				s.latest.Name(record.ARs.Name, draft.ARID), draft.CycleYear, record.StatusLabel(other))
		}
	}
	return ""
}

// report shows what a verified write did.
func (s *session) report(action *record.Action, receipt client.Receipt) {
	if r, err := s.view.Get(action.Kind(), receipt.Record.Base().ID); err == nil && (action.Makes || s.page.name == action.Kind().Plural) {
		s.openRecord(r)
	}
	s.announce(view.Describe(action.Name()) + ". Verified as entry " + count(receipt.Seq, "") + ".")
	if receipt.Link != "" {
		s.ask("Pass on this link", 620, look.Column(
			look.Muted("This server sends no email. Give the link to the user yourself, by a route that only they can read. It works once, within 24 hours."),
			look.Card(look.Mono(receipt.Link))), "Copy the link", func(m *modal) {
			s.app.Clipboard().SetContent(receipt.Link)
			s.announce("The link is copied.")
			m.close()
		}).buttons[0].SetText("Close")
	}
}

func (s *session) attach(base record.Record) {
	file, key := s.pathField("", aFile), rand.Text()
	body := look.Column(look.Muted(s.view.FullTitle(base)), labelled("File", file.Container, "Up to 50 MB. It becomes part of the evidence, and cannot be removed."))
	s.ask("Attach a file", 560, body, "Attach", func(m *modal) {
		// A file cannot clash with another's edit, so it goes on the newest version.
		newest, err := s.latest.Get(record.KindOf(base), base.Base().ID)
		if err != nil {
			m.fail(err)
			return
		}
		write := workspace.Attach(newest, file.path())
		write.Key = key
		s.submit(m, write, func(receipt client.Receipt) { s.report(record.KindOf(base).Action(record.Attach), receipt) }, func(err error) {
			s.sync(false)
			m.fail(err)
		})
	})
}

func (s *session) invite(action *record.Action) {
	user, profile := newEdit(action, nil), newEdit(record.Profiles.Action(record.Create), nil)
	inputs := action.Inputs(user.draft, nil)
	// The role decides which of the rest apply, so it comes first.
	role := slices.IndexFunc(inputs, func(v record.Value) bool { return v.Name == "role" })
	f := s.newForm(slices.Concat(profile.action.Inputs(profile.draft, nil), inputs[role:role+1], inputs[:role], inputs[role+1:]), nil)
	body := look.Column(look.Muted("The user gets a link with which to choose a password and enrol an authenticator. Name an AR only for an AR user."), f.object)
	s.ask("Invite a user", 700, body, "Invite", func(m *modal) {
		err := f.commit()
		for _, e := range []*edit{profile, user} {
			if err == nil {
				_, err = e.action.Apply(e.patch(), &record.Change{Now: s.ws.Replica.Now(), Records: s.latest})
				err = f.mark(err)
			}
		}
		if err != nil {
			m.fail(err)
			return
		}
		in := api.Invitation{User: user.patch(), Profile: profile.patch()}
		write := workspace.Write{Key: user.key, Send: func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
			return c.Invite(ctx, by, in)
		}}
		s.submit(m, write, func(receipt client.Receipt) { s.report(action, receipt) }, func(err error) { m.fail(f.mark(err)) })
	})
}
