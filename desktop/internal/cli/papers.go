package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

type papersCommand struct {
	List       papersList       `cmd:"" default:"withargs" help:"List the findings, marks and samples, and say what has changed since."`
	Engagement papersEngagement `cmd:"" help:"Show or change what the review is, and who it is by and for."`
	Note       papersNote       `cmd:"" help:"Write a note on a record, an entry or the whole review."`
	Tag        papersTag        `cmd:"" help:"Tag a record or an entry."`
	Tick       papersTick       `cmd:"" help:"Put a tick mark on a record. That is how a sample is worked through."`
	Finding    papersFinding    `cmd:"" help:"Record or change a rated finding."`
	Sample     papersSample     `cmd:"" help:"Show a saved sample's records, with their ticks."`
	Test       papersTest       `cmd:"" help:"Test a sample's items on a sheet, and evaluate it."`
	Delete     papersDelete     `cmd:"" help:"Delete a finding, a mark or a sample."`
	Exports    papersExports    `cmd:"" help:"List the files written from this replica, with their hashes."`
	Backup     papersBackup     `cmd:"" help:"Write all the papers to an encrypted file."`
	Restore    papersRestore    `cmd:"" help:"Add a backup's papers to these."`
}

func (papersCommand) Help() string {
	return "The papers are in an encrypted file of their own, and never reach the firm. They can be read even if the replica is locked or damaged.\n\n" +
		example("papers --replica review", "papers tick 5c1e09af agreed --replica review")
}

// withPapers runs use on a workspace whose replica may be unreadable.
func (c *console) withPapers(flag replicaFlag, use func(*review.Review) error) error {
	w, err := c.unlock(flag.Replica)
	if err != nil {
		return err
	}
	defer w.Close()
	return use(w)
}

// findPaper returns the one paper whose id begins or ends with part.
func findPaper[T any](all []T, id func(T) uuid.UUID, noun, part string) (found T, err error) {
	fits, part := 0, strings.ToLower(part)
	for _, paper := range all {
		if fitsID(id(paper), part) {
			found, fits = paper, fits+1
		}
	}
	if fits != 1 {
		err = advise(misusef("%.60q is not the id of one %s", part, noun), "Find its id with counterfoil papers list.")
	}
	return found, err
}

type papersDelete struct {
	ID string `arg:"" help:"Its id, or the start or end of it."`
	replicaFlag
}

func (papersDelete) Help() string { return example("papers delete 7d40b2c1 --replica review") }

func (d *papersDelete) Run(c *console) error {
	return c.withPapers(d.replicaFlag, func(w *review.Review) error {
		all, err := readPapers(w.Papers, nil)
		if err != nil && !errors.Is(err, papers.ErrDamaged) {
			return err
		}
		found, err := findPaper(all, func(p paper) uuid.UUID { return p.ID }, "paper", d.ID)
		if err != nil {
			return err
		}
		if err := w.Papers.Delete(found.ID); err != nil {
			return err
		}
		c.emit(found)
		c.say("Deleted the %s %s: %s", found.Type, shortID(found.ID), found.Text)
		return nil
	})
}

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
	return "Its passphrase is asked for, or comes from COUNTERFOIL_FILE_PASSPHRASE.\n\n" + example("papers backup papers.age --replica review")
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
	return "Nothing is replaced: where a paper differs from the one here, both are kept.\n\n" + example("papers restore papers.age --replica fresh-sync")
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
