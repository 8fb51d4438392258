package forms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	fynewidget "fyne.io/fyne/v2/widget"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/reconcile"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// An importing is an import in its three steps: the file, its columns, and a preview.
type importing struct {
	screen.Env
	kind *record.Kind
	// first is the dialog of the first step, above which the others open.
	first *window.Dialog
	name  string
	file  *importer.File
	// skipChanged is the user's say on rows that differ from the firm's records.
	skipChanged bool
}

func (m *importing) chooseFile() {
	path, sheets := m.PathField(widget.If(m.kind == record.ARs, window.FileOrFolder, window.File)), widget.Stack()
	hint := "CSV or Excel, of up to 250,000 rows and 50 MB." +
		widget.If(m.kind == record.ARs, " Or the folder of a saved reply of the FCA Register.", "")
	template := widget.ShortLink("Save a template…", func() {
		m.SaveWith("Save a template", m.kind.Route+"-template", []document.Format{document.XLSX, document.CSV},
			func(ctx context.Context, path string, _ replica.Progress) (papers.Export, error) {
				return m.Review.SaveTemplate(ctx, path, m.kind)
			})
	})
	var options importer.Options
	body := widget.Column(widget.Field("File", path.Object, hint), sheets, widget.Row(template))
	m.first = m.Ask("Import "+m.kind.Nouns(), 600, body, "Next", func(d *window.Dialog) {
		name, chosen, frn := path.Path(), options, m.Latest.Firm().FRN
		chosen.Name = filepath.Base(name)
		read := func(context.Context) (*importer.File, error) {
			file, err := reconcile.OpenImport(m.kind, []string{name}, chosen)
			if err != nil {
				return nil, err
			}
			return file, file.Reply.CheckPrincipal(frn)
		}
		window.Run(d, read, func(file *importer.File, err error) {
			if which, ok := errors.AsType[*importer.ChoiceError](err); ok {
				choice := fynewidget.NewSelect(which.Sheets, func(name string) { options.Sheet = name })
				widget.Fill(sheets, widget.Field("Sheet", choice))
			}
			if err != nil {
				d.Fail(err)
				return
			}
			m.file, m.name = file, filepath.Base(name)
			m.mapColumns()
		})
	})
}

func (m *importing) mapColumns() {
	fields, options := map[string]*record.Field{}, []widget.Option{{Label: "Leave it out"}}
	for _, f := range importer.Fields(m.kind) {
		fields[f.Name], options = f, append(options, widget.Opt(f.Name, f.Label))
	}
	body := widget.Column(widget.SideBySide(widget.Section("Column"), widget.Section("For example"),
		widget.Section("Goes into")))
	for i, column := range m.file.Columns {
		current := cmp.Or(column.Field, new(record.Field)).Name
		choice := widget.NewChoice(options, current, func(name string) {
			m.file.Columns[i].Field, m.file.Columns[i].LeftOut = fields[name], name == ""
		})
		example := widget.Dimmed(widget.Clipped(column.Sample))
		body.Add(widget.Inset(1, 0, widget.SideBySide(widget.Clipped(column.Heading), example, choice)))
	}
	repeats := []widget.Option{{Label: "Stop, and show me"}, widget.Opt(string(importer.SkipRepeats), "Leave out the repeat")}
	if m.kind.Recurs() {
		repeats = append(repeats, widget.Opt(string(importer.KeepRepeats), "Import both"))
	}
	if m.kind.Recurs() || m.kind == record.LedgerEntries {
		choice := widget.NewChoice(repeats, "", func(value string) { m.file.Repeats = importer.Repeats(value) })
		body.Add(widget.Field("If a row repeats another", choice))
	}
	skipChanged := widget.NewCheck("Skip rows that differ from the record that the firm already has", false, nil)
	body.Add(skipChanged)
	m.Ask("Columns of "+m.name, 760, body, "Preview", func(d *window.Dialog) {
		m.skipChanged = skipChanged.Checked
		m.read(d, func() {})
	})
}

