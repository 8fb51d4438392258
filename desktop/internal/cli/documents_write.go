package cli

import (
	"errors"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
)

type documentsCite struct {
	documentArgument
	Page        int    `required:"" placeholder:"N" help:"The page."`
	Passage     string `placeholder:"TEXT" help:"The words, which must be on that page."`
	Transcribed bool   `help:"The passage is typed from a picture on the page, so is not in its text."`
	Note        string `xor:"in" required:"" placeholder:"TEXT" help:"Write this note on the passage."`
	Finding     string `xor:"in" required:"" placeholder:"ID" help:"Cite the passage in this finding."`
}

func (documentsCite) Help() string {
	return example("documents cite letter.pdf --page 3 --passage 'was not disclosed' \\\n" +
		"\t    --finding 7d40b2c1 --replica review")
}

func (d *documentsCite) Run(c *console) error {
	return c.withDocument(d.documentArgument, func(r reading, document review.Document) error {
		quote := review.Quote{Document: document, Page: d.Page, Passage: d.Passage, Transcribed: d.Transcribed}
		cited, err := r.Cite(c.ctx, r.view, quote)
		if errors.Is(err, review.ErrNotOnPage) {
			return advise(err, "Copy it from counterfoil documents text. If it is in a picture, add --transcribed.")
		} else if err != nil {
			return err
		}
		if d.Finding != "" {
			return d.inFinding(c, r, cited)
		}
		note, err := r.Papers.AddMark(cited.Note(d.Note))
		if err != nil {
			return err
		}
		c.sayPaper(markPaper(note, c.latest(r.Review)))
		return nil
	})
}

func (d *documentsCite) inFinding(c *console, r reading, cited review.Cited) error {
	all, err := r.Papers.Findings()
	if err != nil {
		return err
	}
	finding, err := findPaper(all, func(f papers.Finding) uuid.UUID { return f.ID }, "finding", d.Finding)
	if err != nil {
		return err
	}
	if finding, err = r.CiteInFinding(cited, finding.ID); err != nil {
		return err
	}
	c.sayPaper(findingPaper(finding, c.latest(r.Review)))
	return nil
}

type documentsAdd struct {
	File string `arg:"" help:"The file, of at most 20 MB."`
	replicaFlag
	Source string `required:"" placeholder:"TEXT" help:"Where it came from."`
	Name   string `placeholder:"NAME" help:"What to call it, in place of the file's name."`
}

func (documentsAdd) Help() string {
	return example("documents add interview.docx --source 'Interview with the compliance officer' --replica review")
}

func (a *documentsAdd) Run(c *console) error {
	return c.withPapers(a.replicaFlag, func(r *review.Review) error {
		added, err := r.AddOutsideFile(a.File, a.Name, a.Source)
		if err != nil {
			return err
		}
		c.emit(added)
		c.say("Kept %s (%.12s) in the working papers, as outside evidence.", added.File.Name, added.File.SHA256)
		return nil
	})
}

type documentsDelete struct{ documentArgument }

func (documentsDelete) Help() string {
	return "It stays in the papers' history.\n\n" + example("documents delete interview.docx --replica review")
}

func (d *documentsDelete) Run(c *console) error {
	return c.withDocument(d.documentArgument, func(r reading, document review.Document) error {
		if document.Outside == nil {
			return misusef("%.80q is in the log, and only outside evidence can be deleted", document.Name)
		}
		if err := r.Papers.Delete(document.Outside.ID); err != nil {
			return err
		}
		c.emit(document.Outside)
		c.say("Deleted the outside evidence %s.", document.Name)
		return nil
	})
}
