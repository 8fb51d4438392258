package cli

import (
	"cmp"
	"fmt"
	"os"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

type papersExports struct{ replicaFlag }

func (papersExports) Help() string { return example("papers exports --replica review") }

func (e *papersExports) Run(c *console) error {
	return c.withPapers(e.replicaFlag, func(w *review.Review) error {
		exports, err := w.Papers.Exports()
		var rows [][]string
		for _, each := range exports {
			c.emit(each)
			rows = append(rows, []string{day.Clock(each.At), each.What, each.Path, each.SHA256.String()})
		}
		return cmp.Or(c.table(textTable("When, What, File, SHA-256", "Nothing has been exported.", rows)), err)
	})
}

type papersBackup struct {
	File string `arg:"" optional:"" help:"The same as --out."`
	replicaFlag
	outFlags
}

func (papersBackup) Help() string {
	return "Its passphrase is asked for, or comes from COUNTERFOIL_FILE_PASSPHRASE.\n\n" +
		example("papers backup papers.age --replica review")
}

func (b *papersBackup) Run(c *console) error {
	if err := b.settle(b.File); err != nil {
		return err
	}
	return c.withPapers(b.replicaFlag, func(w *review.Review) error {
		passphrase, err := c.filePassphrase(b.Out)
		if err != nil {
			return err
		}
		return c.wrote(w.BackUpPapers(c.ctx, b.Out, passphrase))
	})
}

type papersRestore struct {
	File string `arg:"" help:"A file that papers backup wrote."`
	replicaFlag
}

func (papersRestore) Help() string {
	return "Nothing is replaced, and a paper deleted since comes back. For a colleague's papers, use papers merge.\n\n" +
		example("papers restore papers.age --replica fresh-sync")
}

func (r *papersRestore) Run(c *console) error {
	file, err := os.Open(r.File)
	if err != nil {
		return err
	}
	defer file.Close()
	return c.withPapers(r.replicaFlag, func(w *review.Review) error {
		passphrase, err := c.secret("the passphrase of "+r.File, fileVariable())
		if err != nil {
			return err
		}
		added, err := w.Papers.Restore(file, passphrase)
		if err != nil {
			return fmt.Errorf("restore %s: %w", r.File, err)
		}
		c.emit(struct {
			Added int `json:"added"`
		}{added})
		c.say("Added %s.", evidence.Count(added, "paper", "papers"))
		return nil
	})
}
