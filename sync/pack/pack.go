// Package pack writes, opens and verifies evidence packs: a log, its signed
// checkpoint and its attachments, as a folder, a zip or an age-encrypted zip.
// docs/format.md is the specification.
//
// A pack comes from the party under review, so it is read in place and never
// unpacked. An error that counts against the evidence is an [*evidence.Failure];
// any other means only that the pack could not be examined.
package pack

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"example.com/counterfoil/shared/evidence"
)

const (
	entriesFile    = "entries.jsonl"
	checkpointFile = "checkpoint"
	cosignedFile   = "cosigned"
	keyFile        = "key"
	proofsFile     = "proofs.jsonl"
	sumsFile       = "SHA256SUMS"
	readmeFile     = "README.txt"
)

// maxKeyFile bounds a file that holds a verifier key or age identities, in bytes.
const maxKeyFile = 64 << 10

func attachmentFile(a evidence.Attachment) string { return "attachments/" + a.SHA256.String() }

var errNoPack = errors.New("not an evidence pack, which is a folder or a zip that holds entries.jsonl and checkpoint")

// A container holds a pack's files under slash-separated names.
type container interface {
	has(name string) bool
	// open returns [fs.ErrNotExist] for a name that is not there.
	open(name string) (io.ReadCloser, error)
	io.Closer
}

// A Pack is an open pack. Nothing read from it is evidence until it is verified.
// Its methods may be called concurrently.
type Pack struct{ files container }

// Open opens a folder, a zip or an age-encrypted zip. Any of them may wrap the
// pack's files in one folder. It consults u only if the pack is encrypted.
func Open(path string, u Unlock) (*Pack, error) {
	files, err := openContainer(path, u)
	if err == nil {
		if err = requireFiles(files); err == nil {
			return &Pack{files}, nil
		}
		files.Close()
	}
	if errors.Is(err, errNoPack) {
		return nil, fmt.Errorf("%s is %w", path, err)
	}
	return nil, err
}

// FromZip opens a zip that lies within something else, which must stay open while the pack is in use.
func FromZip(r *io.SectionReader) (*Pack, error) {
	members, err := readDirectory(r, r.Size())
	if err != nil {
		return nil, err
	}
	files := &archive{Closer: io.NopCloser(r), members: members, wrapper: wrapperOf(members)}
	if err := requireFiles(files); err != nil {
		return nil, err
	}
	return &Pack{files}, nil
}

func openContainer(path string, u Unlock) (container, error) {
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, fmt.Errorf("open the pack: %w", err)
	case info.IsDir():
		return openFolder(path)
	case info.Mode().IsRegular():
		return openArchive(path, info.Size(), u)
	}
	return nil, errNoPack
}

func requireFiles(files container) error {
	switch {
	case !slices.ContainsFunc([]string{entriesFile, checkpointFile, keyFile}, files.has):
		return errNoPack
	case !files.has(checkpointFile):
		return verdict(evidence.BadCheckpoint, "The pack has no checkpoint, so nothing vouches for it.")
	case !files.has(entriesFile):
		return &evidence.Failure{Fault: evidence.Truncated, Seq: 0,
			Message: "Entry 0 is missing: the pack has no entries.jsonl."}
	}
	return nil
}

// isLitter reports whether a file manager, not the pack's author, made the name.
func isLitter(name string) bool { return name == "__MACOSX" || name == ".DS_Store" }

// verdict is a failure that cannot be pinned to an entry.
func verdict(fault evidence.Fault, format string, args ...any) error {
	return &evidence.Failure{Fault: fault, Seq: evidence.NoSeq, Message: fmt.Sprintf(format, args...)}
}

func notRegular(name string) error {
	return verdict(evidence.Malformed, "The pack's %q is a link or something else that is not a plain file.", name)
}

// Close releases the pack's folder or file.
func (p *Pack) Close() error { return p.files.Close() }

// Key returns the key that the pack claims for itself, which proves nothing.
func (p *Pack) Key() (evidence.Key, error) {
	text, err := p.readUpTo(keyFile, maxKeyFile)
	if err != nil {
		return evidence.Key{}, fmt.Errorf("read the pack's key: %w", err)
	}
	key, err := evidence.FindKey(text)
	if err != nil {
		return key, fmt.Errorf("read the pack's key: %w", err)
	}
	return key, nil
}

// Checkpoint returns the pack's checkpoint and any cosigned ones, without checking a signature.
func (p *Pack) Checkpoint() (evidence.Checkpoint, error) {
	// The extra byte lets the parser see that an overlong one is overlong.
	signed, err := p.readUpTo(checkpointFile, evidence.MaxCheckpoint+1)
	if err != nil {
		return evidence.Checkpoint{}, err
	}
	checkpoint, err := evidence.ParseCheckpoint(signed)
	if err != nil || !p.files.has(cosignedFile) {
		return checkpoint, err
	}
	cosigned, err := p.readUpTo(cosignedFile, evidence.MaxCosigned+1)
	if err == nil {
		checkpoint.Cosigned, err = evidence.ParseCosigned(string(cosigned))
	}
	return checkpoint, err
}

func (p *Pack) readUpTo(name string, limit int64) ([]byte, error) {
	file, err := p.files.open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, limit))
}

// Entries returns the pack's entries. Each iteration starts from the first.
func (p *Pack) Entries() evidence.Entries {
	return func(yield func(evidence.Entry, error) bool) {
		file, err := p.files.open(entriesFile)
		if err != nil {
			yield(evidence.Entry{}, err)
			return
		}
		defer file.Close()
		evidence.ReadStream(file)(yield)
	}
}

// Attachment opens the file stored under a's hash, or returns [fs.ErrNotExist].
// Read it through [evidence.Attachment.Copy], which checks it.
func (p *Pack) Attachment(a evidence.Attachment) (io.ReadCloser, error) {
	return p.files.open(attachmentFile(a))
}

// IsSlice reports whether the pack holds one AR's entries rather than a whole log.
func (p *Pack) IsSlice() bool { return p.files.has(proofsFile) }

func absent(name string) error { return &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist} }
