package cli

import (
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

type searchCommand struct {
	Words []string `arg:"" sep:"none" help:"Words that must all appear. Each may be the start of a word; none is syntax."`
	viewFlags
	Limit uint16 `default:"50" placeholder:"N" help:"Stop after N records (${default} by default)."`
}

func (searchCommand) Help() string { return example("search late disclosure --replica review") }

type hit struct {
	Kind  string    `json:"kind"`
	ID    uuid.UUID `json:"id"`
	Seq   int64     `json:"seq"`
	Title string    `json:"title"`
	// Past means that only an earlier version of the record holds the words.
	Past    bool   `json:"past"`
	Snippet string `json:"snippet"`
}

func (s *searchCommand) Run(c *console) error {
	return c.read(s.viewFlags, func(r reading) error {
		found, err := r.view.Log.Search(strings.Join(s.Words, " "), int(s.Limit)+1)
		if err != nil {
			return err
		}
		if len(found) > int(s.Limit) {
			found = found[:s.Limit]
			defer c.note("There are more: add a word, or raise --limit.")
		}
		var rows [][]string
		for _, each := range found {
			line := r.view.Line(each.Checked)
			h := hit{Kind: line.Parsed.SubjectType, ID: line.Parsed.SubjectID, Seq: line.Parsed.Seq, Title: line.Subject, Snippet: each.Snippet}
			if line.Record != nil {
				h.Kind, h.Past = record.KindOf(line.Record).Route, r.view.Seq(line.Record) != h.Seq
			}
			entry := evidence.Number(h.Seq)
			if h.Past {
				entry += " (past version)"
			}
			c.emit(h)
			rows = append(rows, []string{shortID(h.ID), h.Kind, entry, h.Title, h.Snippet})
		}
		return c.table(textTable("Id, Kind, Entry, Record, Match", "No record has held those words.", rows))
	})
}
