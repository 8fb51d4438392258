// Package inventory takes a whole log through the verifier, and says what it lacks,
// what it holds that has been erased, and which files belong with it. The server
// does this alike to its database, its durable copy and a pack.
package inventory

import (
	"errors"
	"io"
	"io/fs"
	"slices"
	"time"

	"example.com/counterfoil/shared/evidence"
)

// An Inventory describes a log whose entries are genuine.
type Inventory struct {
	evidence.State
	// Withheld are the entries that lack a part, with nothing to account for it.
	Withheld []evidence.Range
	// Erased lists, in order, the parts that are present although the log has erased them.
	Erased map[evidence.Part][]int64
	// Files are those listed by a body that is present and not erased.
	Files []File
}

// A File is an attachment, with an event that lists it.
type File struct {
	evidence.Attachment
	By evidence.Event
}

// Options say how to take an inventory.
type Options struct {
	Now time.Time
	// FindErased fills in [Inventory.Erased], at the cost of memory for every part.
	FindErased bool
	// Each, if set, is given every entry. None is evidence until the inventory succeeds.
	Each func(*evidence.Checked) error
}

// Take feeds the entries, from the first, to the verifier.
func Take(verifier *evidence.Verifier, entries evidence.Entries, o Options) (s Inventory, err error) {
	erasures := evidence.NewErasures(o.Now)
	var listings []File
	err = verifier.Feed(entries, func(c *evidence.Checked) error {
		ask := make([]evidence.Part, 0, 2)
		if c.Body != nil && (o.FindErased || c.Attachments != nil) {
			ask = append(ask, evidence.BodyPart)
		}
		if c.Client != nil && o.FindErased {
			ask = append(ask, evidence.ClientPart)
		}
		erasures.Observe(&c.Parsed, ask...)
		for _, file := range c.Attachments {
			listings = append(listings, File{file, c.Parsed})
		}
		if o.Each == nil {
			return nil
		}
		return o.Each(c)
	})
	if err != nil {
		return s, err
	}
	if s.State, s.Withheld, err = verifier.FinishIncomplete(); err != nil {
		return s, err
	}
	s.Erased = map[evidence.Part][]int64{}
	for ruling := range erasures.Rulings() {
		if ruling.CoveredBy != evidence.NoSeq {
			s.Erased[ruling.Part] = append(s.Erased[ruling.Part], ruling.Seq)
		}
	}
	seen := map[evidence.Hash]bool{}
	for _, file := range listings {
		if !seen[file.SHA256] && !s.IsErased(evidence.BodyPart, file.By.Seq) {
			seen[file.SHA256], s.Files = true, append(s.Files, file)
		}
	}
	return s, nil
}

// IsErased reports whether [Inventory.Erased] has the part.
func (s Inventory) IsErased(part evidence.Part, seq int64) bool {
	_, found := slices.BinarySearch(s.Erased[part], seq)
	return found
}

// An Opener returns [fs.ErrNotExist] for a file that it does not have.
type Opener func(evidence.Attachment) (io.ReadCloser, error)

// Copy copies the file to dst. If it is missing or changed, the error is an [*evidence.Failure].
func (f File) Copy(dst io.Writer, open Opener) error {
	src, err := open(f.Attachment)
	if err == nil {
		defer src.Close()
		err = f.Attachment.Copy(dst, src)
	}
	if missing := errors.Is(err, fs.ErrNotExist); missing || errors.Is(err, evidence.ErrAttachmentChanged) {
		f.Name = "" // A file's name may be a person's, and this goes where no erasure reaches.
		return evidence.FileFailure(&f.By, f.Attachment, missing)
	}
	return err
}

// A BadFile is one that is changed, or missing and not admitted lost.
type BadFile struct {
	File
	*evidence.Failure
}

// CheckFiles hashes each of the log's files.
func (s Inventory) CheckFiles(open Opener) (bad []BadFile, err error) {
	for _, file := range s.Files {
		err := file.Copy(io.Discard, open)
		if failure, failed := errors.AsType[*evidence.Failure](err); !failed && err != nil {
			return nil, err
		} else if failed && (failure.Fault != evidence.Withheld || !s.Lost(file.SHA256)) {
			bad = append(bad, BadFile{file, failure})
		}
	}
	return bad, nil
}
