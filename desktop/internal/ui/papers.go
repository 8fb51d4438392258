package ui

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A papersScreen is the reviewer's engagement, findings, marks and exports.
type papersScreen struct {
	*session
	tab int
}

func (p *papersScreen) draw() fyne.CanvasObject {
	engagement, err1 := p.ws.Papers.Engagement()
	findings, err2 := p.ws.Papers.Findings()
	marks, err3 := p.ws.Papers.Marks(uuid.Nil)
	exports, err4 := p.ws.Papers.Exports()
	if err := errors.Join(err1, err2, err3, err4); err != nil {
		return look.Empty(p.explain(err))
	}
	tabs := container.NewAppTabs(container.NewTabItem("Findings ("+count(len(findings), "")+")", p.findings(findings)),
		container.NewTabItem("Notes, tags and ticks ("+count(len(marks), "")+")", p.marks(marks)),
		container.NewTabItem("Files saved ("+count(len(exports), "")+")", exportList(exports)))
	tabs.SelectIndex(p.tab)
	tabs.OnSelected = func(*container.TabItem) { p.tab = tabs.SelectedIndex() }
	add := func() { p.newFinding(papers.Finding{}) }
	p.page.keys = commands{create: add, export: p.saveReport}
	top := toolbar(papersPage, nil, look.NewButton("New finding…", add), look.NewButton("Back up…", p.backUp), look.NewButton("Restore…", p.restore),
		look.Primary("Write the report…", p.saveReport))
	return container.NewBorder(top, nil, nil, nil, look.Panes([]float32{370, 1}, look.Titled("Engagement", look.Scroll(p.engagement(engagement))), look.Card(tabs)))
}

func (p *papersScreen) engagement(e papers.Engagement) fyne.CanvasObject {
	column := look.Column()
	for _, fact := range [][2]string{{"Title", e.Title}, {"Reference", e.Reference}, {"Reviewer", e.Reviewer}, {"Client", e.Client},
		{"From", e.From.Long()}, {"To", e.To.Long()}, {"Scope", e.Scope}} {
		column.Add(look.Across([]float32{86, 1}, look.Muted(fact[0]), look.Text(orDash(fact[1]))))
	}
	column.Add(buttons(look.NewButton("Edit the engagement…", func() { p.editEngagement(e) })))
	return column
}

func (p *papersScreen) editEngagement(e papers.Engagement) {
	title, reference, reviewer, client := look.NewEntry(e.Title, ""), look.NewEntry(e.Reference, ""), look.NewEntry(e.Reviewer, ""), look.NewEntry(e.Client, "")
	from, to, scope := look.NewEntry(e.From.Long(), placeholders[record.Date]), look.NewEntry(e.To.Long(), placeholders[record.Date]), look.NewMemo(e.Scope, 6)
	body := look.Column(sideBySide(labelled("Title", title, ""), labelled("Reference", reference, "")), sideBySide(labelled("Reviewer", reviewer, ""), labelled("Client", client, "")),
		sideBySide(labelled("Period from", from, ""), labelled("To", to, "")), labelled("Scope", scope, ""))
	p.ask("Engagement", 680, body, "Save", func(m *modal) {
		edited := papers.Engagement{Title: title.Text, Reference: reference.Text, Reviewer: reviewer.Text, Client: client.Text, Scope: scope.Text, Thresholds: e.Thresholds}
		var fromErr, toErr error
		edited.From, fromErr = typedDate(from.Text)
		edited.To, toErr = typedDate(to.Text)
		if err := errors.Join(fromErr, toErr); err != nil {
			m.fail(err)
			return
		}
		m.finish(func(context.Context, replica.Progress) error { return p.ws.Papers.SetEngagement(edited) }, p.refresh)
	})
}

// typedDate reads a date that may be left empty.
func typedDate(text string) (day.Date, error) {
	if cell.Clean(text) == "" {
		return "", nil
	}
	date, err := cell.Date(text)
	return day.New(date.Date()), err
}

