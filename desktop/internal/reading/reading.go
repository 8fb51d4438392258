// Package reading reads a document from memory: a PDF's pages as pictures and text, an
// image, and the text of a Word document, an email or a plain file. It writes no file and
// starts no program. A document that it cannot read, whatever the cause, gives a [*Problem].
package reading

import (
	"context"
	"errors"
	"fmt"
	"image"
	"time"

	"example.com/counterfoil/shared/words"
)

// The limits on one document.
const (
	// MaxSize is in bytes.
	MaxSize = 50 << 20
	// MaxPages bounds the pages of any format.
	MaxPages = 5000
	// maxText bounds a document's text, and maxUnpacked what a compressed part expands to. Both are in bytes.
	maxText, maxUnpacked = 16 << 20, 128 << 20
	// maxPixels bounds an image.
	maxPixels = 50_000_000
	// maxSide bounds each side of a page as it is drawn, in pixels.
	maxSide = 5000
	// stepTime bounds opening a document, and drawing or reading one page. wholeTime bounds reading every page.
	stepTime, wholeTime = 20 * time.Second, 5 * time.Minute
)

// A Problem says why a document cannot be read. It is the document's fault, so trying again will not help.
type Problem struct{ why string }

func (p *Problem) Error() string { return p.why }

func problem(format string, args ...any) error { return &Problem{fmt.Sprintf(format, args...)} }

func damaged(format Format) error {
	return problem("This %s is damaged, and cannot be read. Ask for another copy.", format)
}

func encrypted(format Format) error {
	return problem("This %s is encrypted. Ask for a copy with no password.", format)
}

func beyondLimit(format string, args ...any) error {
	return problem("This document %s, which is more than Counterfoil reads. Save a copy to open it elsewhere.",
		fmt.Sprintf(format, args...))
}

var (
	errTooMuchText  = beyondLimit("has over %d MB of text", maxText>>20)
	errTooManyPages = beyondLimit("has over %d pages", MaxPages)
)

// A Document is an open document. Its pages count from 1. It is safe for concurrent use.
type Document struct {
	Format Format
	Pages  int

	source source
}

// A source has a document's pages, which it counts from 0.
type source interface {
	text(ctx context.Context, index int) (string, error)
	close()
}

// A pictureSource is a source whose pages can be drawn.
type pictureSource interface {
	picture(ctx context.Context, index, width int, marked words.Query) (Picture, error)
}

// Open reads a document, which the caller closes. Its format is told from its content, never from a name.
func Open(ctx context.Context, content []byte) (*Document, error) { return open(ctx, content, 0) }

// The depth is how many emails enclose the document.
func open(ctx context.Context, content []byte, depth int) (*Document, error) {
	if len(content) > MaxSize {
		return nil, beyondLimit("is over %d MB", MaxSize>>20)
	}
	format, err := formatOf(content)
	if err != nil {
		return nil, err
	}
	if format == PDF {
		return openPDF(ctx, content)
	}
	return within(ctx, format, func(ctx context.Context) (*Document, error) {
		switch format {
		case Image:
			return openImage(content)
		case Word:
			return openWord(ctx, content)
		case Email:
			return openEmail(ctx, content, depth)
		case Outlook:
			return openOutlook(ctx, content, depth)
		default:
			return openPlain(content)
		}
	})
}

// Close frees the document's memory.
func (d *Document) Close() { d.source.close() }

// Text returns the text of a page. A scan or a photograph has none.
func (d *Document) Text(ctx context.Context, page int) (string, error) {
	if err := d.has(page); err != nil {
		return "", err
	}
	return d.source.text(ctx, page-1)
}

// Texts returns the text of every page.
func (d *Document) Texts(ctx context.Context) ([]string, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, wholeTime, beyondLimit("takes over %.0f minutes", wholeTime.Minutes()))
	defer cancel()
	texts, size := make([]string, d.Pages), 0
	for i := range texts {
		text, err := d.source.text(ctx, i)
		if err != nil {
			return nil, err
		}
		texts[i] = text
		size += len(text)
		if size > maxText {
			return nil, errTooMuchText
		}
	}
	return texts, nil
}

// Found is the result of [Document.Find].
type Found struct {
	// Pages are those that have all of the query, in order.
	Pages []int
	// Blank counts the pages that have no text to search.
	Blank int
}

// Find looks for a query on each page.
func (d *Document) Find(ctx context.Context, q words.Query) (found Found, err error) {
	texts, err := d.Texts(ctx)
	for i, text := range texts {
		if text == "" {
			found.Blank++
		} else if q.Count(text) == len(q) {
			found.Pages = append(found.Pages, i+1)
		}
	}
	return found, err
}

// HasPictures reports whether the pages can be drawn. If not, they are only text.
func (d *Document) HasPictures() bool {
	_, ok := d.source.(pictureSource)
	return ok
}

// A Picture is a page as it is drawn.
type Picture struct {
	image.Image
	// FirstMark is how far down the first highlight is, from 0 to 1.
	FirstMark float64
}

// Picture draws a page at up to a width in pixels, with the words of a query highlighted.
func (d *Document) Picture(ctx context.Context, page, width int, marked words.Query) (Picture, error) {
	pictures, ok := d.source.(pictureSource)
	if !ok {
		return Picture{}, errors.New("this document has only text")
	}
	if err := d.has(page); err != nil {
		return Picture{}, err
	}
	return pictures.picture(ctx, page-1, min(max(width, 1), maxSide), marked)
}

func (d *Document) has(page int) error {
	if page < 1 || page > d.Pages {
		return fmt.Errorf("there is no page %d: the last is %d", page, d.Pages)
	}
	return nil
}
