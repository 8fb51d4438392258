package pack

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"example.com/counterfoil/shared/evidence"
)

// A listing gathers the distinct attachments of a log, in the order first listed.
type listing struct {
	files []listed
	seen  map[evidence.Attachment]bool
	// lost are the files that a loss admits are gone.
	lost []evidence.Hash
	// limit, unless it is 0, is how many files to keep. overflowed means that the log lists more.
	limit      int
	overflowed bool
}

// maxUnsigned is how many files are kept in memory on the word of entries that may yet fail to verify.
const maxUnsigned = 20_000

// A listed file remembers the first event that lists it, for a failure to name.
type listed struct {
	evidence.Attachment
	by evidence.Event
}

func (l *listing) add(c *evidence.Checked) {
	if loss, ok := c.Loss(); ok {
		l.lost = append(l.lost, loss.Attachments...)
	}
	for _, file := range c.Attachments {
		// Two sizes under one hash are two claims, and each must be checked.
		claim := evidence.Attachment{SHA256: file.SHA256, Size: file.Size}
		if l.seen[claim] {
			continue
		}
		if l.limit > 0 && len(l.files) == l.limit {
			l.overflowed = true
			return
		}
		if l.seen == nil {
			l.seen = map[evidence.Attachment]bool{}
		}
		l.seen[claim] = true
		// A name could be as long as a line, and is kept only to be shown.
		file.Name = fmt.Sprintf("%.255s", file.Name)
		l.files = append(l.files, listed{file, c.Parsed})
	}
}

// due returns the files that must match: all but those that are both admitted lost and absent.
func (l *listing) due(open func(evidence.Attachment) (io.ReadCloser, error)) []listed {
	return slices.DeleteFunc(slices.Clone(l.files), func(f listed) bool {
		if !slices.Contains(l.lost, f.SHA256) {
			return false
		}
		src, err := open(f.Attachment)
		if err == nil {
			src.Close()
		}
		return errors.Is(err, fs.ErrNotExist)
	})
}

// copy copies the file to dst. If it is missing or is not the one listed, the
// error is a verdict that names the entry.
func (f listed) copy(dst io.Writer, open func(evidence.Attachment) (io.ReadCloser, error)) error {
	src, err := open(f.Attachment)
	if errors.Is(err, fs.ErrNotExist) {
		return evidence.FileFailure(&f.by, f.Attachment, true)
	}
	if err == nil {
		defer src.Close()
		err = f.Copy(dst, src)
	}
	if _, unfit := errors.AsType[*evidence.Failure](err); unfit || errors.Is(err, evidence.ErrAttachmentChanged) {
		return evidence.FileFailure(&f.by, f.Attachment, false)
	}
	return err
}
