package review

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/textindex"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
)

// A DocumentHit is a document that has a search's words on one page, or in its name.
type DocumentHit struct {
	Document
	// Pages are those that match. There are none if only the name does.
	Pages []int
	// Context is where the words are on the first of them.
	Context view.Context
	// Pin is the entry that lists the document, or zero for outside evidence.
	Pin papers.Pin
}

// Where names the first page that matches, and counts the others.
func (h DocumentHit) Where() string {
	switch len(h.Pages) {
	case 0:
		return "Name"
	case 1:
		return fmt.Sprintf("Page %d", h.Pages[0])
	}
	return fmt.Sprintf("Page %d and %d more", h.Pages[0], len(h.Pages)-1)
}

// Found is what a search found, among records and in documents.
type Found struct {
	view.Results
	Documents []DocumentHit
	// Unsearched are the documents of which some or all could not be searched.
	Unsearched []Document
	// DocumentsErr is why not all the documents were searched. The records still were.
	DocumentsErr error
}

// Search is [view.View.Search], and also finds up to limit documents, unless a kind of record is chosen.
// It sees what [Review.IndexDocuments] has read so far.
func (r *Review) Search(v *view.View, typed string, kind *record.Kind, limit int) (Found, error) {
	results, err := v.Search(typed, kind, limit)
	found := Found{Results: results}
	if err != nil || results.Kind != nil || len(results.Query) == 0 {
		return found, err
	}
	all, listErr := r.Documents(v)
	found.Unsearched = slices.DeleteFunc(slices.Clone(all), func(d Document) bool { return d.Unsearched() == "" })
	if len(all) > 0 {
		err = r.withIndex(func(index *textindex.Index) error { return found.addDocuments(v, index, all, limit) })
	}
	found.DocumentsErr = cmp.Or(listErr, err)
	return found, nil
}

// addDocuments puts first those with the words in their name, then those with the most pages, and then the newest.
func (f *Found) addDocuments(v *view.View, index *textindex.Index, all []Document, limit int) error {
	pages, err := index.Find(f.Query)
	if err != nil {
		return err
	}
	var named, others []DocumentHit
	for _, d := range slices.Backward(all) {
		if hit := (DocumentHit{Document: d, Pages: pages[d.SHA256]}); f.Query.Count(d.Name) == len(f.Query) {
			named = append(named, hit)
		} else if hit.Pages != nil {
			others = append(others, hit)
		}
	}
	slices.SortStableFunc(others, func(a, b DocumentHit) int { return len(b.Pages) - len(a.Pages) })
	hits := append(named, others...)
	f.Documents, f.More = nil, f.More || len(hits) > limit
	for _, hit := range hits[:min(limit, len(hits))] {
		if err := hit.describe(v, index, f.Query); err != nil {
			return err
		}
		f.Documents = append(f.Documents, hit)
	}
	return nil
}

func (h *DocumentHit) describe(v *view.View, index *textindex.Index, q words.Query) (err error) {
	text := h.Name
	if h.Pages != nil {
		if text, err = index.Text(h.SHA256, h.Pages[0]); err != nil {
			return err
		}
	}
	h.Context = q.Excerpt(text)
	if h.Outside == nil {
		h.Pin, err = papers.PinEntry(v, h.Seq)
	}
	return err
}

// Gaps says which documents the search could not see, naming the first few, or is empty.
func (f Found) Gaps() string {
	const named = 3
	if f.DocumentsErr != nil {
		return "Not all the documents were searched: " + f.DocumentsErr.Error() + "."
	}
	var names, sentences []string
	for _, d := range f.Unsearched {
		if d.Text != nil {
			names = append(names, fmt.Sprintf("%.40s", d.Name))
		}
	}
	if waiting := len(f.Unsearched) - len(names); waiting > 0 {
		sentences = append(sentences, evidence.Count(waiting, "document has", "documents have")+" yet to be read.")
	}
	if len(names) > 0 {
		list := strings.Join(names[:min(named, len(names))], ", ")
		if len(names) > named {
			list += fmt.Sprintf(" and %d more", len(names)-named)
		}
		sentences = append(sentences,
			evidence.Count(len(names), "document has", "documents have")+" pages with no text to search: "+list+".")
	}
	return strings.Join(sentences, " ")
}
