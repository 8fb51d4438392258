package evidence

import (
	"errors"
	"fmt"

	"filippo.io/torchwood"
	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"
)

// MaxCheckpoint is the greatest length of a checkpoint with its signatures, in bytes.
const MaxCheckpoint = 64 << 10

// A Checkpoint is a signed statement of a log's size and root. Parsing one does
// not check its signature: a [Verifier] does, once it knows the key in force.
type Checkpoint struct {
	Origin string
	Size   int64
	Root   Hash
	// Note is the signed note, exactly as it was received.
	Note []byte
	// Cosigned are the checkpoints with witnesses' signatures that came with this
	// one, which may be older than it. They are no part of its text.
	Cosigned []Checkpoint
}

// SignCheckpoint signs the tree's present size and root.
func SignCheckpoint(signer note.Signer, tree Tree) (Checkpoint, error) {
	head := torchwood.Checkpoint{Origin: signer.Name(), Tree: tlog.Tree{N: tree.Size, Hash: tlog.Hash(tree.Root())}}
	signed, err := note.Sign(&note.Note{Text: head.String()}, signer)
	if err != nil {
		return Checkpoint{}, fmt.Errorf("sign checkpoint: %w", err)
	}
	return ParseCheckpoint(signed)
}

// ParseCheckpoint reads a signed checkpoint. Its error is a [*Failure].
func ParseCheckpoint(signed []byte) (Checkpoint, error) {
	head, err := parseHead(signed)
	if err != nil {
		return Checkpoint{}, fail(BadCheckpoint, NoSeq, "The checkpoint cannot be read: %v.", err)
	}
	return Checkpoint{Origin: head.Origin, Size: head.N, Root: Hash(head.Hash), Note: signed}, nil
}

func parseHead(signed []byte) (head torchwood.Checkpoint, err error) {
	if len(signed) > MaxCheckpoint {
		return head, errors.New("it is longer than 64 KiB")
	}
	text, err := noteText(signed)
	if err != nil {
		return head, err
	}
	head, err = torchwood.ParseCheckpoint(text)
	switch {
	case err != nil:
		return head, errors.New("it does not give an origin, a size and a root")
	case head.Extension != "":
		return head, errors.New("it has an extension line")
	case head.N < 1 || head.N > MaxInteger:
		return head, errors.New("its size is out of range")
	}
	return head, nil
}

// Matches reports whether the checkpoint states the tree's size and root.
func (c Checkpoint) Matches(tree Tree) bool {
	return c.Size == tree.Size && c.Root == tree.Root()
}

// SignedBy returns a [*Failure] unless key has signed the checkpoint under its own name.
func (c Checkpoint) SignedBy(key Key) error {
	_, err := key.open(c.Note)
	switch {
	case errors.Is(err, errNotSigned):
		return fail(WrongKey, NoSeq, "The checkpoint is not signed by the key in force (%s).", key.Fingerprint())
	case err != nil:
		return fail(BadCheckpoint, NoSeq, "The checkpoint's signature is false: it was changed after it was signed.")
	case c.Origin != key.Name():
		return fail(BadCheckpoint, NoSeq, "The checkpoint's origin, %q, is not the name of the key that signed it.", c.Origin)
	}
	return nil
}

// MarshalText implements [encoding.TextMarshaler].
func (c Checkpoint) MarshalText() ([]byte, error) { return c.Note, nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (c *Checkpoint) UnmarshalText(text []byte) (err error) {
	*c, err = ParseCheckpoint(append([]byte(nil), text...))
	return err
}
