package cli

import (
	"errors"
	"io"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/compare"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/vault"
)

type compareCommand struct {
	Ours    string   `arg:"" optional:"" help:"A replica or a pack."`
	Theirs  string   `arg:"" optional:"" help:"Another."`
	Replica []string `short:"r" sep:"none" placeholder:"DIR" help:"A replica, in place of an argument. It is taken first."`
	trustFlags
	identityFlag
	lossFlag
}

func (compareCommand) Help() string {
	return "Both sides are verified first. A pack is held to --key, or else to the key of the replica on the other side. " +
		"If a second replica has another passphrase, it is asked for or comes from COUNTERFOIL_FILE_PASSPHRASE. The " +
		"exit code is 1 if the logs part.\n\n" +
		example("compare review fresh-sync", "compare last-year.zip this-year.zip --key firm.key")
}

// A comparison gathers the sides, and what must be closed after them.
type comparison struct {
	*console
	flags      *compareCommand
	open       []io.Closer
	passphrase string
	pinned     evidence.Key
	losses     []int64
}

func (k *compareCommand) Run(c *console) (err error) {
	paths := slices.DeleteFunc(append(k.Replica, k.Ours, k.Theirs), func(path string) bool { return path == "" })
	if len(paths) != 2 {
		return misusef("give two replicas or packs to compare")
	}
	job := &comparison{console: c, flags: k, losses: k.AcceptLoss}
	defer func() {
		for _, each := range job.open {
			each.Close()
		}
	}()
	// Replicas come first, since a pack may be held to their key.
	var sides [2]review.Side
	for i, path := range paths {
		if vault.Exists(path) && err == nil {
			sides[i], err = job.replica(path)
		}
	}
	for i, path := range paths {
		if !vault.Exists(path) && err == nil {
			sides[i], err = job.pack(path)
		}
	}
	if err != nil {
		return err
	}
	result, err := review.Compare(c.ctx, sides[0], sides[1])
	if err != nil {
		return err
	}
	return c.sayComparison(result)
}

func (j *comparison) unlock(dir string) (w *review.Review, err error) {
	variable := passphraseVariable
	if j.passphrase != "" {
		if w, err = review.Open(dir, j.passphrase); !errors.Is(err, vault.ErrPassphrase) {
			return w, err
		}
		variable = filePassphraseVariable
	}
	if j.passphrase, err = j.secret("the passphrase of "+dir, variable); err != nil {
		return nil, err
	}
	return review.Open(dir, j.passphrase)
}

func (j *comparison) replica(dir string) (none review.Side, err error) {
	key, err := readKey(j.flags.Key)
	if err != nil {
		return none, err
	}
	w, err := j.unlock(dir)
	if err != nil {
		return none, err
	}
	j.open = append(j.open, w)
	v, err := j.view(w, moment{})
	if err != nil {
		return none, err
	}
	j.pinned, j.losses = v.State.Key, slices.Concat(j.losses, v.State.Settings.AcceptLoss)
	if err := agreesWith(v.State, key); err != nil {
		return none, err
	}
	verified, err := w.Verified(j.ctx, v, j.progress("Verifying"))
	if err != nil {
		return none, err
	}
	return verified.Side(), nil
}

func (j *comparison) pack(path string) (none review.Side, err error) {
	p, err := j.openPack(path, j.flags.identityFlag)
	if err != nil {
		return none, err
	}
	j.open = append(j.open, p)
	key, warnings := j.pinned, []string(nil)
	if key.IsZero() || j.flags.trustFlags != (trustFlags{}) {
		if key, warnings, err = j.flags.trusted(p); err != nil {
			return none, err
		}
	}
	j.warn(warnings)
	side, err := review.PackSide(j.ctx, p, key, j.losses)
	if err != nil {
		j.note("%s was not verified.", path)
	}
	return side, err
}

type difference struct {
	Kind    string    `json:"subjectType"`
	ID      uuid.UUID `json:"subjectId"`
	Title   string    `json:"title"`
	Seq     int64     `json:"seq"`
	How     string    `json:"how"`
	Changes []change  `json:"changes"`
}

func (c *console) sayComparison(result compare.Result) error {
	if result.Relation == compare.Unrelated {
		return advise(misusef("%s", result.Summary()), "Compare two copies of one firm's log.")
	}
	var differences []difference
	for _, d := range result.Differences {
		differences = append(differences, difference{d.Kind, d.ID, d.Title, d.Seq, d.How, changesOf(d.Changes)})
		c.say("%s %s, %s: %s (entry %s)", d.Kind, shortID(d.ID), d.Title, d.How, evidence.Number(d.Seq))
		c.facts(changeFacts(d.Changes)...)
	}
	c.emit(struct {
		compare.Result
		Differences []difference `json:"differences"`
	}{result, differences})
	if result.Relation == compare.Parted {
		return &evidence.Failure{Fault: evidence.Forked, Seq: result.Common, Message: result.Summary()}
	}
	c.say("%s", result.Summary())
	return nil
}
