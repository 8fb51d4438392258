package cli

import (
	"cmp"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/review"
)

type documentsCommand struct {
	List   documentsList   `cmd:"" default:"withargs" help:"List the documents, and say which have no text."`
	Text   documentsText   `cmd:"" help:"Print a document's text."`
	Save   documentsSave   `cmd:"" help:"Save a copy of a document."`
	Cite   documentsCite   `cmd:"" help:"Cite a page and a passage, in a new note or in a finding."`
	Add    documentsAdd    `cmd:"" help:"Keep outside evidence in the working papers, marked as yours."`
	Delete documentsDelete `cmd:"" help:"Withdraw outside evidence."`
}

func (documentsCommand) Help() string {
	return "A document is a file that the log lists, or outside evidence that you have added.\n\n" +
		example("documents --replica review", "documents text letter.pdf --page 3 --replica review")
}

func shortHash(d review.Document) string { return d.SHA256.String()[:12] }

// index reads any new documents for search. Only an interruption stops the command.
func (c *console) index(r *review.Review) error {
	_, err := r.IndexDocuments(c.ctx, c.progress("Reading documents"))
	if err != nil && c.ctx.Err() == nil {
		c.note("Warning: %s", sentence(err.Error()))
	}
	return c.ctx.Err()
}

// documentArgument names one document.
type documentArgument struct {
	Document string `arg:"" help:"The document's name, or the start of its hash."`
	viewFlags
}

// withDocument runs use on the document that was named.
func (c *console) withDocument(a documentArgument, use func(reading, review.Document) error) error {
	return c.read(a.viewFlags, func(r reading) error {
		all, err := r.Documents(r.view)
		fitting := slices.DeleteFunc(all, func(d review.Document) bool {
			byHash := len(a.Document) >= minIDPart && strings.HasPrefix(d.SHA256.String(), strings.ToLower(a.Document))
			return d.Name != a.Document && !byHash
		})
		differs := func(d review.Document) bool { return d.SHA256 != fitting[0].SHA256 }
		switch {
		case len(fitting) == 0:
			return cmp.Or(err, advise(misusef("no document is called %.80q", a.Document),
				"Find its name or hash with counterfoil documents."))
		case slices.ContainsFunc(fitting, differs):
			return advise(misusef("%d documents are called %.80q", len(fitting), a.Document),
				"Choose one by its hash, from counterfoil documents.")
		}
		return use(r, fitting[0])
	})
}

type documentsList struct {
	viewFlags
	Unsearched bool `help:"Only those with pages that search cannot see: scans, and files that cannot be read."`
	Again      bool `help:"Try again to read those that could not be read."`
}

func (documentsList) Help() string { return example("documents list --unsearched --replica review") }

func (l *documentsList) Run(c *console) error {
	return c.read(l.viewFlags, func(r reading) error {
		if l.Again {
			if err := r.ForgetProblems(); err != nil {
				return err
			}
		}
		if err := c.index(r.Review); err != nil {
			return err
		}
		all, listErr := r.Documents(r.view)
		var rows [][]string
		for _, d := range all {
			if l.Unsearched && d.Unsearched() == "" {
				continue
			}
			origin, err := d.Origin(r.view)
			if err != nil {
				return err
			}
			c.emit(d)
			rows = append(rows,
				[]string{shortHash(d), d.Name, d.PageCount(), origin, cmp.Or(d.Unsearched(), "Searched")})
		}
		empty := either(l.Unsearched, "Search sees every page of every document.", "There are no documents.")
		return cmp.Or(c.table(textTable("Hash, Document, Pages, From, Text", empty, rows)), listErr)
	})
}

type documentsText struct {
	documentArgument
	Page *int `placeholder:"N" help:"Only this page."`
}

func (documentsText) Help() string {
	return example("documents text letter.pdf --page 3 --replica review")
}

func (t *documentsText) Run(c *console) error {
	return c.withDocument(t.documentArgument, func(r reading, d review.Document) error {
		opened, err := r.OpenDocument(c.ctx, r.view, d)
		if err != nil {
			return err
		}
		defer opened.Close()
		first, last := 1, opened.Pages
		if t.Page != nil {
			first, last = *t.Page, *t.Page
		}
		for page := first; page <= last; page++ {
			text, err := opened.Text(c.ctx, page)
			if err != nil {
				return err
			}
			c.emit(struct {
				Page int    `json:"page"`
				Text string `json:"text"`
			}{page, text})
			c.say("Page %d of %d%s", page, opened.Pages, either(text == "", " has no text.", ""))
			// The indent keeps a document's own lines from passing for the start of a page.
			for line := range strings.Lines(text) {
				c.say("%s", strings.TrimRight("  "+line, " \n"))
			}
		}
		return nil
	})
}

type documentsSave struct {
	documentArgument
	outFlags
}

func (documentsSave) Help() string {
	return example("documents save 9f2c41d0 --out letter.pdf --replica review")
}

func (s *documentsSave) Run(c *console) error {
	if err := s.settle(""); err != nil {
		return err
	}
	return c.withDocument(s.documentArgument, func(r reading, d review.Document) error {
		return c.wrote(r.SaveCopy(c.ctx, s.Out, r.view, d))
	})
}
