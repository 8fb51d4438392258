package papers

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// The limits on outside evidence, in bytes. All of it must fit in a backup, beside the other papers.
const (
	MaxOutsideFile  = 20 << 20
	maxOutsideTotal = 150 << 20
)

// An Outside is a document that a reviewer brought, such as an interview note or a letter
// from the FCA. It is not in the firm's log, and the firm has not vouched for it.
type Outside struct {
	ID   uuid.UUID           `json:"id"`
	File evidence.Attachment `json:"file"`
	// Source says where it came from.
	Source string `json:"source"`
	Added  Stamp  `json:"added"`
}

func (o Outside) key() (kind, uuid.UUID) { return outsideKind, o.ID }

// Origin marks the document as the reviewers' own, and says where it came from.
func (o Outside) Origin() string { return "Outside evidence: " + o.Source }

func (o Outside) title() string { return o.File.Name }

func (o Outside) check() error {
	return cmp.Or(checkGiven("the document's name", o.File.Name), checkLine("the document's name", o.File.Name),
		checkGiven("the document's source", o.Source), checkLine("the document's source", o.Source))
}

// An outsideFile is an [Outside]'s content. It is a paper of its own, so that a list need not read it.
type outsideFile struct {
	ID      uuid.UUID `json:"id"`
	Content []byte    `json:"content"`
}

// allButFiles returns every kind of paper but [outsideFile].
func allButFiles() []kind {
	return slices.DeleteFunc(slices.Collect(maps.Keys(decoders)), func(k kind) bool { return k == outsideFileKind })
}

func outsideFileID(hash evidence.Hash) uuid.UUID { return uuid.NewSHA1(uuid.Nil, hash[:]) }

func (f outsideFile) key() (kind, uuid.UUID) { return outsideFileKind, f.ID }

func (f outsideFile) check() error {
	switch {
	case len(f.Content) == 0:
		return errors.New("the document is empty")
	case len(f.Content) > MaxOutsideFile:
		return fmt.Errorf("outside evidence is a file of at most %d MB", MaxOutsideFile>>20)
	case f.ID != outsideFileID(evidence.Sum(f.Content)):
		return errors.New("a file of outside evidence does not match its hash")
	}
	return nil
}

// AddOutside keeps a document as outside evidence.
func (p *Papers) AddOutside(name, source string, content []byte) (Outside, error) {
	file := evidence.Attachment{Name: name, SHA256: evidence.Sum(content), Size: int64(len(content))}
	items, err := p.items(outsideKind)
	if err != nil {
		return Outside{}, err
	}
	// A deleted file stays in the history, so it counts.
	sizes := map[evidence.Hash]int64{file.SHA256: file.Size}
	for _, item := range inForce(items) {
		held := item.paper.(Outside).File
		if held.SHA256 == file.SHA256 && !item.Deleted {
			return Outside{}, fmt.Errorf("that file is in the working papers already, as %.80q", held.Name)
		}
		sizes[held.SHA256] = held.Size
	}
	var total int64
	for _, size := range sizes {
		total += size
	}
	if total > maxOutsideTotal && file.Size <= MaxOutsideFile {
		return Outside{}, fmt.Errorf("the working papers hold at most %d MB of outside evidence", maxOutsideTotal>>20)
	}
	author, _ := p.Author()
	added := Outside{ID: newID(), File: file, Source: source, Added: Stamp{author, p.stamp()}}
	return added, p.put(added, outsideFile{outsideFileID(file.SHA256), content})
}

// Outsides returns the outside evidence, oldest first.
func (p *Papers) Outsides() ([]Outside, error) { return list[Outside](p) }

// OutsideContent returns the file that has a hash, having hashed it again.
func (p *Papers) OutsideContent(hash evidence.Hash) ([]byte, error) {
	if p.err != nil {
		return nil, p.err
	}
	id := outsideFileID(hash)
	versions, _, err := query(p.db, `WHERE id = ? AND kind = ?`, id[:], outsideFileKind)
	if err != nil {
		return nil, explain(err)
	}
	for _, file := range papersOf[outsideFile](versions) {
		if evidence.Sum(file.Content) == hash {
			return file.Content, nil
		}
	}
	return nil, fmt.Errorf("%w: that document cannot be read, which restoring a backup may mend", ErrDamaged)
}
