package records

import (
	"context"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/viewer"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
)

const (
	searchLimit = 60
	searchHelp  = "Type to search. Put a phrase in double quotes. ↑ and ↓ choose, and Enter opens."
	// foundColumn is the column that shows the words in their context.
	foundColumn = 2
	// onlyDocuments is the choice of kind that leaves out the records.
	onlyDocuments = "only documents"
)

// A search is the dialog that finds records by their words.
type search struct {
	screen.Env
	// searched stays the same though a sync brings a newer view.
	searched *view.View
	entry    *widget.Entry
	kind     *widget.Choice
	grid     *widget.Grid
	caveat   *widget.Label
	gaps     *widget.Label
	// The grid has the hits, and then the documents.
	hits      []view.Hit
	documents []review.DocumentHit
	// runs counts the searches begun, so that a slow one cannot overwrite a later one.
	runs int
}

// Search opens the dialog that finds records by their words.
func Search(env screen.Env) {
	s := &search{Env: env, searched: env.View, caveat: widget.Dimmed(widget.Clipped("")),
		gaps: widget.Dimmed(widget.Clipped(""))}
	s.grid = widget.NewGrid(widget.Col("Record", 1), widget.Col("Kind", 126), widget.Col("Found", 1.25),
		widget.Col("Where", 150))
	s.grid.OnEntered, s.grid.Marks = s.open, s.marks
	s.entry = widget.NewEntry("", "Words from any record or document, past versions too")
	s.entry.OnKey, s.entry.OnChanged = s.grid.Key, func(string) { s.run() }
	kinds := []widget.Option{{Label: "Any kind"}, widget.Opt(onlyDocuments, "Inside documents")}
	for _, kind := range view.KindsIn(s.Review.Replica.State().Key) {
		if kind != record.RiskScores {
			kinds = append(kinds, widget.Opt(kind.Route, kind.Plural))
		}
	}
	s.kind = widget.NewChoice(kinds, "", func(string) { s.run() })
	s.show(review.Found{}, searchHelp)
	body := widget.Spaced(widget.WithButtons(s.entry, widget.Sized(190, 0, s.kind)), widget.Sized(0, 380, s.grid),
		widget.Column(s.caveat, s.gaps))
	env.Ask("Search", 1120, body, "Open", func(*window.Dialog) { s.grid.Key(fyne.KeyReturn) }).ClosesOnLock = true
}

func (s *search) run() {
	s.runs++
	run, typed, kind := s.runs, s.entry.Text, record.Lookup(s.kind.Value())
	read := func(context.Context) (review.Found, error) {
		return s.Review.Search(s.searched, typed, kind, searchLimit)
	}
	window.Soon(s.Window, read, func(results review.Found, err error) {
		switch {
		case run != s.runs:
		case err != nil:
			s.show(review.Found{}, s.Explain(err))
		case typed == "":
			s.show(results, searchHelp)
		case s.kind.Value() == onlyDocuments:
			results.Results = view.Results{More: len(results.Documents) == searchLimit}
			s.show(results, "No page of any document has all of those words.")
		default:
			s.show(results, "No record has ever held all of those words.")
		}
	})
}

func (s *search) show(results review.Found, ifEmpty string) {
	s.hits, s.documents = results.Hits, results.Documents
	rows := make([][]view.Cell, len(s.hits))
	for i, hit := range s.hits {
		title, kind, version := hit.Subject, record.Label(hit.Parsed.SubjectType), view.Cell{Text: "Current"}
		if hit.Record != nil {
			title, kind = s.searched.FullTitle(hit.Record), record.KindOf(hit.Record).Label
		}
		if hit.Past {
			version = view.Cell{Text: "Past, " + day.Of(hit.Parsed.At).Long(), Tone: view.Warn}
		}
		rows[i] = append(widget.Cells(title, kind, hit.Context.String()), version)
	}
	for _, hit := range s.documents {
		title, kind := hit.Name+" · "+hit.Pin.Title, view.Cell{Text: "Document"}
		if hit.Outside != nil {
			title, kind = hit.Name+" · "+hit.Outside.Source, view.Cell{Text: "Outside evidence", Tone: view.Warn}
		}
		rows = append(rows, []view.Cell{{Text: title}, kind, {Text: hit.Context.String()}, {Text: hit.Where()}})
	}
	s.grid.SetRows(rows, 0, ifEmpty)
	caveat := results.Caveat()
	if len(s.hits) > 0 && len(s.documents) > 0 {
		caveat = "The records are followed by " + widget.Count(len(s.documents), "document") + ". " + caveat
	}
	s.caveat.SetText(caveat)
	s.gaps.SetText(widget.Plain(results.Gaps()))
}

func (s *search) marks(row, column int) []words.Piece {
	if column != foundColumn || row >= len(s.hits)+len(s.documents) {
		return nil
	} else if row >= len(s.hits) {
		return s.documents[row-len(s.hits)].Context
	}
	return s.hits[row].Context
}

func (s *search) open(row int) {
	if row >= len(s.hits) {
		hit, at := s.documents[row-len(s.hits)], viewer.Place{}
		if hit.Pages != nil {
			at = viewer.Place{Page: hit.Pages[0], Find: s.entry.Text}
		}
		viewer.Open(s.Env, hit.Document, at)
	} else if hit := s.hits[row]; hit.Record != nil && !hit.Past {
		s.OpenRecord(view.RefTo(hit.Record))
	} else {
		s.ShowEntry(hit.Parsed.Seq)
	}
}
