package cli

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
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
	Delete     papersDelete     `cmd:"" help:"Withdraw a paper. It stays in its history."`
	Exports    papersExports    `cmd:"" help:"List the files written from this replica, with their hashes."`
	Backup     papersBackup     `cmd:"" help:"Write all the papers to an encrypted file."`
	Restore    papersRestore    `cmd:"" help:"Add a backup's papers to these."`

	ToDo      papersToDo      `cmd:"" name:"todo" help:"List what is left to do."`
	Question  papersQuestion  `cmd:"" help:"List, add or change the questions that the review must answer."`
	Request   papersRequest   `cmd:"" help:"List, add, change or export what was asked of the firm."`
	Dispose   papersDispose   `cmd:"" help:"List the exceptions and leads, or say what became of some."`
	Conclude  papersConclude  `cmd:"" help:"Answer a question, and link the answer to its work."`
	Author    papersAuthor    `cmd:"" help:"Show or set the name that your papers bear."`
	SignOff   papersSignOff   `cmd:"" help:"Sign papers off, as their preparer or their reviewer."`
	Merge     papersMerge     `cmd:"" help:"Add your colleagues' work, from their backups."`
	Conflicts papersConflicts `cmd:"" help:"Show the papers that two people changed at once, or settle one."`
	History   papersHistory   `cmd:"" help:"Show every version of a paper, with its author and time."`
	Seal      papersSeal      `cmd:"" help:"Write the evidence, papers and report as one signed file, and lock the papers."`
	Addendum  papersAddendum  `cmd:"" help:"List or add what came after the seal."`
}

func (papersCommand) Help() string {
	return "The papers are in an encrypted file of their own, and never reach the firm. They can be read even if the " +
		"replica is locked or damaged.\n\n" +
		example("papers --replica review", "papers tick 5c1e09af agreed --replica review")
}

// withPapers runs use on a review whose replica may be unreadable.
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

// findItem finds a paper of any type, even one that is deleted.
func findItem(contents *papers.Contents, part string) (papers.Item, error) {
	return findPaper(contents.Items(), func(item papers.Item) uuid.UUID { return item.ID }, "paper", part)
}

// findNumbered finds a question or a request by its number, or else by its id.
func findNumbered[T any](all []T, id func(T) uuid.UUID, noun, given string) (T, error) {
	if n, err := strconv.Atoi(given); err == nil && n >= 1 && n <= len(all) {
		return all[n-1], nil
	}
	found, err := findPaper(all, id, noun, given)
	if err != nil {
		err = advise(misusef("there is no %s %.60q", noun, given), "List them with counterfoil papers %s.", noun)
	}
	return found, err
}

// withContents runs use on the papers as they stand.
func (c *console) withContents(flag replicaFlag, use func(*review.Review, *papers.Contents) error) error {
	return c.withPapers(flag, func(w *review.Review) error {
		contents, err := w.Papers.Read()
		if err != nil {
			return err
		}
		return use(w, contents)
	})
}

// withWork runs the checks, and then use on their results and the papers.
func (c *console) withWork(flag replicaFlag, use func(reading, *review.Checked, *review.Work) error) error {
	return c.read(viewFlags{replicaFlag: flag}, func(r reading) error {
		checked, err := r.Check(c.ctx, r.view, nil, c.progress("Verifying and testing"))
		if err != nil {
			return err
		}
		work, err := checked.Work()
		if err != nil {
			return err
		}
		return use(r, checked, work)
	})
}

type papersDelete struct {
	ID string `arg:"" help:"Its id, or the start or end of it."`
	replicaFlag
}

func (papersDelete) Help() string { return example("papers delete 7d40b2c1 --replica review") }

func (d *papersDelete) Run(c *console) error {
	return c.withPapers(d.replicaFlag, func(w *review.Review) error {
		contents, err := w.Papers.Read()
		if err != nil && !errors.Is(err, papers.ErrDamaged) {
			return err
		}
		item, err := findItem(contents, d.ID)
		if err != nil {
			return err
		}
		found := paper{Type: item.Kind(), ID: item.ID, At: item.At, Text: item.Title()}
		listed, _ := readPapers(w.Papers, nil) // Any damage has been allowed for.
		if i := slices.IndexFunc(listed, func(p paper) bool { return p.ID == item.ID }); i >= 0 {
			found = listed[i]
		}
		if err := w.Papers.Delete(found.ID); err != nil {
			return err
		}
		c.emit(found)
		c.say("Deleted the %s %s: %s", found.Type, shortID(found.ID), found.Text)
		return nil
	})
}
