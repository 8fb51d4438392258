package cli

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"example.com/counterfoil/desktop/internal/assurance"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

// replicaFlag names the replica that a command works on.
type replicaFlag struct {
	Replica string `short:"r" required:"" placeholder:"DIR" help:"The replica's folder."`
}

// viewFlags name a replica, and the moment at which to read it.
type viewFlags struct {
	replicaFlag
	AsOf moment `placeholder:"DATE" help:"Read what the firm had recorded by the end of this date in London, or by an RFC 3339 time."`
}

// A moment is the end of a date, or a time. Its zero value is the present.
type moment struct {
	date day.Date
	time time.Time
}

func (m *moment) UnmarshalText(text []byte) (err error) {
	if m.time, err = cell.Time(string(text), day.London); err == nil && timeOfDay.Match(text) {
		m.date = day.Of(m.time)
		return m.date.Check()
	}
	parsed, dateErr := cell.Date(string(text))
	if dateErr != nil || timeOfDay.Match(text) {
		return cmp.Or(dateErr, err)
	}
	*m = moment{date: day.New(parsed.Date())}
	return m.date.Check()
}

var timeOfDay = regexp.MustCompile(`(?i)\d:\d|\d ?[ap]m\b`)

func (m moment) String() string {
	if m.time.IsZero() {
		return "the end of " + m.date.Long()
	}
	return day.Clock(m.time)
}

// unlock opens the replica in dir. The caller closes it.
func (c *console) unlock(dir string) (*review.Review, error) {
	if !vault.Exists(dir) {
		return nil, advise(fmt.Errorf("there is no replica in %s", dir),
			"Check the folder, or make one there with counterfoil sync or counterfoil open.")
	}
	passphrase, err := c.secret("the passphrase of "+dir, passphraseVariable)
	if err != nil {
		return nil, err
	}
	w, err := review.Open(dir, passphrase)
	if err != nil {
		return nil, err
	}
	for _, warning := range w.Warnings() {
		c.note("Warning: %s", warning)
	}
	return w, nil
}

// newReplica makes sure of the folder, and returns the passphrase for a replica in it.
func (c *console) newReplica(dir string) (string, error) {
	if err := review.CheckFolder(dir); err != nil {
		return "", advise(err, "Give --replica a new folder that you can write to.")
	}
	return c.newPassphrase(dir, passphraseVariable)
}

// A reading is an unlocked replica, and the view of it that was asked for.
type reading struct {
	*review.Review
	view *view.View
}

// read runs use on a replica, having said whatever qualifies what it shows.
func (c *console) read(flags viewFlags, use func(reading) error) error {
	w, err := c.unlock(flags.Replica)
	if err != nil {
		return err
	}
	defer w.Close()
	v, err := c.view(w, flags.AsOf)
	if err != nil {
		return err
	}
	return cmp.Or(use(reading{w, v}), v.Err())
}

// rely is [console.read] for output that someone will rely on.
func (c *console) rely(flags viewFlags, use func(*review.Verified) error) error {
	return c.read(flags, func(r reading) error {
		verified, err := r.Verified(c.ctx, r.view, c.progress("Verifying"))
		if err != nil {
			return err
		}
		return use(verified)
	})
}

func (c *console) view(w *review.Review, asOf moment) (v *view.View, err error) {
	if asOf.time.IsZero() {
		v, err = w.View(asOf.date)
	} else {
		v, err = w.ViewAt(asOf.time)
	}
	if err != nil {
		return nil, err
	}
	if v.State.Size() == 0 {
		return nil, emptyReplica(v.State)
	}
	c.qualify(v.State)
	if asOf.date != "" {
		c.note("As of %s: this is what the firm had recorded then, in %s of its %s entries.", asOf,
			evidence.Number(v.Log.Size), evidence.Number(v.State.Size()))
	}
	return v, nil
}

func emptyReplica(state replica.State) error {
	return cmp.Or(statusError(state),
		advise(errors.New("this replica has no verified entries yet"),
			"Run counterfoil sync or counterfoil open on it again, to finish making it."))
}

// statusError returns nil only for a replica that is Verified.
func statusError(state replica.State) error {
	if state.Status == replica.Verified {
		return nil
	}
	return &replica.StatusError{Status: state.Status, Detail: state.Detail}
}

// qualify says what a reader of the replica must know.
func (c *console) qualify(state replica.State) {
	if err := statusError(state); err != nil {
		c.note("Warning: %v %s", err, state.Status.Advice())
	}
	c.warn(state.Warnings())
	c.alarm(state)
}

func (c *console) alarm(state replica.State) {
	if alarm := state.Settings.Account.Alarm; alarm != "" {
		c.note("Warning: %s See counterfoil keys --help.", alarm)
	}
}

func (c *console) warn(warnings []string) {
	for _, warning := range warnings {
		c.note("Warning: %s", warning)
	}
}

// assure gives the four answers. The first begins with the status, for a script that reads only that.
func (c *console) assure(a assurance.Assurance) {
	c.say("%s", a.Intact().Text)
	c.sayAnswers(a)
}

// sayAnswers gives the three after the first.
func (c *console) sayAnswers(a assurance.Assurance) {
	for _, answer := range a.Answers()[1:] {
		lines := strings.Split(answer.Text, "\n")
		c.say("%s %s", answer.Question, lines[0])
		for _, line := range lines[1:] {
			c.say("  %s", line)
		}
	}
}

// warnBeyond gives the warnings that the answers have not already given.
func (c *console) warnBeyond(a assurance.Assurance) {
	for _, warning := range a.Warnings {
		if c.json || warning != a.Fresh().Text {
			c.note("Warning: %s", warning)
		}
	}
}
