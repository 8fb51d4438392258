package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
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
	content, err := os.Open(i.File)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	file, err := importer.Open(kind, content, importer.Options{Sheet: i.Sheet, Encoding: i.Encoding})
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return nil, err
	} else if _, unsure := errors.AsType[*importer.ChoiceError](err); unsure {
		return nil, advise(misuse(err), "Name it with --sheet.")
	} else if err != nil {
		return nil, badFile(fmt.Sprintf("%s cannot be imported: %v", i.File, err), nil)
	}
	for heading, name := range i.Map {
		if err := remap(file, heading, name); err != nil {
			return nil, err
		}
	}
	return file, nil
}

func remap(file *importer.File, heading, name string) error {
	at := slices.IndexFunc(file.Columns, func(column importer.Column) bool { return cell.Fold(column.Heading) == cell.Fold(heading) })
	if at < 0 {
		return misusef("--map: the file has no column headed %.60q", heading)
	}
	file.Columns[at].Field = nil
	var names []string
	for _, field := range importer.Fields(file.Kind) {
		if names = append(names, field.Name); slices.Contains([]string{cell.Fold(field.Name), cell.Fold(field.Label)}, cell.Fold(name)) {
			file.Columns[at].Field = field
		}
	}
	if name != "" && file.Columns[at].Field == nil {
		return advise(misusef("--map: there is no field called %.60q", name), "Choose from %s.", strings.Join(names, ", "))
	}
	return nil
}

// A problem is one reason that a file cannot be imported. Its message names the place too.
type problem struct {
	Row     int    `json:"row,omitzero"`
	Column  string `json:"column,omitzero"`
	Message string `json:"message"`
}

func badFile(message string, problems []importer.Problem) error {
	f := &failure{Kind: "invalid-file", Message: message, Advice: "Mend the file, or see --map and --encoding; then try it with --dry-run.", exit: exitFailed}
	for _, p := range problems {
		f.Problems = append(f.Problems, problem{p.Line, p.Column, p.String()})
	}
	return f
}

func badRows(problems []importer.Problem) error {
	return badFile(fmt.Sprintf("Nothing was imported, because of %s. %s%s",
		evidence.Count(len(problems), "problem", "problems"), either(len(problems) > 1, "The first: ", ""), problems[0]), problems)
}

// vet tells the user what was assumed, and fails if there is any problem.
func (c *console) vet(preview importer.Preview) error {
	for _, note := range preview.Notes {
		c.note("Note: %s", note)
	}
	if problems := preview.AllProblems(); len(problems) > 0 {
		return badRows(problems)
	}
	return nil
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
			cells = append(cells, either(name == "arId", row.AR, value.Show(func(_ string, id uuid.UUID) string { return shortID(id) })))
		}
		rows = append(rows, cells)
	}
	defer c.note("This was a dry run of %s: nothing was sent.", evidence.Count(len(rows), "record", "records"))
	return c.table(textTable(headings, "", rows))
}