func (p *papersScreen) findings(findings []papers.Finding) fyne.CanvasObject {
	if len(findings) == 0 {
		return look.Empty("You have raised no finding. Raise one from a check's result, an entry, or a record's Notes tab.")
	}
	column := look.Column()
	for _, finding := range findings {
		tone := map[papers.Rating]view.Tone{papers.Medium: view.Warn, papers.High: view.Bad, papers.Critical: view.Bad}[finding.Rating]
		actions := container.NewHBox(look.NewButton("Edit…", func() { p.editFinding(finding) }),
			look.NewButton("Delete…", func() { p.deletePaper("the finding “"+finding.Title+"”", finding.ID) }))
		badge := look.Inset(0, 6, look.Badge(view.Cell{Text: record.Label(finding.Rating), Tone: tone}))
		column.Add(look.Inset(4, 0, container.NewBorder(nil, nil, badge, container.NewCenter(actions), look.Strong(finding.Title))))
		column.Add(look.Text(strings.TrimSuffix(finding.Detail+"\nRecommendation: "+finding.Recommendation, "\nRecommendation: ")))
		for _, pin := range finding.Pins {
			column.Add(p.pinLine(pin, pin.Title+", "))
		}
		column.Add(widget.NewSeparator())
	}
	return look.Scroll(column)
}

func (p *papersScreen) marks(all []papers.Mark) fyne.CanvasObject {
	slices.Reverse(all)
	grid := look.NewGrid(look.Head{Label: "Record", Weight: 1}, look.Head{Label: "Mark", Weight: 56}, look.Head{Label: "Text", Weight: 1.3},
		look.Head{Label: "Made", Weight: 96}, look.Head{Label: "Since then", Weight: 130})
	filter := look.NewEntry("", "Filter by tag or text…")
	filter.OnChanged = func(typed string) {
		marks := slices.DeleteFunc(slices.Clone(all), func(m papers.Mark) bool { return !strings.Contains(cell.Fold(m.Text+m.Pin.Title), cell.Fold(typed)) })
		drifts := map[int]view.Cell{}
		grid.OnEntered = func(i int) {
			if marks[i].Pin.IsZero() {
				p.tell("On the whole review", marks[i].Text)
			} else {
				p.showEntry(marks[i].Pin.Seq)
			}
		}
		grid.Set(len(marks), -1, func(i int) []view.Cell {
			if _, known := drifts[i]; !known {
				drifts[i] = p.driftCell(marks[i].Pin)
			}
			return []view.Cell{{Text: marks[i].Pin.Title}, {Text: record.Label(marks[i].Type)}, tickCell(marks[i].Text), {Text: day.Of(marks[i].At).Long()}, drifts[i]}
		}, "Nothing here. Marks are made on a record's Notes tab.")
	}
	filter.OnChanged("")
	filter.OnKey = grid.Key
	return container.NewBorder(look.Inset(4, 4, filter), look.Hint("Enter, or a double click, opens the version that was marked."), nil, nil, grid)
}

func exportList(exports []papers.Export) fyne.CanvasObject {
	if len(exports) == 0 {
		return look.Empty("Each file that you save from this replica is listed here, with its hash.")
	}
	column := look.Column()
	for _, export := range slices.Backward(exports) {
		column.Add(look.Column(look.Text(export.Path), look.Hint(day.Clock(export.At)+" · "+export.What+" · "+fileSize(export.Size)),
			look.Mono(export.SHA256.String()), widget.NewSeparator()))
	}
	return look.Scroll(column)
}

func (s *session) saveReport() {
	v := s.view
	s.saveDocument("Write the report", "review-report", []document.Format{document.PDF, document.XLSX}, func(ctx context.Context, _ document.Format) (document.Document, error) {
		return report.Review(ctx, v, s.ws.Papers)
	})
}

func (s *session) backUp() {
	passphrase, again := look.NewPassword(), look.NewPassword()
	s.save(saving{title: "Back up the working papers", name: "working-papers.age",
		options: sideBySide(labelled("A passphrase for the backup", passphrase, ""), labelled("The passphrase again", again, "")),
		prepare: func(document.Format) (func(context.Context, io.Writer) error, error) {
			typed := passphrase.Text
			return func(_ context.Context, w io.Writer) error { return s.ws.Papers.Backup(w, typed) }, same(passphrase, again)
		}})
}

func same(passphrase, again *look.Entry) error {
	if passphrase.Text != again.Text {
		return errors.New("the two do not match: type them again")
	}
	return nil
}

func (s *session) restore() {
	file, passphrase := s.pathField("", aFile), look.NewPassword()
	body := look.Column(labelled("The backup", file.Container, "Its papers are added to yours. Nothing is removed."), labelled("Its passphrase", passphrase, ""))
	s.ask("Restore working papers", 560, body, "Restore", func(m *modal) {
		path, typed, added := file.path(), passphrase.Text, 0
		m.finish(func(context.Context, replica.Progress) error {
			backup, err := os.Open(path)
			if err != nil {
				return err
			}
			defer backup.Close()
			added, err = s.ws.Papers.Restore(backup, typed)
			return err
		}, func() {
			s.announce("Restored " + count(added, "paper") + ".")
			s.refresh()
		})
	})
}
