package cli

import (
	"cmp"
	"errors"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

type searchCommand struct {
	Words []string `arg:"" sep:"none" help:"Words that must all appear. Each may be the start of a word. Words in double quotes are a phrase."`
	viewFlags
	Kind  string `placeholder:"KIND" help:"Only records of this kind, and no documents: one of ${kinds}."`
	Limit uint16 `default:"50" placeholder:"N" help:"Stop after N records and N documents (${default} by default)."`
}

func (searchCommand) Help() string {
	return "Matches in a title come first. A phrase's double quotes need quoting from the shell.\n\n" +
		example("search late disclosure --replica review", `search '"fee not disclosed"' --kind breaches --replica review`)
}

type hit struct {
	Kind  string    `json:"kind"`
	ID    uuid.UUID `json:"id"`
	Seq   int64     `json:"seq"`
	Title string    `json:"title"`
	// Past means that only an earlier version of the record holds the words.
	Past    bool   `json:"past"`
	Snippet string `json:"snippet"`
	// Document is set if the words are in a document, on these Pages. The members above are then of what holds it.
	Document *review.Document `json:"document,omitzero"`
	Pages    []int            `json:"pages,omitempty"`
}

func (s *searchCommand) Run(c *console) (err error) {
	var kind *record.Kind
	if s.Kind != "" {
		if kind, err = kindNamed(s.Kind); err != nil {
			return err
		}
	}
	return c.read(s.viewFlags, func(r reading) error {
		if kind == nil {
			if err := c.index(r.Review); err != nil {
				return err
			}
		}
		results, err := r.Search(r.view, strings.Join(s.Words, " "), kind, int(s.Limit))
		if errors.Is(err, view.ErrBadSearch) {
			return misuse(err)
		} else if err != nil {
			return err
		}
		if results.GaveUp {
			defer c.note("%s", results.Caveat())
		} else if results.More {
			defer c.note("There are more: add a word or --kind, or raise --limit.")
		}
		if gaps := results.Gaps(); gaps != "" {
			defer c.note("%s See counterfoil documents --unsearched.", gaps)
		}
		var rows [][]string
		for _, found := range results.Hits {
			e := found.Parsed
			h := hit{Kind: e.SubjectType, ID: e.SubjectID, Seq: e.Seq, Title: found.Subject, Past: found.Past,
				Snippet: found.Context.String()}
			title, entry := h.Title, evidence.Number(h.Seq)
			if found.Record != nil {
				h.Kind, title = record.KindOf(found.Record).Route, r.view.FullTitle(found.Record)
			}
			if h.Past {
				entry += " (past version)"
			}
			c.emit(h)
			rows = append(rows, []string{shortID(h.ID), h.Kind, entry, title, h.Snippet})
		}
		err = c.table(textTable("Id, Kind, Entry, Record, Match", "No record has held those words.", rows))
		return cmp.Or(err, c.documentHits(results.Documents))
	})
}

func (c *console) documentHits(found []review.DocumentHit) error {
	if len(found) == 0 {
		return nil
	}
	var rows [][]string
	for _, d := range found {
		h := hit{Kind: d.Pin.Kind, ID: d.Pin.ID, Seq: d.Seq, Title: d.Pin.Title, Snippet: d.Context.String(),
			Document: &d.Document, Pages: d.Pages}
		if d.Outside != nil {
			h.Kind, h.ID, h.Title = "outside", d.Outside.ID, d.Outside.Origin()
		} else if kind := record.Lookup(h.Kind); kind != nil {
			h.Kind = kind.Route
		}
		c.emit(h)
		rows = append(rows, []string{shortHash(d.Document), d.Name, d.Where(), h.Title, h.Snippet})
	}
	c.say("")
	return c.table(textTable("Hash, Document, Where, From, Match", "", rows))
}
