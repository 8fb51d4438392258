package cli

import (
	"cmp"
	"errors"

	"example.com/counterfoil/desktop/internal/assurance"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

type syncCommand struct {
	replicaFlag
	accountFlags
	Key string `placeholder:"KEY" help:"The firm's verifier key, or a file that holds it. Without it, you are asked to compare a fingerprint."`
	lossFlag
	outsideFlags
	SignOut bool `help:"End the saved session afterwards, so that the next sync asks for a password and a code."`
}

func (syncCommand) Help() string {
	return "The first time needs --server, --firm and --email. Later syncs use the saved session, and ask for a " +
		"password and a code only once it has ended.\n\n" +
		example("sync --replica review --server https://counterfoil.example.com \\\n\t    --firm example --email "+
			"auditor@example.com --key firm.key", "sync --replica review")
}

func (s *syncCommand) Run(c *console) error {
	key, err := readKey(s.Key)
	if err != nil {
		return err
	}
	if !vault.Exists(s.Replica) {
		return s.enrol(c, key)
	}
	w, err := c.unlock(s.Replica)
	if err != nil {
		return err
	}
	defer w.Close()
	if err := agreesWith(w.Replica.State(), key); err != nil {
		return err
	}
	if err := s.apply(c, w); err != nil {
		return err
	}
	if err := w.AcceptLoss(c.ctx, s.AcceptLoss...); err != nil {
		return err
	}
	if err := s.holdBeforeSync(c, w); err != nil {
		return err
	}
	held := w.Replica.State().Size()
	return s.conclude(c, w, held, c.sync(w, new(review.Credentials), 1))
}

// sync signs in first if the session has ended, provided that the given number of codes can be had.
func (c *console) sync(w *review.Review, typed *review.Credentials, codes int) error {
	err := w.Sync(c.ctx, c.progress("Syncing"))
	if !review.NeedsSignIn(err) {
		return err
	}
	c.note("Your session as %s has ended.", w.Replica.State().Settings.Account.Email)
	failed := c.signInWith(typed, codes)
	if failed == nil {
		failed = w.SignIn(c.ctx, *typed)
	}
	if diverged, ok := errors.AsType[*replica.StatusError](err); ok && failed != nil {
		c.note("The server was not asked whether it has admitted a loss: %v", failed)
		return diverged
	} else if failed != nil {
		return failed
	}
	return w.Sync(c.ctx, c.progress("Syncing"))
}

// enrol finds all that it can wrong before it spends a code.
func (s *syncCommand) enrol(c *console, key evidence.Key) error {
	if !s.complete() {
		return misusef("there is no replica in %s yet, so this needs --server, --firm and --email", s.Replica)
	}
	server, _, err := s.server(client.Server{})
	if err != nil {
		return err
	}
	if key.IsZero() && !canAsk() {
		return advise(misusef("there is no terminal on which to confirm the firm's key"),
			"Get the key from the firm by another channel, and give it with --key.")
	}
	passphrase, err := c.newReplica(s.Replica)
	if err != nil {
		return err
	}
	var typed review.Credentials
	if err := c.signInWith(&typed, 1); err != nil {
		return err
	}
	enrolment, err := review.Enrol(c.ctx, server, s.Firm, s.Email, typed)
	if err != nil {
		return err
	}
	if key.IsZero() {
		if key, err = c.compareKey(enrolment); err != nil {
			return err
		}
	}
	w, err := enrolment.Start(c.ctx, s.Replica, passphrase, key, s.AcceptLoss, c.progress("Syncing"))
	if w == nil {
		return err
	}
	defer w.Close()
	// The witnesses are named even if the sync broke off, so that they hold for the rest of it.
	return s.conclude(c, w, 0, cmp.Or(err, s.hold(c, w)))
}

func (c *console) compareKey(e *review.Enrolment) (evidence.Key, error) {
	firm := e.Me.Firm
	c.note("The server says that %s signs its log with the key whose fingerprint is", firm.Name)
	c.note("    %s", firm.Key.Fingerprint())
	same, err := c.confirm("Is that the fingerprint that the firm gave you by another channel?")
	if err == nil && !same {
		err = advise(errors.New("the key was not confirmed, so no replica was made"),
			"Ask the firm for its key, and give it with --key.")
	}
	return firm.Key, err
}

func (s *syncCommand) conclude(c *console, w *review.Review, held int64, err error) error {
	if s.SignOut {
		err = cmp.Or(err, w.SignOut(c.ctx))
	}
	return c.arrived(w, held, err)
}

// arrived tells the outcome of a sync or an opening, before which the replica had held entries.
func (c *console) arrived(w *review.Review, held int64, err error) error {
	state := w.Replica.State()
	if _, judged := errors.AsType[*replica.StatusError](err); judged && state.Status == replica.Diverged {
		c.note("The two checkpoints are %s and %s, in %s.", replica.OursFile, replica.TheirsFile, w.Dir())
	}
	if err != nil {
		return err
	}
	outcome := struct {
		assurance.Assurance
		Added int64 `json:"added"`
	}{assurance.Of(state, w.Replica.Now()), state.Size() - held}
	c.emit(outcome)
	c.say("%s %s.", outcome.Intact().Text, evidence.Count(outcome.Added, "is new", "are new"))
	c.sayAnswers(outcome.Assurance)
	c.warnBeyond(outcome.Assurance)
	c.alarm(state)
	if n := len(state.Erasures); n > 0 {
		c.note("%s your agreement: see counterfoil erasures.",
			evidence.Count(n, "lawful erasure awaits", "lawful erasures await"))
	}
	return nil
}
