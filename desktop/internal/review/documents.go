package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/reading"
	"example.com/counterfoil/desktop/internal/textindex"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
)

// A Document is a file that an entry of the log lists, or one that a reviewer brought.
type Document struct {
	evidence.Attachment
	// Seq is an entry that lists it, or [evidence.NoSeq] for outside evidence.
	Seq     int64           `json:"seq"`
	Outside *papers.Outside `json:"outside,omitzero"`
	// Text is nil until the document has been read for search.
	Text *textindex.Summary `json:"text,omitzero"`
}

// Unsearched says what search cannot see of the document, or is empty if it sees every page.
func (d Document) Unsearched() string {
	switch {
	case d.Text == nil:
		return "Not yet read"
	case d.Text.Problem != "":
		return d.Text.Problem
	case d.Text.Blank == d.Text.Pages:
		return "No text"
	case d.Text.Blank > 0:
		return fmt.Sprintf("No text on %d of its %d pages", d.Text.Blank, d.Text.Pages)
	}
	return ""
}

// PageCount words the number of pages, or is empty if that is not known.
func (d Document) PageCount() string {
	if d.Text == nil || d.Text.Pages == 0 {
		return ""
	}
	return evidence.Number(int64(d.Text.Pages))
}

// Origin says whose the document is. It reads the entry that lists it.
func (d Document) Origin(v *view.View) (string, error) {
	if d.Outside != nil {
		return d.Outside.Origin(), nil
	}
	pin, err := papers.PinEntry(v, d.Seq)
	return pin.Title, err
}

// Documents returns the outside evidence, and then the files in view, each oldest first.
// If the papers or the index fail, it returns what it can with the error.
func (r *Review) Documents(v *view.View) ([]Document, error) {
	all, err := r.documentsOf(v.Log)
	if len(all) == 0 {
		return nil, err
	}
	return all, cmp.Or(err, r.withIndex(func(index *textindex.Index) error {
		summaries, err := index.Summaries()
		for i := range all {
			if summary, ok := summaries[all[i].SHA256]; ok {
				all[i].Text = &summary
			}
		}
		return err
	}))
}

func (r *Review) documentsOf(log replica.Log) (all []Document, err error) {
	listings, err := log.Attachments()
	if err != nil {
		return nil, err
	}
	outsides, err := r.Papers.Outsides()
	for _, outside := range outsides {
		all = append(all, Document{Attachment: outside.File, Seq: evidence.NoSeq, Outside: &outside})
	}
	for _, listing := range listings {
		all = append(all, Document{Attachment: listing.Attachment, Seq: listing.Seq})
	}
	return all, err
}

func (r *Review) contentOf(log replica.Log, d Document) ([]byte, error) {
	if d.Outside != nil {
		return r.Papers.OutsideContent(d.SHA256)
	}
	// A view can outlive an erasure, and the replica would take the missing file for damage.
	entry, err := log.Entry(d.Seq)
	if err != nil {
		return nil, err
	} else if entry.Body == nil {
		return nil, errErased
	}
	return log.Attachment(d.Attachment)
}

var errErased = errors.New("that document has been erased")

// OpenDocument hashes a document again and opens it, in memory. The caller closes it.
func (r *Review) OpenDocument(ctx context.Context, v *view.View, d Document) (*reading.Document, error) {
	content, err := r.contentOf(v.Log, d)
	if err != nil {
		return nil, err
	}
	return reading.Open(ctx, content)
}

// SaveCopy writes a document as it is, whether or not it can be read.
func (r *Review) SaveCopy(ctx context.Context, path string, v *view.View, d Document) (papers.Export, error) {
	content, err := r.contentOf(v.Log, d)
	if err != nil {
		return papers.Export{}, err
	}
	what := "Attachment "
	if d.Outside != nil {
		what = "Outside evidence "
	}
	return r.writeBytes(ctx, path, what+d.Name, content)
}

// AddOutsideFile keeps a file in the working papers as outside evidence, under its own name unless given one.
func (r *Review) AddOutsideFile(path, name, source string) (papers.Outside, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return papers.Outside{}, fmt.Errorf("%s is not a file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return papers.Outside{}, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, papers.MaxOutsideFile+1))
	if err != nil {
		return papers.Outside{}, err
	}
	return r.Papers.AddOutside(cmp.Or(name, filepath.Base(path)), source, content)
}
