package cli

import (
	"errors"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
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
	return "The preparer signs first, and then someone else. A change to the paper or its work clears both.\n\n" +
		example("papers sign-off 7d40b2c1 --as preparer --replica review",
			"papers sign-off --all --as reviewer --replica review")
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
