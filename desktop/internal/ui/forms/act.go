// Package forms is the dialogs that write to the firm's server. A form is made from
// its action's fields, and every write goes through [Submit].
package forms

import (
	"context"
	"crypto/rand"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// Offered returns the actions that the user has a button for on a record, or on a list if r is nil.
func Offered(env screen.Env, kind *record.Kind, r record.Record) []*record.Action {
	if !env.IsStaff() {
		return nil
	}
	return slices.DeleteFunc(kind.Offered(env.User, r, env.Review.Replica.Now()), func(a *record.Action) bool {
		return a.Indirect && !slices.Contains([]string{record.Attach, record.Import, record.Invite}, a.Verb) ||
			kind == record.Proposals && !offersOnProposal(env.User, a, r)
	})
}

// Act opens the dialog for an action on a record.
func Act(env screen.Env, action *record.Action, base record.Record) {
	newEdit(env, action, base).open()
}

// Create opens the dialog for an action that makes a record. ar, unless it is zero, is the AR that it starts with.
func Create(env screen.Env, action *record.Action, ar uuid.UUID) {
	e := newEdit(env, action, nil)
	if action.Kind().OfAR {
		e.draft.Base().ARID = ar
	}
	now := record.At(env.Review.Replica.Now())
	switch draft := e.draft.(type) {
	case *record.Breach:
		draft.AwareAt = now
	case *record.ConductEvent:
		draft.OccurredAt = now
	case *record.Agreement:
		draft.Type = record.ARAgreement
	case *record.AnnualReview:
		e.draft = NewAnnualReview(env, ar)
	}
	e.open()
}

// NewAnnualReview returns the start of an AR's review of the year that most of the last twelve months fell in.
func NewAnnualReview(env screen.Env, ar uuid.UUID) *record.AnnualReview {
	year := day.Of(env.Review.Replica.Now()).AddMonths(-6).Year()
	return &record.AnnualReview{Meta: record.Meta{ARID: ar}, CycleYear: year}
}

// CreateFrom is like [Create], for a record that is already filled in.
func CreateFrom(env screen.Env, draft record.Record) {
	action, err := record.KindOf(draft).Choose(env.User, record.Create, nil, env.Review.Replica.Now())
	if err != nil {
		env.Tell("New "+record.KindOf(draft).Noun(), env.Explain(err))
		return
	}
	e := newEdit(env, action, nil)
	e.draft = record.Clone(draft)
	e.open()
}

// CreateButton returns the button for [CreateFrom], or nil if the user's role cannot make such a record.
func CreateButton(env screen.Env, label string, draft record.Record) *widget.Button {
	if _, err := record.KindOf(draft).Authorise(env.User, record.Create, nil); err != nil || !env.IsStaff() {
		return nil
	}
	return widget.NewButton(label+"…", func() { CreateFrom(env, draft) }).EnabledIf(env.WhyNoWrites() == "")
}

// An edit is an action being filled in.
type edit struct {
	screen.Env
	action *record.Action
	// base is the record as it was opened, or nil for a new one, and draft is what the form changes.
	base, draft record.Record
	facts       record.Facts
	form        *form
	// key stays the same however often the edit is sent, so that it is made at most once.
	key     string
	goingOn goingOn
}

func newEdit(env screen.Env, action *record.Action, base record.Record) *edit {
	e := &edit{Env: env, action: action, base: base, draft: action.Kind().New(), form: new(form), key: rand.Text()}
	if base != nil {
		e.draft = record.Clone(base)
	}
	if ar, ok := e.draft.(*record.AR); ok && action.To != "" {
		ar.Reason = "" // The last reason was for the last status.
	}
	return e
}

func (e *edit) patch() []byte {
	if e.action == scoreReview {
		return e.action.Patch(e.base, newAnswers(e.base.(*record.Review), e.draft.(*record.Review)), e.facts)
	}
	return e.action.Patch(e.base, e.draft, e.facts)
}

func stepsOf(edits []*edit) (steps []review.Step) {
	for _, e := range edits {
		steps = append(steps, e.step())
	}
	return steps
}

func (e *edit) open() {
	switch review, isReview := e.draft.(*record.Review); {
	case e.WhyNoWrites() != "":
		e.Tell(e.action.Label, e.WhyNoWrites())
	case e.action.Verb == record.Import:
		(&importing{Env: e.Env, kind: e.action.Kind()}).chooseFile()
	case e.action.Verb == record.Attach:
		e.attach()
	case e.action.Verb == record.Invite:
		e.invite()
	case e.action.Verb == record.SetWeights:
		e.changeWeights()
	case isReview && mayScore(e.Env, review) && (e.action == startReview || e.action == scoreReview):
		openScoring(e.Env, e.base)
	default:
		e.showForm()
	}
}

// consequences are what a user should know before confirming an action, beyond its label.
var consequences = map[string]string{
	"breach.notify-fca": "This records that the firm has notified the FCA, at the server's time. " +
		"Nothing is sent to the FCA. If it went earlier, record a notice with its own time instead.",
	"notice.create": "This only records a notice. Nothing is sent from here.",
	"breach.disclose": "This closes the confidential record, and makes a copy that the AR can see, with all its text. " +
		"Its addenda and files stay confidential.",
	"person.erase-name": "This removes the name from the server, and from each replica that is not on hold. The role " +
		"and its dates stay.",
	"ar.terminate": "Termination is final. Afterwards only the date of the notice can be added.",
	"review.complete": "Completing locks the findings and the score. " +
		"The AR then has 10 business days to challenge.",
	"review.reopen": "Reopening is the only answer to a challenge. The first completion stays on the record.",
	"annual-review.sign-off": "The sign-off is final, and holds your name, " +
		"the firm's FRN and your notes word for word.",
	"annual-review.submit": "The packet is gathered once more, and frozen.",
	"rubric.update":        "Saving makes a new version. Reviews already scheduled keep theirs.",
	"user.erase": "This removes the person's name, contact details and network addresses from the server, " +
		"and from each replica that is not on hold.",
	"user.off-board": "Off-boarding is final. The user is signed out, and their staff replicas lock.",
	"user.reset-authenticator": "The user is signed out, and gets a link to enrol a new authenticator. " +
		"They will need their password.",
}

// inputs returns what the edit's form asks for.
func (e *edit) inputs() []record.Value {
	inputs := slices.DeleteFunc(e.action.Inputs(e.draft, &e.facts), func(v record.Value) bool {
		review, ok := e.base.(*record.Review)
		return ok && v.Name == "challengeOutcome" && len(review.Earlier) == 0 || e.isSetElsewhere(v)
	})
	// Whether the AR may see it cannot be changed afterwards, so it must not be below the fold.
	if i := slices.IndexFunc(inputs, func(v record.Value) bool { return v.Name == "confidential" }); i > 1 {
		inputs = slices.Concat(inputs[:1], inputs[i:i+1], inputs[1:i], inputs[i+1:])
	}
	return inputs
}

func (e *edit) showForm() {
	action, inputs := e.action, e.inputs()
	e.explainReason(inputs)
	e.form = newForm(e.Env, inputs, action.Needs)
	body := widget.Column(e.notes()...)
	width := widget.If[float32](len(inputs) > 4 || slices.ContainsFunc(inputs, isWide), 860, 500)
	switch annual, isAnnual := e.draft.(*record.AnnualReview); {
	case isAnnual && action.CanSet(record.AnnualReviews.Field("solvency")):
		body.Add(e.besideAnnualReview(e.form.object, annual))
		width = 1160
	case isAnnual && (action.To == record.InReview || action.To == record.SignedOff):
		body.Add(e.besideAnnualReview(widget.Column(sections(annual), e.form.object), annual))
		width = 1160
	default:
		body.Add(e.form.object)
	}
	if action == record.Reviews.Action(record.Create) {
		e.askToSchedule(body)
		return
	}
	saves := action.Makes || action.Verb == record.Update || action.Verb == record.RequireSecondSigner
	button := widget.If(saves, "Save", action.Label)
	d := e.Ask(action.Label, width, body, e.announceTwo(body, button), e.save)
	if action.Terminal {
		d.Buttons[1].Danger()
	}
	if action.Kind() == record.Addenda {
		e.form.focus("text")
	}
}

// isWide reports whether an input is a table, or a row of ticks.
func isWide(v record.Value) bool {
	return v.Type == record.Rows || v.Type == record.Lines && len(v.Choices) > 0
}

func (e *edit) attach() {
	file := e.PathField(window.File)
	field := widget.Field("File", file.Object, "Up to 50 MB. It becomes part of the evidence, and cannot be removed.")
	body := widget.Column(widget.Muted(e.View.FullTitle(e.base)), field)
	e.Ask("Attach a file", 560, body, "Attach", func(d *window.Dialog) {
		latest := e.Latest
		// A file cannot clash with another's edit, so it goes on the newest version.
		read := func(context.Context) (record.Record, error) { return latest.Get(e.action.Kind(), e.base.Base().ID) }
		window.Run(d, read, func(newest record.Record, err error) {
			if err != nil {
				d.Fail(err)
				return
			}
			write := review.Attach(newest, file.Path())
			write.Key = e.key
			Submit(e.Env, d, write, e.showOutcome, func(err error) {
				e.Sync()
				d.Fail(err)
			})
		})
	})
}

func (e *edit) invite() {
	profile, inputs := newEdit(e.Env, record.Profiles.Action(record.Create), nil), e.action.Inputs(e.draft, nil)
	// The role decides which of the rest apply, so it comes first.
	role := slices.IndexFunc(inputs, func(v record.Value) bool { return v.Name == "role" })
	inputs = slices.Concat(profile.action.Inputs(profile.draft, nil), inputs[role:role+1], inputs[:role],
		inputs[role+1:])
	e.form = newForm(e.Env, inputs, nil)
	body := widget.Column(widget.Muted("The user gets a link with which to choose a password and enrol an "+
		"authenticator. Name an AR only for an AR user."), e.form.object)
	e.Ask("Invite a user", 700, body, "Invite", func(d *window.Dialog) {
		e.validate(d, []*edit{profile, e}, func() {
			write := review.Invite(api.Invitation{User: e.patch(), Profile: profile.patch()})
			write.Key = e.key
			Submit(e.Env, d, write, e.showOutcome, func(err error) { d.Fail(e.form.mark(err)) })
		})
	})
}
