package ui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/desktop/internal/workspace"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// importFile is the first of three steps: the file, its columns, and a preview.
func (s *session) importFile(kind *record.Kind) {
	path, sheets := s.pathField("", aFile), container.NewStack()
	hint := "CSV or Excel, of up to 20,000 rows and 50 MB."
	if kind == record.ARs {
		hint += " Or a saved reply of the FCA Register."
	}
	template := look.ShortLink("Save a template…", func() {
		s.saveDocument("Save a template", kind.Route+"-template", tableFormats[:2], func(context.Context, document.Format) (document.Document, error) {
			return report.Template(kind), nil
		})
	})
	var options importer.Options
	s.ask("Import "+kind.Nouns(), 600, look.Column(labelled("File", path.Container, hint), sheets, container.NewHBox(template)), "Next", func(m *modal) {
		name, chosen := path.path(), options
		var file *importer.File
		m.run(func(context.Context, replica.Progress) error {
			content, err := os.Open(name)
			if err != nil {
				return err
			}
			defer content.Close()
			file, err = importer.Open(kind, content, chosen)
			return err
		}, func(err error) {
			if which, ok := errors.AsType[*importer.ChoiceError](err); ok {
				look.Fill(sheets, labelled("Sheet", widget.NewSelect(which.Sheets, func(name string) { options.Sheet = name }), ""))
			}
			if err != nil {
				m.fail(err)
			} else {
				s.mapColumns(m, file, filepath.Base(name))
			}
		})
	})
}

func (s *session) mapColumns(first *modal, file *importer.File, name string) {
	fields, options := importer.Fields(file.Kind), []look.Option{{Label: "Leave it out"}}
	for _, f := range fields {
		options = append(options, look.Option{Value: f.Name, Label: f.Label})
	}
	weights := []float32{1, 1, 1}
	body := look.Column(look.Across(weights, look.Section("Column"), look.Section("For example"), look.Section("Goes into")))
	for i, column := range file.Columns {
		var current string
		if column.Field != nil {
			current = column.Field.Name
		}
		choice := look.NewChoice(options, current, func(name string) {
			file.Columns[i].Field = nil
			if at := slices.IndexFunc(fields, func(f *record.Field) bool { return f.Name == name }); at >= 0 {
				file.Columns[i].Field = fields[at]
			}
		})
		sample := look.Clipped(column.Sample)
		sample.Importance = widget.LowImportance
		body.Add(look.Inset(1, 0, look.Across(weights, look.Clipped(column.Heading), sample, choice)))
	}
	register := append([]*record.AR{}, view.All[*record.AR](s.latest, uuid.Nil)...)
	s.ask("Columns of "+name, 760, body, "Preview", func(m *modal) {
		var preview importer.Preview
		m.run(func(context.Context, replica.Progress) error {
			preview = file.Read(register, s.ws.Replica.Now())
			return nil
		}, func(error) { s.previewImport(first, file, preview, name) })
	})
}

func (s *session) previewImport(first *modal, file *importer.File, preview importer.Preview, name string) {
	body := look.Spaced(look.Notice(view.Good, count(len(preview.Rows), "row")+" can be imported. Any that the firm already has will be skipped."))
	if problems := preview.AllProblems(); len(problems) > 0 {
		body = look.Spaced(look.Notice(view.Bad, fmt.Sprintf("%s. An import is all or nothing, so mend the file or the columns first. The first: %s",
			count(len(problems), "problem"), problems[0])))
	}
	for _, note := range preview.Notes {
		body.Add(look.Hint(note))
	}
	body.Add(look.Sized(0, 340, look.Card(s.previewGrid(file, preview))))
	write := workspace.Import(file.Kind, preview.Request(name))
	m := s.ask("Preview of "+name, 1080, body, "Import", func(m *modal) {
		s.submit(m, write, func(receipt client.Receipt) {
			first.close()
			news := "Imported " + count(receipt.Imported.Added, "record")
			if skipped := receipt.Imported.Skipped; skipped > 0 {
				news += fmt.Sprintf("; skipped %d that the firm already had", skipped)
			}
			s.announce(news + ".")
		}, m.fail)
	})
	m.buttons[0].SetText("Back")
	look.Enable(m.buttons[1], preview.Err() == nil && len(preview.Rows) > 0)
}

// previewGrid lists the rows, those with problems first, and spells out the chosen one's.
func (s *session) previewGrid(file *importer.File, preview importer.Preview) fyne.CanvasObject {
	rows := slices.Clone(preview.Rows)
	slices.SortStableFunc(rows, func(a, b importer.Row) int { return min(len(b.Problems), 1) - min(len(a.Problems), 1) })
	// Dates and amounts are what a spreadsheet most often gets wrong, so all of them are shown.
	kind, shown := file.Kind, slices.Clone(file.Kind.Columns)
	for _, c := range file.Columns {
		if c.Field != nil && slices.Contains([]record.Type{record.Date, record.Instant, record.Money}, c.Field.Type) && !slices.Contains(shown, c.Field.Name) {
			shown = append(shown, c.Field.Name)
		}
	}
	heads := []look.Head{{Label: "Row", Weight: 56}}
	for i, name := range shown {
		heads = append(heads, look.Head{Label: kind.Field(name).Label, Weight: either[float32](i == 0, 2, 1)})
	}
	grid, problems := look.NewGrid(append(heads, look.Head{Label: "Problems", Weight: 2})...), look.Toned("", view.Bad)
	said := func(row importer.Row) (text string) {
		for _, p := range row.Problems {
			text += p.Column + ": " + p.Message + " "
		}
		return text
	}
	grid.OnChosen = func(i int) { look.Say(problems, said(rows[i])) }
	grid.Set(len(rows), -1, func(i int) []view.Cell {
		cells := []view.Cell{{Text: count(rows[i].Line, "")}}
		for _, name := range shown {
			if name == "arId" {
				cells = append(cells, view.Cell{Text: rows[i].AR})
			} else {
				cells = append(cells, s.view.Cell(kind.Field(name).Of(rows[i].Record)))
			}
		}
		return append(cells, view.Cell{Text: said(rows[i]), Tone: view.Bad})
	}, "There are no rows to show.")
	return container.NewBorder(nil, problems, nil, nil, grid)
}
