package cli

import (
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
