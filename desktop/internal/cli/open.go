package cli

import (
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/sealed"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/vault"
)

type openCommand struct {
	Pack string `arg:"" help:"A pack: a folder, a zip, or a zip encrypted with age. Or a sealed file."`
	replicaFlag
	trustFlags
	identityFlag
	lossFlag
	witnessFlag
}

func (openCommand) Help() string {
	return "A pack that fails verification leaves nothing behind. An existing replica needs no key: it holds the pack " +
		"to its own.\n\n" +
		example("open pack.zip --key firm.key --replica review")
}

func (o *openCommand) Run(c *console) error {
	if sealed.Is(o.Pack) {
		return o.sealed(c)
	}
	p, err := c.openPack(o.Pack, o.identityFlag)
	if err != nil {
		return err
	}
	defer p.Close()
	if vault.Exists(o.Replica) {
		return o.extend(c, p)
	}
	key, warnings, err := o.trusted(p)
	if err != nil {
		return err
	}
	if o.Witness != nil {
		if _, err := p.Verify(c.ctx, key, evidence.Options{AcceptLoss: o.AcceptLoss, Witnesses: o.keys()},
			c.progress("Verifying")); err != nil {
			return err
		}
	}
	passphrase, err := c.newReplica(o.Replica)
	if err != nil {
		return err
	}
	w, err := review.FromPack(c.ctx, o.Replica, passphrase, p, key, o.AcceptLoss, c.progress("Opening"))
	if err != nil {
		return err
	}
	defer w.Close()
	c.warn(warnings)
	return c.arrived(w, 0, o.name(c, w))
}

func (o *openCommand) extend(c *console, p *pack.Pack) error {
	key, err := readKey(o.Key)
	if err != nil {
		return err
	}
	w, err := c.unlock(o.Replica)
	if err != nil {
		return err
	}
	defer w.Close()
	before := w.Replica.State()
	if err := agreesWith(before, key); err != nil {
		return err
	}
	if err := w.AcceptLoss(c.ctx, o.AcceptLoss...); err != nil {
		return err
	}
	if err := o.name(c, w); err != nil {
		return err
	}
	return c.arrived(w, before.Size(), w.AddPack(c.ctx, p, c.progress("Opening")))
}
