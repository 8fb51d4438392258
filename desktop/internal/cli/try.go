package cli

import "example.com/counterfoil/desktop/internal/samplereview"

type tryCommand struct{ replicaFlag }

func (tryCommand) Help() string {
	return "The firm is invented, and its pack is built into this program.\n\n" +
		example("try --replica sample", "checks --replica sample")
}

func (t *tryCommand) Run(c *console) error {
	passphrase, err := c.newReplica(t.Replica)
	if err != nil {
		return err
	}
	w, err := samplereview.Open(c.ctx, t.Replica, passphrase, c.progress("Opening"))
	if err != nil {
		return err
	}
	defer w.Close()
	defer c.note("This firm is invented. Next, try: counterfoil checks --replica %s", t.Replica)
	return c.arrived(w, 0, nil)
}
