package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

type papersAuthor struct {
	Name *string `arg:"" optional:"" help:"Your name, in quotes."`
	replicaFlag
}

func (papersAuthor) Help() string {
	return "Until you set it, papers bear the name of this computer's user.\n\n" +
		example("papers author 'Example Preparer' --replica review")
}

func (p *papersAuthor) Run(c *console) error {
	return c.withPapers(p.replicaFlag, func(w *review.Review) error {
		if p.Name != nil {
			if err := w.Papers.SetAuthor(*p.Name); err != nil {
				return err
			}
		}
		name, _ := w.Papers.Author()
		c.emit(papers.Stamp{Author: name})
		c.say("Your papers are by %s.", name)
		return nil
	})
}

type papersSignOff struct {
	IDs []string `arg:"" optional:"" name:"id" help:"The papers, by their ids."`
	replicaFlag
	As  papers.Role `required:"" enum:"preparer,reviewer" placeholder:"ROLE" help:"Either preparer or reviewer."`
	All bool        `help:"Every sample, finding and conclusion that is waiting for you in that role."`
}

func (papersSignOff) Help() string {
	return "The preparer signs first, and then someone else. A later change to the paper, or to its work, clears both.\n\n" +
		example("papers sign-off 7d40b2c1 --as preparer --replica review", "papers sign-off --all --as reviewer --replica review")
}

func (p *papersSignOff) Run(c *console) error {
	if p.All == (p.IDs != nil) {
		return misusef("give either the papers' ids, or --all")
	}
	return c.withContents(p.replicaFlag, func(w *review.Review, contents *papers.Contents) error {
		author, _ := w.Papers.Author()
		ids := either(p.All, contents.WaitingFor(p.As, author), nil)
		for _, id := range p.IDs {
			item, err := findItem(contents, id)
			if err != nil {
				return err
			}
			ids = append(ids, item.ID)
		}
		if err := w.Papers.SignOff(contents, p.As, ids...); errors.Is(err, papers.ErrNoAuthor) {
			return advise(err, "Give it with counterfoil papers author.")
		} else if err != nil {
			return err
		}
		contents, err := w.Papers.Read()
		for _, id := range ids {
			item, _ := contents.Item(id)
			c.emit(struct {
				ID uuid.UUID `json:"id"`
				papers.SignOffs
			}{id, contents.SignOffs(id)})
			c.say("%s %s: %s", record.Label(item.Kind()), shortID(id), item.Title())
			c.say("  %s", contents.SignOffs(id))
		}
		if len(ids) == 0 {
			c.say("Nothing is waiting for %s to sign as its %s.", author, p.As)
		}
		return err
	})
}

type papersMerge struct {
	Files []string `arg:"" name:"file" help:"Files that papers backup wrote."`
	replicaFlag
}

func (papersMerge) Help() string {
	return "Merge in any order, as often as you like: nothing is replaced. A file's passphrase is asked for, " +
		"or comes from COUNTERFOIL_FILE_PASSPHRASE.\n\n" + example("papers merge colleague.age --replica review")
}

func (p *papersMerge) Run(c *console) error {
	return c.withPapers(p.replicaFlag, func(w *review.Review) error {
		var merged review.Merged
		for _, path := range p.Files {
			passphrase, err := c.secret("the passphrase of "+path, fileVariable())
			if err != nil {
				return err
			}
			if merged, err = w.MergePapers(path, passphrase); err != nil {
				return err
			}
			c.emit(merged)
			c.say("%s: %s", path, merged)
		}
		if merged.Conflicts > 0 {
			c.note("See both sides with counterfoil papers conflicts.")
		}
		return nil
	})
}

type papersConflicts struct {
	replicaFlag
	Keep string `placeholder:"VERSION" help:"Settle a conflict in favour of this version. The others stay in the history."`
}

func (papersConflicts) Help() string {
	return example("papers conflicts --replica review", "papers conflicts --keep 91c2e07a --replica review")
}

func (p *papersConflicts) Run(c *console) error {
	return c.withContents(p.replicaFlag, func(w *review.Review, contents *papers.Contents) error {
		if p.Keep != "" {
			return p.keep(c, w, slices.Concat(contents.Conflicts...))
		}
		for _, sides := range contents.Conflicts {
			c.heading(record.Label(sides[0].Kind()) + " " + shortID(sides[0].ID) + ": " + sides[0].Title())
			for _, side := range sides {
				c.sayItem(side, sides...)
			}
		}
		if len(contents.Conflicts) == 0 {
			c.say("No paper has versions in conflict.")
		}
		return nil
	})
}

func (p *papersConflicts) keep(c *console, w *review.Review, sides []papers.Item) error {
	sides = slices.DeleteFunc(sides, func(side papers.Item) bool {
		return !strings.HasPrefix(side.Version.String(), strings.ToLower(p.Keep))
	})
	if len(sides) != 1 {
		return misusef("%.60q is not one version in conflict", p.Keep)
	}
	if err := w.Papers.Keep(sides[0]); err != nil {
		return err
	}
	c.say("Kept:")
	c.sayItem(sides[0])
	return nil
}

// sayItem shows how a version of a paper differs from some others.
func (c *console) sayItem(item papers.Item, others ...papers.Item) {
	c.emit(struct {
		Type    string        `json:"type"`
		ID      uuid.UUID     `json:"id"`
		Version evidence.Hash `json:"version"`
		papers.Stamp
		Deleted bool           `json:"deleted,omitzero"`
		Paper   jsontext.Value `json:"paper"`
	}{item.Kind(), item.ID, item.Version, item.Stamp, item.Deleted, item.JSON()})
	c.say("Version %.8s: %s", item.Version, item.Stamp)
	var facts []document.Fact
	for _, field := range item.Differences(others...) {
		facts = append(facts, fact(field.Label, field.Text))
	}
	c.facts(facts...)
}

type papersHistory struct {
	ID string `arg:"" help:"The paper's id, or the start or end of it."`
	replicaFlag
}

func (papersHistory) Help() string { return example("papers history 7d40b2c1 --replica review") }

func (p *papersHistory) Run(c *console) error {
	return c.withContents(p.replicaFlag, func(_ *review.Review, contents *papers.Contents) error {
		item, err := findItem(contents, p.ID)
		versions := contents.History(item.ID)
		for i, version := range versions {
			c.sayItem(version, versions[max(i-1, 0):i]...)
		}
		return err
	})
}
