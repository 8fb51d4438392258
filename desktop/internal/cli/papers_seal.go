package cli

import (
	"cmp"
	"errors"

	"example.com/counterfoil/desktop/internal/assurance"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/sealed"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/vault"
)

type papersSeal struct {
	File string `arg:"" optional:"" help:"The same as --out."`
	replicaFlag
	outFlags
	tsaFlag
}

func (papersSeal) Help() string {
	return "This cannot be undone: the papers then take only addenda. Seal again to write a file that has those too. " +
		"The file is not encrypted.\n\n" + example("papers seal --out sealed.zip --replica review")
}

func (p *papersSeal) Run(c *console) error {
	if err := p.settle(p.File); err != nil {
		return err
	}
	return c.withWork(p.replicaFlag, func(r reading, checked *review.Checked, work *review.Work) error {
		if len(work.Left) > 0 && len(work.Seals) == 0 && canAsk() {
			question := evidence.Count(len(work.Left), "thing is", "things are") + " left to do. Seal for good all the same?"
			if sure, err := c.confirm(question); !sure {
				return cmp.Or(err, advise(misusef("nothing was sealed"), "See what is left with counterfoil papers todo."))
			}
		}
		_, key, err := r.OwnKey()
		if err != nil {
			return err
		}
		file, err := checked.Seal(c.ctx, p.Out, p.TSA.all...)
		if err != nil {
			return err
		}
		if file.Warning != "" {
			c.note("Warning: %s", file.Warning)
		}
		if len(work.Left) > 0 {
			c.note("Warning: %s left to do, as the report says.", evidence.Count(len(work.Left), "thing was", "things were"))
		}
		c.emit(struct {
			papers.Export
			Key evidence.Key `json:"key"`
		}{file, key})
		c.say("Sealed %s: %s, SHA-256 %s.", file.Path, evidence.Count(file.Size, "byte", "bytes"), file.SHA256)
		c.say("It verifies under this key of yours, whose fingerprint is %s. Keep it apart from the file:", key.Fingerprint())
		c.say("%s", key)
		return nil
	})
}

type papersAddendum struct {
	Text string `arg:"" optional:"" help:"What to add, in quotes."`
	replicaFlag
	Reason string `placeholder:"TEXT" help:"Why it comes after the seal."`
}

func (papersAddendum) Help() string {
	return "With nothing to add, it lists them.\n\n" +
		example("papers addendum 'Finding 2 is remedied.' --reason 'The firm wrote in May.' --replica review")
}

func (p *papersAddendum) Run(c *console) error {
	return c.withPapers(p.replicaFlag, func(w *review.Review) error {
		if p.Text+p.Reason != "" {
			if _, err := w.Papers.AddAddendum(p.Text, p.Reason); err != nil {
				return err
			}
		}
		contents, err := w.Papers.Read()
		for i, a := range contents.Addenda {
			c.emit(struct {
				papers.Addendum
				papers.Stamp
			}{a, contents.Stamp(a.ID)})
			c.say("Addendum %d: %s", i+1, contents.Stamp(a.ID))
			c.facts(fact("Text", a.Text), fact("Reason", a.Reason))
		}
		if len(contents.Addenda) == 0 && err == nil {
			c.say("There are no addenda.")
		}
		return err
	})
}

// sealer returns the key to hold a sealed file to, and what that is worth.
func (f trustFlags) sealer(path string) (key evidence.Key, warnings []string, err error) {
	if f.TrustPackKey {
		key, err = sealed.ClaimedKey(path)
		return key, []string{"The key came from the sealed file itself, so it does not show who sealed it. " +
			"Compare its fingerprint with one that the reviewer gave you."}, err
	}
	if key, err = readKey(f.Key); err == nil && key.IsZero() {
		err = advise(misusef("there is no key to verify against"), "Give the key of the reviewer who sealed it, with --key.")
	}
	return key, nil, err
}

func (v *verifyCommand) sealed(c *console, options evidence.Options) error {
	key, warnings, err := v.sealer(v.Pack)
	if err != nil {
		return err
	}
	file, err := sealed.Open(v.Pack, key)
	if _, failed := errors.AsType[*evidence.Failure](err); failed {
		return advise(err, "Keep this copy as it is, and ask the reviewer who sealed it for their key and a fresh copy.")
	} else if err != nil {
		return err
	}
	defer file.Close()
	options.AcceptLoss = append(options.AcceptLoss, file.AcceptLoss...)
	known := verdict{Assurance: assurance.Assurance{Warnings: warnings}, Sealed: &file.Statement}
	roots := v.TSARoots.roots
	if known.SealStamps, err = file.Stamped(roots); err != nil {
		return err
	}
	if n := len(file.Timestamps) - len(known.SealStamps); n > 0 {
		known.Warnings = append(known.Warnings, "On the sealed file, "+assurance.Untrusted(int64(n), roots != nil))
	}
	return v.log(c, file.Pack, file.FirmKey, options, known)
}

func (c *console) saySealed(s sealed.Statement, stamps []evidence.Token) {
	c.say("Sealed by %s on %s, under the key %s. The evidence, the papers and the report are unchanged since.",
		s.By, day.Clock(s.At), s.Key.Fingerprint())
	for _, token := range stamps {
		c.say("The sealed file existed by %s, as %s has stamped it.", day.Clock(token.At), token.Authority)
	}
}

func (o *openCommand) sealed(c *console) error {
	key, warnings, err := o.sealer(o.Pack)
	if err != nil {
		return err
	}
	var passphrase string
	if vault.Exists(o.Replica) { // An earlier attempt may have been cut short.
		passphrase, err = c.secret("the passphrase of "+o.Replica, passphraseVariable)
	} else {
		passphrase, err = c.newReplica(o.Replica)
	}
	if err != nil {
		return err
	}
	w, err := review.FromSealed(c.ctx, o.Replica, passphrase, o.Pack, key, c.progress("Opening"))
	if err != nil {
		return err
	}
	defer w.Close()
	c.warn(warnings)
	defer c.note("This review is sealed, so its working papers take nothing but addenda.")
	return c.arrived(w, 0, o.hold(c, w))
}
