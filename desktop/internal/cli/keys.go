package cli

import (
	"errors"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/record"
)

type keysCommand struct {
	List    keysListCommand    `cmd:"" default:"withargs" help:"List the users' own keys."`
	Compare keysCompareCommand `cmd:"" help:"Record the fingerprint that a user gave you, and compare it with the log."`
	Endorse keysEndorseCommand `cmd:"" help:"Vouch, with this computer's key, for the key of another computer of yours."`
	Revoke  keysRevokeCommand  `cmd:"" help:"End a key of yours or, for an admin, anyone's."`
	Dismiss keysDismissCommand `cmd:"" help:"Stop the warning about acts and keys in your name that you have now seen."`
}

func (keysCommand) Help() string {
	return example("keys --replica review",
		`keys compare "Example Director" "3f2a 91c0 …" --how "Read from their screen" --replica review`,
		"keys revoke 3f2a91c0 --replica work")
}

type keysListCommand struct{ viewFlags }

type listedKey struct {
	UserID      uuid.UUID `json:"userId"`
	Key         string    `json:"key"`
	Fingerprint string    `json:"fingerprint"`
	EnrolledIn  int64     `json:"enrolledIn"`
	RevokedIn   int64     `json:"revokedIn,omitzero"`
	First       bool      `json:"first"`
	Endorsed    bool      `json:"endorsed"`
	Compared    bool      `json:"compared"`
	Here        bool      `json:"here"`
}

func (k *keysListCommand) Run(c *console) error {
	return c.read(k.viewFlags, func(r reading) error {
		keys, err := r.Keys(r.view, uuid.Nil)
		if err != nil {
			return err
		}
		var rows [][]string
		for _, key := range keys {
			c.emit(listedKey{key.User, key.Key.String(), key.Key.Fingerprint(), key.Seq, key.RevokedIn,
				key.First, key.EndorsedBy != nil, key.Compared, key.Here})
			rows = append(rows, []string{r.view.Name(record.Users.Name, key.User), key.Key.Fingerprint(), key.Status()})
		}
		return c.table(textTable("User, Fingerprint, Status", "No user has a key of their own.", rows))
	})
}

type keysCompareCommand struct {
	User        string `arg:"" help:"The user's name or id."`
	Fingerprint string `arg:"" help:"The 32 digits that their own computer shows."`
	How         string `required:"" xor:"how" help:"How you got it, for the working papers."`
	Withdraw    bool   `required:"" xor:"how" help:"Take back a fingerprint that you recorded by mistake."`
	replicaFlag
}

func (k *keysCompareCommand) Run(c *console) error {
	return c.read(viewFlags{replicaFlag: k.replicaFlag}, func(r reading) error {
		user, err := findID(r.view, record.Users, k.User)
		if err != nil {
			return err
		}
		if k.Withdraw {
			return k.withdraw(c, r, user)
		}
		matches, err := r.CompareKey(r.view, user, k.Fingerprint, k.How)
		if err != nil {
			return err
		}
		if !matches {
			return &failure{Kind: "wrong-key", Message: review.NoSuchKey, exit: exitFailed,
				Advice: "If you mistyped it, give it again with --withdraw."}
		}
		c.emit(struct {
			Matches bool `json:"matches"`
		}{true})
		c.say("The log has that key of theirs. The comparison is in your working papers.")
		return nil
	})
}

func (k *keysCompareCommand) withdraw(c *console, r reading, user uuid.UUID) error {
	if err := r.Papers.WithdrawFingerprint(user, k.Fingerprint); err != nil {
		return err
	}
	c.say("Withdrawn.")
	return nil
}

// keyFlags name one key, and the replica from which to act on it.
type keyFlags struct {
	Fingerprint string `arg:"" help:"The key's fingerprint, or at least its first 8 digits."`
	replicaFlag
}

type (
	keysEndorseCommand struct{ keyFlags }
	keysRevokeCommand  struct{ keyFlags }
)

func (k *keysEndorseCommand) Run(c *console) error {
	return k.change(c, "Endorsed", func(w *review.Review, key review.UserKey) (review.Write, error) {
		// A server can make a key that shares a short start with the real one.
		if digitsOf(k.Fingerprint) != digitsOf(key.Key.Fingerprint()) {
			return review.Write{}, misusef("to endorse a key, give its whole fingerprint, as its own computer shows it")
		}
		if !key.CanEndorse {
			return review.Write{}, errors.New("this computer can endorse only a later key of yours that is not yet endorsed")
		}
		return w.EndorseKey(key.Key), nil
	})
}

func (k *keysRevokeCommand) Run(c *console) error {
	return k.change(c, "Revoked", func(_ *review.Review, key review.UserKey) (review.Write, error) {
		if !key.CanRevoke {
			return review.Write{}, errors.New("that key is revoked already, or is another user's and you are not an admin")
		}
		return review.RevokeKey(key.Key), nil
	})
}

func digitsOf(fingerprint string) string {
	return strings.ToLower(strings.Join(strings.Fields(fingerprint), ""))
}

func (k keyFlags) change(c *console, done string, ask func(*review.Review, review.UserKey) (review.Write, error)) error {
	return c.write(k.replicaFlag, func(r reading) (review.Write, error) {
		keys, err := r.Keys(r.view, uuid.Nil)
		if err != nil {
			return review.Write{}, err
		}
		var found []review.UserKey
		given := digitsOf(k.Fingerprint)
		for _, key := range keys {
			if len(given) >= 8 && strings.HasPrefix(digitsOf(key.Key.Fingerprint()), given) {
				found = append(found, key)
			}
		}
		if len(found) != 1 {
			return review.Write{}, advise(misusef("%.60q does not name one key", k.Fingerprint),
				"List them with counterfoil keys.")
		}
		return ask(r.Review, found[0])
	}, done)
}

type keysDismissCommand struct{ replicaFlag }

func (k *keysDismissCommand) Run(c *console) error {
	return c.read(viewFlags{replicaFlag: k.replicaFlag}, func(r reading) error {
		if !r.HasServer() {
			return review.ErrNoServer
		}
		if err := r.DismissAlarm(c.ctx); err != nil {
			return err
		}
		c.say("Dismissed. The reviewer's checks still find what is unsigned.")
		return nil
	})
}
