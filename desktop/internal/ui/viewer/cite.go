package viewer

import (
	"context"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/words"
)

// inNote and inNewFinding are the choices besides a saved finding's id.
const inNote, inNewFinding = "note", "new"

// cite asks what on the page in sight is cited, and where.
func (v *viewer) cite() {
	background(v, func(context.Context) ([]papers.Finding, error) { return v.Review.Papers.Findings() },
		func(findings []papers.Finding, err error) {
			if err != nil {
				v.dialog.Fail(err)
				return
			}
			v.askCitation(findings)
		})
}

// suggestion is the text that is selected, or else the first line that has the words found.
func (v *viewer) suggestion() string {
	if label := v.shown.label; label != nil && label.SelectedText() != "" {
		return label.SelectedText()
	}
	text := v.shown.text
	matches := words.Parse(v.find.Text).Matches(text)
	if matches == nil {
		return ""
	}
	rest, _, _ := strings.Cut(text[matches[0].End:], "\n")
	return text[strings.LastIndex(text[:matches[0].Start], "\n")+1:matches[0].End] + rest
}

func (v *viewer) askCitation(findings []papers.Finding) {
	passage, note := widget.NewTextArea(v.suggestion(), 4), widget.NewTextArea("", 4)
	transcribed := widget.NewCheck("I typed this from a picture on the page", v.shown.text == "", nil)
	widget.Show(transcribed, v.opened.HasPictures())
	options := []widget.Option{widget.Opt(inNote, "A new note"), widget.Opt(inNewFinding, "A new finding")}
	for _, finding := range findings {
		options = append(options, widget.Opt(finding.ID.String(), "Finding: "+finding.Title))
	}
	noteField, page := widget.Field("Your note", note), v.page
	where := widget.NewChoice(options, inNote, func(chosen string) {
		widget.Show(noteField, chosen == inNote)
		v.TopDialog().Fit()
	})
	body := widget.Column(widget.Muted(v.document.Name),
		widget.Field("Passage", passage, "To fill this in, first find the words, or select them in the page's text. "+
			"Leave it empty to cite the whole page."),
		transcribed, widget.Field("Cite it in", where), noteField)
	v.Ask(fmt.Sprintf("Cite page %d", page), 640, body, "Cite", func(d *window.Dialog) {
		quote := review.Quote{Document: v.document, Page: page, Passage: passage.Text, Transcribed: transcribed.Checked}
		v.saveCitation(d, quote, where.Value(), note.Text)
	})
}

func (v *viewer) saveCitation(d *window.Dialog, quote review.Quote, where, note string) {
	window.Finish(d, func(ctx context.Context) (review.Cited, error) {
		cited, err := v.Review.Cite(ctx, v.records, quote)
		switch {
		case err != nil, where == inNewFinding:
		case where == inNote:
			_, err = v.Review.Papers.AddMark(cited.Note(note))
		default:
			_, err = v.Review.CiteInFinding(cited, uuid.MustParse(where))
		}
		return cited, err
	}, func(cited review.Cited) {
		if where == inNewFinding {
			v.EditFinding(cited.In(papers.Finding{}))
			return
		}
		v.status.SetText(fmt.Sprintf("Page %d is cited in your working papers.", quote.Page))
		v.RedrawAll()
	})
}

// Links shows citations. Each opens its page, with the passage highlighted.
func Links(env screen.Env, citations []papers.Citation) widget.Object {
	column := widget.Column()
	for _, c := range citations {
		column.Add(widget.Link(c.String(), func() { OpenCited(env, c) }))
	}
	return column
}

// OpenCited opens the page that a citation names.
func OpenCited(env screen.Env, c papers.Citation) {
	at, latest := Place{Page: c.Page}, env.Latest
	if c.Passage != "" && !c.Transcribed {
		at.Find = `"` + strings.NewReplacer(`"`, "", "“", "", "”", "", "„", "").Replace(c.Passage) + `"`
	}
	find := func(context.Context) (review.Document, error) { return env.Review.CitedDocument(latest, c) }
	window.Go(env.Window, find, func(d review.Document, err error) {
		if err != nil {
			env.Tell("The document cannot be opened", env.Explain(err))
			return
		}
		Open(env, d, at)
	})
}
