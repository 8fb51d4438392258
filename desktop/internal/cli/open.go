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
	outsideFlags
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
	revocations, err := o.revocations(key)
	if err != nil {
		return err
	}
	if o.Witness != nil || revocations != nil {
		options := evidence.Options{AcceptLoss: o.AcceptLoss, Witnesses: o.keys(), Revocations: revocations}
		if _, err := p.Verify(c.ctx, key, options, c.progress("Verifying")); err != nil {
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
	return c.arrived(w, 0, o.hold(c, w))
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
	if err := o.holdBeforeSync(c, w); err != nil {
		return err
	}
	return c.arrived(w, before.Size(), w.AddPack(c.ctx, p, c.progress("Opening")))
}
