package fieldwork

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/records"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// Samples is the screen on which a saved sample is worked through.
type Samples struct {
	screen.Env
	pane   *screen.Pane
	detail *records.Detail
	chosen uuid.UUID
	row    int
}

// NewSamples returns the Samples screen.
func NewSamples(env screen.Env) *Samples {
	s := &Samples{Env: env, pane: screen.NewPane(), detail: records.NewDetail(env)}
	s.detail.OnTicked = func() { s.row++ }
	return s
}

// Choose sets the sample that is shown when the screen is next drawn.
func (s *Samples) Choose(id uuid.UUID) { s.chosen, s.row = id, 0 }

// savedSamples are all the samples, and the work on the one to show.
type savedSamples struct {
	all   []papers.Saved
	shown papers.Saved
	ticks map[uuid.UUID]papers.Mark
	sheet papers.Worksheet
}

// readSamples runs in the background. If there is no sample with the id, it shows the newest.
func readSamples(p *papers.Papers, id uuid.UUID) (s savedSamples, err error) {
	s.all, err = p.Samples()
	if err != nil || len(s.all) == 0 {
		return s, err
	}
	i := slices.IndexFunc(s.all, func(saved papers.Saved) bool { return saved.ID == id })
	s.shown = s.all[widget.If(i < 0, len(s.all)-1, i)]
	if s.sheet, err = p.Worksheet(s.shown.ID); err != nil || s.sheet.HasSheet() {
		return s, err
	}
	s.ticks, err = p.Progress(s.shown)
	return s, err
}

// Draw implements [screen.Screen].
func (s *Samples) Draw(keys *screen.Keys) widget.Object {
	*keys = screen.Keys{}
	chosen := s.chosen
	read := func(context.Context) (savedSamples, error) { return readSamples(s.Review.Papers, chosen) }
	return screen.Load(s.Env, s.pane, read, func(saved savedSamples) widget.Object {
		if len(saved.all) == 0 {
			return screen.EmptyPage(screen.SamplesPage, "You have drawn no sample. Go to a list such as File reviews, "+
				"filter it to the population that you want, and press Sample.")
		}
		header, hint := widget.Column(s.toolbar(saved)), "Enter tests the chosen item."
		if saved.sheet.HasSheet() {
			keys.Grid = s.sheetRows(saved.sheet)
			header.Add(s.evaluation(saved.sheet))
		} else {
			keys.Grid = s.items(saved.shown, saved.ticks)
			hint = "Ctrl+T ticks the record as agreed and moves on. For a rate of deviations, set up a test sheet."
		}
		keys.Record = s.detail.Run
		list := widget.WithFooter(keys.Grid, widget.Hint(hint))
		return widget.Page(header,
			widget.Panes([]float32{1, screen.DetailWidth}, widget.Card(list), s.detail.Object()))
	})
}

func (s *Samples) toolbar(saved savedSamples) widget.Object {
	var options []widget.Option
	for _, each := range saved.all {
		options = append(options, widget.Opt(each.ID.String(), each.Name))
	}
	shown, done, total := saved.shown, int64(len(saved.ticks)), int64(len(saved.shown.Items))
	verb := "ticked"
	if saved.sheet.HasSheet() {
		tally := saved.sheet.Tally()
		verb, done, total = "tested", int64(tally.Tested), int64(tally.Tested+tally.Open)
	}
	choice := widget.NewChoice(options, shown.ID.String(), func(id string) { s.OpenSample(uuid.MustParse(id)) })
	progress := widget.NewDrawing(fyne.NewSize(0, 28), func(p *widget.Pen) {
		p.Meter(done, total, fmt.Sprintf("%d of %d %s", done, total, verb), 132)
	})
	return widget.Toolbar(screen.SamplesPage, widget.SideBySide(choice, progress),
		widget.NewButton("Test sheet…", func() { s.setUpSheet(saved.sheet) }),
		widget.NewButton("How it was drawn", func() { s.showMethod(shown) }),
		widget.NewButton("Delete…", func() { workpapers.Delete(s.Env, "the sample "+shown.Name, shown.ID) }))
}

func (s *Samples) items(saved papers.Saved, ticks map[uuid.UUID]papers.Mark) *widget.Grid {
	v, kind := s.View, saved.Kind()
	grid := widget.NewGrid(widget.NumberCol("No.", 46), widget.Col(kind.Label, 1.2), widget.Col("AR", 1.2),
		widget.Col("Since the draw", 108), widget.Col("Tick", 104))
	grid.OnChosen = func(i int) {
		s.row = i
		s.detail.Open(kind, saved.Items[i].ID)
	}
	if len(saved.Items) == 0 {
		s.detail.Clear()
	}
	grid.Set(len(saved.Items), s.row, func(i int) []view.Cell {
		item, ar, since := saved.Items[i], "", "Not in view"
		if r, found := v.Outline(kind, item.ID); found {
			ar, since = v.Name(record.ARs.Name, r.AR), widget.If(r.Seq() == item.Seq, "", "Changed")
		}
		return append(widget.Cells(strconv.Itoa(i+1), v.Name(kind.Name, item.ID), ar),
			view.Cell{Text: since, Tone: view.Warn}, workpapers.TickCell(ticks[item.ID].Text))
	}, "The population was empty.")
	return grid
}

func (s *Samples) showMethod(saved papers.Saved) {
	population := fmt.Sprintf("%s %s. %s", widget.Number(saved.Population), saved.Kind().Nouns(),
		s.View.Describe(saved.Query))
	body := widget.Column(widget.Fact("Population", population),
		widget.Fact("As of", cmp.Or(saved.AsOf.Long(), "The checkpoint")),
		widget.Fact("Checkpoint", widget.Number(saved.Checkpoint.Size)+" entries"), widget.Fact("Seed", saved.Seed),
		widget.Pair("Population's hash", widget.Mono(saved.PopulationHash.String())))
	for _, share := range saved.Shares {
		body.Add(widget.Fact(record.Label(share.Stratum), fmt.Sprintf("%d of %d", share.Drawn, share.Population)))
	}
	body.Add(widget.Muted("Each record is ranked by the SHA-256 of the seed, a colon and its id, and the lowest are " +
		"taken. To repeat that without Counterfoil, export the list, save its Id column as ids.txt, and run:"))
	hash, draw := saved.Script()
	body.Add(widget.Card(widget.Mono(hash + "\n\n" + draw)))
	s.Dialog(saved.Name, 760, body)
}
