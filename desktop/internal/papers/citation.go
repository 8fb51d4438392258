package papers

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/counterfoil/shared/evidence"
)

// The limits on citing documents.
const (
	MaxPassage   = 2000 // characters in a passage
	MaxCitations = 200  // passages that one finding cites
)

// A Citation names a page of a document, by the document's hash, and may quote a passage of it.
type Citation struct {
	Name   string        `json:"name"`
	SHA256 evidence.Hash `json:"sha256"`
	// Outside means that the document is the reviewers' own evidence, and not in the firm's log.
	Outside bool   `json:"outside,omitzero"`
	Page    int    `json:"page"`
	Passage string `json:"passage,omitzero"`
	// Transcribed means that the reviewer typed the passage from a picture, so it has not been matched with any text.
	Transcribed bool `json:"transcribed,omitzero"`
}

// IsZero reports whether it cites nothing.
func (c Citation) IsZero() bool { return c == Citation{} }

// Place names the document and the page.
func (c Citation) Place() string {
	if c.Outside {
		return fmt.Sprintf("%s (outside evidence), page %d", c.Name, c.Page)
	}
	return fmt.Sprintf("%s, page %d", c.Name, c.Page)
}

// String is the place and the passage, or empty for the zero Citation.
func (c Citation) String() string {
	switch {
	case c.IsZero():
		return ""
	case c.Passage == "":
		return c.Place()
	case c.Transcribed:
		return c.Place() + ", as transcribed: “" + c.Passage + "”"
	}
	return c.Place() + ": “" + c.Passage + "”"
}

// Citations returns the mark's citation, if it has one.
func (m Mark) Citations() []Citation {
	if m.Citation.IsZero() {
		return nil
	}
	return []Citation{m.Citation}
}

func checkCitations(citations ...Citation) error {
	if len(citations) > MaxCitations {
		return fmt.Errorf("a finding cites at most %d passages, not %d", MaxCitations, len(citations))
	}
	for _, c := range citations {
		if c.SHA256.IsZero() || c.Page < 1 {
			return errors.New("a citation must name a document and a page")
		}
		err := cmp.Or(checkText("the document's name", c.Name, maxPath),
			checkText("the passage", c.Passage, MaxPassage))
		if err != nil {
			return err
		}
	}
	return nil
}