// read reads the rows as they are now mapped, and calls then before it shows them.
func (m *importing) read(d *window.Dialog, then func()) {
	latest, skip := m.Latest, m.skipChanged
	window.Run(d, func(context.Context) (importer.Preview, error) {
		// A nil register would mean that there is none to check against.
		register := append([]*record.AR{}, view.All[*record.AR](latest, uuid.Nil)...)
		preview := m.file.Read(register, m.Review.Replica.Now())
		held, err := latest.List(m.kind, uuid.Nil)
		preview.CompareWith(held, skip)
		return preview, err
	}, func(preview importer.Preview, err error) {
		if err != nil {
			d.Fail(err)
			return
		}
		then()
		m.preview(preview)
	})
}

func (m *importing) preview(preview importer.Preview) {
	var d *window.Dialog
	verdict := widget.Notice(view.Good,
		widget.Count(len(preview.Rows), "row")+" can be imported. Any that the firm already has will be skipped.")
	if problems := preview.AllProblems(); len(problems) > 0 {
		const text = "%s. An import is all or nothing, so mend the file or the columns first. The first: %s"
		verdict = widget.Notice(view.Bad, fmt.Sprintf(text, widget.Count(len(problems), "problem"), problems[0]))
	}
	body := widget.Spaced(verdict)
	for _, note := range preview.Notes {
		body.Add(widget.Hint(note))
	}
	if preview.Unknown != nil {
		meanings := screen.NewMeanings(preview.Unknown)
		body.Add(meanings.Draw("Not yet mapped", "They hold for this import.", func() {
			meanings.Settle(m.file.Settle)
			m.read(d, d.Close)
		}))
	}
	body.Add(widget.Sized(0, 340, widget.Card(m.previewGrid(slices.Clone(preview.Rows)))))
	write := review.Import(m.kind, preview.Request(m.name))
	d = m.Ask("Preview of "+m.name, 1080, body, "Import", func(d *window.Dialog) {
		Submit(m.Env, d, write, func(receipt client.Receipt) {
			m.first.Close()
			skipped := fmt.Sprintf("; skipped %d that the firm already had", receipt.Imported.Skipped)
			skipped = widget.If(receipt.Imported.Skipped > 0, skipped, "")
			m.Announce("Imported " + widget.Count(receipt.Imported.Added, "record") + skipped + ".")
		}, d.Fail)
	})
	d.Buttons[0].SetText("Back")
	d.Buttons[1].EnabledIf(preview.Err() == nil && len(preview.Rows) > 0)
}

// previewGrid lists the rows, those with problems first, and spells out the chosen one's.
func (m *importing) previewGrid(rows []importer.Row) widget.Object {
	slices.SortStableFunc(rows, func(a, b importer.Row) int {
		return min(len(b.Problems), 1) - min(len(a.Problems), 1)
	})
	// Dates and amounts are what a spreadsheet most often gets wrong, so all of them are shown.
	shown, errorProne := slices.Clone(m.kind.Columns), []record.Type{record.Date, record.Instant, record.Money}
	for _, c := range m.file.Columns {
		if c.Field != nil && slices.Contains(errorProne, c.Field.Type) && !slices.Contains(shown, c.Field.Name) {
			shown = append(shown, c.Field.Name)
		}
	}
	columns := []widget.GridColumn{widget.Col("Row", 56)}
	for i, name := range shown {
		columns = append(columns, widget.Col(m.kind.Field(name).Label, widget.If[float32](i == 0, 2, 1)))
	}
	grid, problems := widget.NewGrid(append(columns, widget.Col("Problems", 2))...), widget.Toned("", view.Bad)
	describe := func(row importer.Row) (text string) {
		for _, p := range row.Problems {
			text += p.Column + ": " + p.Message + " "
		}
		return text
	}
	grid.OnChosen = func(i int) { widget.SetMessage(problems, describe(rows[i])) }
	v := m.View
	grid.Set(len(rows), -1, func(i int) []view.Cell {
		cells := widget.Cells(widget.Number(rows[i].Line))
		for _, name := range shown {
			value := v.Cell(m.kind.Field(name).Of(rows[i].Record))
			cells = append(cells, widget.If(name == "arId", view.Cell{Text: rows[i].AR}, value))
		}
		return append(cells, view.Cell{Text: describe(rows[i]), Tone: view.Bad})
	}, "There are no rows to show.")
	return widget.WithFooter(grid, problems)
}
