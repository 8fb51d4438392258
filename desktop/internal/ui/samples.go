package ui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// drawSample draws a sample of the list that a query gives, and saves it.
func (s *session) drawSample(q view.Query) {
	v := s.view
	list, _ := v.Select(q)
	name, seed := look.NewEntry(list.Kind.Plural+", "+day.Of(time.Now()).Long(), ""), look.NewEntry("", "Any words, chosen before you look")
	size, confidence, tolerable := look.NewEntry("", ""), look.NewEntry("95%", ""), look.NewEntry("5%", "")
	suggest := func(string) {
		sure, err1 := cell.Hundredths(confidence.Text)
		rate, err2 := cell.Hundredths(tolerable.Text)
		if n, err := sample.SuggestedSize(record.BasisPoints(sure), record.BasisPoints(rate)); errors.Join(err1, err2, err) == nil {
			size.SetText(strconv.Itoa(min(n, list.Len())))
		}
	}
	confidence.OnChanged, tolerable.OnChanged = suggest, suggest
	suggest("")
	options := []look.Option{{Label: "Not stratified"}}
	for _, column := range list.Columns {
		if len(column.Choices) > 0 || column.Name == "arId" {
			options = append(options, look.Option{Value: column.Name, Label: column.Heading})
		}
	}
	strata := look.NewChoice(options, "", nil)
	population := fmt.Sprintf("The population is the list as you have it: %s %s. %s", count(list.Len(), ""), list.Kind.Nouns(), v.Describe(q))
	body := look.Column(look.Muted(population), sideBySide(labelled("Seed", seed, "The same seed gives anyone the same sample."), labelled("Name", name, "")),
		sideBySide(labelled("Confidence", confidence, ""), labelled("Tolerable rate", tolerable, ""), labelled("Size", size, "Suggested; change it freely."), labelled("Stratify by", strata, "")))
	s.ask("Draw a sample", 720, body, "Draw it", func(m *modal) {
		n, err := cell.Int(size.Text)
		if err != nil {
			m.fail(fmt.Errorf("size: %w", err))
			return
		}
		plan, title := sample.Plan{Query: q, Seed: seed.Text, Size: int(n), Strata: strata.Value()}, name.Text
		var saved papers.Saved
		m.finish(func(ctx context.Context, _ replica.Progress) error {
			drawn, err := sample.Draw(v, plan)
			if err = cmp.Or(err, s.awaitCheck(ctx)); err == nil {
				saved, err = s.ws.Papers.SaveSample(title, drawn)
			}
			return err
		}, func() {
			*s.pageNamed(samplesPage).screen.(*samplesScreen) = samplesScreen{session: s, chosen: saved.ID}
			s.revisit(samplesPage)
		})
	})
}

// A samplesScreen is a saved sample, to work through.
type samplesScreen struct {
	*session
	chosen uuid.UUID
	row    int
	detail *detail
}

func (w *samplesScreen) draw() fyne.CanvasObject {
	all, err := w.ws.Papers.Samples()
	if err != nil {
		return look.Empty(w.explain(err))
	} else if len(all) == 0 {
		return emptyPage(samplesPage, "You have drawn no sample. Go to a list such as File reviews, filter it to the population that you want, and press Sample.")
	}
	saved := all[len(all)-1]
	var options []look.Option
	for _, each := range all {
		if options = append(options, look.Option{Value: each.ID.String(), Label: each.Name}); each.ID == w.chosen {
			saved = each
		}
	}
	done, err := w.ws.Papers.Progress(saved)
	if err != nil {
		return look.Empty(w.explain(err))
	}
	choice := look.NewChoice(options, saved.ID.String(), func(id string) {
		w.chosen, w.row = uuid.MustParse(id), 0
		w.revisit(samplesPage)
	})
	progress := look.NewDrawing(fyne.Size{}, func(p *look.Pen) {
		p.Meter(int64(len(done)), int64(len(saved.Items)), fmt.Sprintf("%d of %d ticked", len(done), len(saved.Items)), 132)
	})
	top := toolbar(samplesPage, container.NewGridWithColumns(2, choice, progress), look.NewButton("How it was drawn", func() { w.method(saved) }),
		look.NewButton("Delete…", func() { w.deletePaper("the sample "+saved.Name, saved.ID) }))
	grid := w.items(saved, done)
	w.page.keys = commands{grid: grid, detail: w.detail}
	list := container.NewBorder(nil, look.Hint("Ctrl+T ticks the record as agreed and moves on. Other tick marks, notes and findings are under Notes."), nil, nil, grid)
	return container.NewBorder(top, nil, nil, nil, look.Panes([]float32{1, detailWidth}, look.Card(list), w.detail.object))
}

func (w *samplesScreen) items(saved papers.Saved, done map[uuid.UUID]papers.Mark) *look.Grid {
	if w.detail == nil {
		w.detail = w.newDetail()
	}
	w.detail.ticked = func() { w.row++ }
	kind := saved.Kind()
	grid := look.NewGrid(look.Head{Label: "No.", Weight: 46, Right: true}, look.Head{Label: kind.Label, Weight: 1.2}, look.Head{Label: "AR", Weight: 1.2},
		look.Head{Label: "Since the draw", Weight: 108}, look.Head{Label: "Tick", Weight: 104})
	grid.OnChosen = func(i int) {
		w.row = i
		w.detail.open(kind, saved.Items[i].ID)
	}
	w.row = min(w.row, len(saved.Items)-1)
	v := w.view
	grid.Set(len(saved.Items), w.row, func(i int) []view.Cell {
		item := saved.Items[i]
		cells := []view.Cell{{Text: strconv.Itoa(i + 1)}, {Text: v.Name(kind.Name, item.ID)}, {}, {Text: "Not in view", Tone: view.Warn}, tickCell(done[item.ID].Text)}
		if r := v.Outline(kind, item.ID); r != nil {
			cells[2].Text, cells[3].Text = v.Name(record.ARs.Name, record.Owner(r)), either(v.Seq(r) == item.Seq, "", "Changed")
		}
		return cells
	}, "The population was empty.")
	w.detail.show(nil)
	if w.row >= 0 {
		grid.OnChosen(w.row)
	}
	return grid
}

func tickCell(text string) view.Cell {
	tones := map[string]view.Tone{papers.TickMarks[0]: view.Good, papers.TickMarks[1]: view.Bad, papers.TickMarks[2]: view.Warn}
	return view.Cell{Text: text, Tone: tones[text]}
}

func (w *samplesScreen) method(saved papers.Saved) {
	hash, draw := saved.Script()
	body := look.Column(look.Fact("Population", fmt.Sprintf("%s %s. %s", count(saved.Population, ""), saved.Kind().Nouns(), w.view.Describe(saved.Query))),
		look.Fact("As of", cmp.Or(saved.AsOf.Long(), "The checkpoint")), look.Fact("Checkpoint", count(saved.Checkpoint.Size, "")+" entries"),
		look.Fact("Seed", saved.Seed), look.Pair("Population's hash", look.Mono(saved.PopulationHash.String())))
	for _, share := range saved.Shares {
		body.Add(look.Fact(record.Label(share.Stratum), fmt.Sprintf("%d of %d", share.Drawn, share.Population)))
	}
	body.Add(look.Muted("Each record is ranked by the SHA-256 of the seed, a colon and its id, and the lowest are taken. " +
		"To repeat that without Counterfoil, export the list, save its Id column as ids.txt, and run:"))
	body.Add(look.Card(look.Mono(hash + "\n\n" + draw)))
	w.dialog(saved.Name, 760, body)
}
