package sealed

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/google/uuid"
	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/evidence"
)

// sealOf returns a file that is the same in every fuzzing process, and its key.
func sealOf(t testing.TB, title string, papers []byte) ([]byte, evidence.Key) {
	private, public, err := note.GenerateKey(bytes.NewReader(make([]byte, 32)), evidence.Origin(uuid.Max))
	replicatest.Check(t, err)
	signer, signerErr := note.NewSigner(private)
	key, err := evidence.ParseKey(public)
	replicatest.Check(t, errors.Join(signerErr, err))
	var file bytes.Buffer
	replicatest.Check(t, Write(&file, signer, Statement{Title: title, By: "A", Key: key, FirmKey: key},
		Contents{Papers: papers, Pack: func(io.Writer) error { return nil }}))
	return file.Bytes(), key
}

// The length of the comment is kept true, so that each input gets as far as the signature.
func FuzzNoOtherSealVerifies(f *testing.F) {
	whole, key := sealOf(f, "Example review", []byte("{}"))
	seal := whole[bytes.LastIndex(whole, []byte(firstLine)):]
	archive := whole[:len(whole)-len(seal)-lengthSize]
	f.Add(seal)
	f.Fuzz(func(t *testing.T, comment []byte) {
		file := slices.Concat(archive, binary.LittleEndian.AppendUint16(nil, uint16(len(comment))), comment)
		_, err := verify(bytes.NewReader(file), int64(len(file)), key)
		if _, failed := errors.AsType[*evidence.Failure](err); failed == bytes.Equal(file, whole) || !failed && err != nil {
			t.Fatalf("verdict %v on %q", err, comment)
		}
	})
}

func FuzzWhateverIsSealedVerifies(f *testing.F) {
	f.Add("Fees — “2025”\n"+firstLine, []byte(firstLine))
	f.Fuzz(func(t *testing.T, title string, papers []byte) {
		if !utf8.ValidString(title) || len(title) > 1000 {
			t.Skip() // The working papers take no such title.
		}
		file, key := sealOf(t, title, papers)
		if s, err := verify(bytes.NewReader(file), int64(len(file)), key); err != nil || s.Title != title {
			t.Fatalf("%q came back as %q, %v", title, s.Title, err)
		}
	})
}
