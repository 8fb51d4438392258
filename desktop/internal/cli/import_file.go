package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/reconcile"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (i *importCommand) open() (*importer.File, error) {
	kind, err := importableKind(i.Kind)
	if err != nil {
		return nil, err
	}
	options := importer.Options{Sheet: i.Sheet, Encoding: i.Encoding, Name: i.source(), Mapping: &importer.Mapping{}}
	for _, rule := range i.Map {
		if err := options.Mapping.Add(kind, rule); err != nil {
			return nil, misusef("--map: %v", err)
		}
	}
	if kind != record.ARs && reconcile.IsPaged(i.Files) {
		return nil, misusef("give one file of %s; only the FCA Register's list of ARs comes in pages", kind.Nouns())
	}
	file, err := reconcile.OpenImport(kind, i.Files, options)
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return nil, err
	} else if _, unsure := errors.AsType[*importer.ChoiceError](err); unsure {
		return nil, advise(misuse(err), "Name it with --sheet.")
	} else if err != nil {
		return nil, i.unfit(err)
	}
	for _, rule := range options.Mapping.Columns {
		if file.Find(rule.Heading) < 0 {
			return nil, misusef("--map: the file has no column headed %.60q", rule.Heading)
		}
	}
	file.Repeats = i.Repeats
	return file, nil
}

// source is what the log will say that the records came from.
func (i *importCommand) source() string {
	if reconcile.IsPaged(i.Files) {
		return reconcile.Source
	}
	return filepath.Base(i.Files[0])
}

func (i *importCommand) unfit(err error) error {
	return badFile(fmt.Sprintf("%s cannot be imported: %v", either(len(i.Files) > 1, "The pages", i.Files[0]), err),
		nil)
}

// A problem is one reason that a file cannot be imported. Its message names the place too.
type problem struct {
	Row     int    `json:"row,omitzero"`
	Column  string `json:"column,omitzero"`
	Message string `json:"message"`
}

func badFile(message string, problems []importer.Problem) error {
	f := &failure{Kind: "invalid-file", Message: message, Advice: "Mend the file, or see --map, --encoding, " +
		"--repeats and --skip-changed; then try it with --dry-run.", exit: exitFailed}
	for _, p := range problems {
		f.Problems = append(f.Problems, problem{p.Line, p.Column, p.String()})
	}
	return f
}

func badRows(problems []importer.Problem) error {
	return badFile(fmt.Sprintf("Nothing was imported, because of %s. %s%s",
		evidence.Count(len(problems), "problem", "problems"), either(len(problems) > 1, "The first: ",
			""), problems[0]), problems)
}

// vet tells the user what was assumed, and fails if there is any problem.
func (c *console) vet(preview importer.Preview) error {
	for _, note := range preview.Notes {
		c.note("Note: %s", note)
	}
	for _, u := range preview.Unknown[:min(len(preview.Unknown), mostUnknown)] {
		c.note("%s", adviceOn(u))
	}
	if problems := preview.AllProblems(); len(problems) > 0 {
		return badRows(problems)
	}
	return nil
}

// adviceOn says how to map an unknown word or name.
func adviceOn(u importer.Unknown) string {
	seen := fmt.Sprintf("Not known: %.60q, in %s.", u.Text, evidence.Count(u.Count, "row", "rows"))
	for _, choice := range u.Choices {
		if choice.Value == u.Suggestion {
			return fmt.Sprintf("%s If it means %s, add --map %q.", seen, choice.Label, u.Rule(choice.Value))
		}
	}
	return fmt.Sprintf("%s Say what it means with --map %q.", seen, u.Rule("…"))
}

// refusedImport pins the server's problems to the file's rows. The server counts only those that were sent.
func refusedImport(preview importer.Preview, err error) error {
	refused := refusal.Of(err)
	if refused.Code != refusal.Invalid && refused.Code != refusal.TooLarge {
		return err
	} else if len(refused.Details.Problems) == 0 {
		return badFile(refused.Message, nil)
	}
	var problems []importer.Problem
	for _, p := range refused.Details.Problems {
		pinned := importer.Problem{Column: p.Field, Message: p.Message}
		if p.Row >= 1 && p.Row <= len(preview.Rows) {
			pinned.Line = preview.Rows[p.Row-1].Line
		}
		problems = append(problems, pinned)
	}
	return badRows(problems)
}

// show prints the records that the file would make.
func (i *importCommand) show(c *console, preview importer.Preview) error {
	if err := c.vet(preview); err != nil {
		return err
	}
	kind := record.Lookup(strings.ToLower(i.Kind))
	headings := "Row"
	for _, name := range kind.Columns {
		headings += ", " + kind.Field(name).Label
	}
	var rows [][]string
	for _, row := range preview.Rows {
		c.emit(row.JSON())
		cells := []string{fmt.Sprint(row.Line)}
		for _, name := range kind.Columns {
			value := kind.Field(name).Of(row.Record)
			cells = append(cells, either(name == "arId", row.AR, value.Show(func(_ string, id uuid.UUID) string {
				return shortID(id)
			})))
		}
		rows = append(rows, cells)
	}
	defer c.note("This was a dry run of %s: nothing was sent.", evidence.Count(len(rows), "record", "records"))
	return c.table(textTable(headings, "", rows))
}
