package review

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/view"
)

// ErrNotOnPage is returned for a passage that is not in the text of the page cited.
var ErrNotOnPage = errors.New("that passage is not in the text of the page")

// A Quote is a page of a document, and perhaps a passage on it, as the reviewer gave them.
type Quote struct {
	Document Document
	Page     int
	Passage  string
	// Transcribed admits a passage that is not in the page's text, since it was typed from a picture.
	Transcribed bool
}

// Cited is a quote that has been checked against its document.
type Cited struct {
	citation papers.Citation
	// pin is the entry that lists the document, or zero for outside evidence.
	pin papers.Pin
}

// Cite reads the document again, and checks that it has the page and the passage.
func (r *Review) Cite(ctx context.Context, v *view.View, q Quote) (c Cited, err error) {
	opened, err := r.OpenDocument(ctx, v, q.Document)
	if err != nil {
		return c, err
	}
	defer opened.Close()
	text, err := opened.Text(ctx, q.Page)
	if err != nil {
		return c, err
	}
	onPage := strings.Contains(plainly(text), plainly(q.Passage))
	mayBeInPicture := opened.HasPictures() && (q.Transcribed || text == "")
	if !onPage && !mayBeInPicture {
		return c, fmt.Errorf("%w (page %d of %.80q)", ErrNotOnPage, q.Page, q.Document.Name)
	}
	c.citation = papers.Citation{
		Name: q.Document.Name, SHA256: q.Document.SHA256, Outside: q.Document.Outside != nil,
		Page: q.Page, Passage: strings.Join(strings.Fields(q.Passage), " "), Transcribed: !onPage,
	}
	if q.Document.Outside == nil {
		c.pin, err = papers.PinEntry(v, q.Document.Seq)
	}
	return c, err
}

var asTyped = strings.NewReplacer("‘", "'", "’", "'", "“", `"`, "”", `"`, "–", "-", "—", "-")

// plainly drops the differences that a keyboard or a line break makes. Other punctuation stays: £5.00 is not £500.
func plainly(text string) string {
	return asTyped.Replace(strings.ToLower(strings.Join(strings.Fields(text), "")))
}

// Note returns a note that cites the passage. It is on the record that has the document, if any does.
func (c Cited) Note(text string) papers.Mark {
	return papers.Mark{Type: papers.Note, Text: text, Pin: c.pin, Citation: c.citation}
}

// In returns the finding, citing the passage and its entry too.
func (c Cited) In(f papers.Finding) papers.Finding {
	if !slices.Contains(f.Citations, c.citation) {
		f.Citations = append(slices.Clip(f.Citations), c.citation)
	}
	if !c.pin.IsZero() && !slices.Contains(f.Pins, c.pin) {
		f.Pins = append(slices.Clip(f.Pins), c.pin)
	}
	return f
}

// CiteInFinding adds the passage to a saved finding.
func (r *Review) CiteInFinding(c Cited, id uuid.UUID) (papers.Finding, error) {
	findings, err := r.Papers.Findings()
	if err != nil {
		return papers.Finding{}, err
	}
	i := slices.IndexFunc(findings, func(f papers.Finding) bool { return f.ID == id })
	if i < 0 {
		return papers.Finding{}, errors.New("that finding is no longer in the working papers")
	}
	return r.Papers.SaveFinding(c.In(findings[i]))
}

// CitedDocument returns the document that a citation names.
func (r *Review) CitedDocument(v *view.View, c papers.Citation) (Document, error) {
	all, err := r.documentsOf(v.Log)
	for _, d := range all {
		if d.SHA256 == c.SHA256 && (d.Outside != nil) == c.Outside {
			return d, nil
		}
	}
	if err != nil {
		return Document{}, err
	}
	return Document{}, fmt.Errorf("%.80q is no longer held: it was erased or deleted, or is in another log", c.Name)
}
