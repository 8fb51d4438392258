package cli

import (
	"errors"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

type searchCommand struct {
	Words []string `arg:"" sep:"none" help:"Words that must all appear. Each may be the start of a word. Words in double quotes are a phrase."`
	viewFlags
	Kind  string `placeholder:"KIND" help:"Only records of this kind: one of ${kinds}."`
	Limit uint16 `default:"50" placeholder:"N" help:"Stop after N records (${default} by default)."`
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
}

func (s *searchCommand) Run(c *console) (err error) {
	var kind *record.Kind
	if s.Kind != "" {
		if kind, err = kindNamed(s.Kind); err != nil {
			return err
		}
	}
	return c.read(s.viewFlags, func(r reading) error {
		results, err := r.view.Search(strings.Join(s.Words, " "), kind, int(s.Limit))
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
		var rows [][]string
		for _, found := range results.Hits {
			e := found.Parsed
			h := hit{e.SubjectType, e.SubjectID, e.Seq, found.Subject, found.Past, found.Context.String()}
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
		return c.table(textTable("Id, Kind, Entry, Record, Match", "No record has held those words.", rows))
	})
}
