package sealed

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/go-json-experiment/json"
	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
)

// Is reports whether the file at path begins or ends as a sealed one does, however damaged the rest may be.
func Is(path string) bool {
	file, size, err := openRegular(path)
	if err != nil {
		return false
	}
	defer file.Close()
	const firstName = 30 // Where a zip gives the name of its first member.
	name := make([]byte, len(readmeFile))
	_, _ = file.ReadAt(name, firstName) // A file that short has no such name.
	_, err = readComment(file, size)
	return string(name) == readmeFile || err == nil
}

func openRegular(path string) (*os.File, int64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, 0, err
	} else if !info.Mode().IsRegular() {
		return nil, 0, fmt.Errorf("%s is not a file", path)
	}
	file, err := os.Open(path)
	return file, info.Size(), err
}

// ClaimedKey returns the key that a sealed file names as its own, which proves nothing.
func ClaimedKey(path string) (evidence.Key, error) {
	file, size, err := openRegular(path)
	if err != nil {
		return evidence.Key{}, err
	}
	defer file.Close()
	comment, err := readComment(file, size)
	if err != nil {
		return evidence.Key{}, err
	}
	s, err := statementIn(comment)
	return s.Key, err
}

// A File is a sealed file whose signature has been verified. The pack in it has yet to be.
type File struct {
	Statement
	Papers []byte
	Pack   *pack.Pack
	io.Closer
}

// Open verifies that the file at path is, to the byte, one that key sealed.
func Open(path string, key evidence.Key) (*File, error) {
	file, size, err := openRegular(path)
	if err != nil {
		return nil, err
	}
	f := &File{Closer: file}
	if f.Statement, err = verify(file, size, key); err == nil {
		err = f.readMembers(file, size)
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	return f, nil
}

func broken(why string) error {
	return &evidence.Failure{Fault: evidence.Malformed, Seq: evidence.NoSeq,
		Message: "The file has been changed since it was sealed: " + why + "."}
}

func readComment(r io.ReaderAt, size int64) ([]byte, error) {
	tail := make([]byte, min(size, lengthSize+math.MaxUint16))
	if _, err := r.ReadAt(tail, size-int64(len(tail))); err != nil {
		return nil, err
	}
	start := bytes.LastIndex(tail, []byte(firstLine))
	if start < lengthSize || int(binary.LittleEndian.Uint16(tail[start-lengthSize:])) != len(tail)-start {
		return nil, broken("it does not end with its seal")
	}
	return tail[start:], nil
}

func statementIn(comment []byte) (s Statement, err error) {
	line, _, _ := bytes.Cut(comment[len(firstLine):], []byte("\n"))
	if json.Unmarshal(line, &s) != nil || s.Key.IsZero() {
		return s, broken("its seal cannot be read")
	}
	return s, nil
}

func verify(r io.ReaderAt, size int64, key evidence.Key) (s Statement, err error) {
	comment, err := readComment(r, size)
	if err != nil {
		return s, err
	}
	if s, err = statementIn(comment); err != nil {
		return s, err
	}
	if s.Key != key {
		return s, &evidence.Failure{Fault: evidence.WrongKey, Seq: evidence.NoSeq, Message: fmt.Sprintf(
			"The file names the key %s as its sealer's, not the %s that you gave. A sealed file takes the reviewer's key.",
			s.Key.Fingerprint(), key.Fingerprint())}
	}
	if !signedBy(comment, key) {
		return s, broken("its signature is not valid")
	}
	hash := sha256.New()
	if _, err := io.Copy(hash, io.NewSectionReader(r, 0, size-int64(len(comment))-lengthSize)); err != nil {
		return s, err
	}
	if evidence.Hash(hash.Sum(nil)) != s.SHA256 {
		return s, broken("its contents are not those that were signed")
	}
	return s, nil
}

// signedBy is stricter than a note's own rules, which allow other signatures, and two spellings of one.
func signedBy(comment []byte, key evidence.Key) bool {
	verifier, err := note.NewVerifier(key.String())
	if err != nil {
		return false
	}
	n, err := note.Open(comment, note.VerifierList(verifier))
	if err != nil {
		return false
	}
	signature := n.Sigs[0]
	_, err = base64.StdEncoding.Strict().DecodeString(signature.Base64)
	return err == nil && string(comment) == fmt.Sprintf("%s\n— %s %s\n", n.Text, signature.Name, signature.Base64)
}

func (f *File) readMembers(r io.ReaderAt, size int64) error {
	archive, err := zip.NewReader(r, size)
	if err != nil {
		return fmt.Errorf("read the sealed file: %w", err)
	}
	member, err := archive.Open(papersFile)
	if err != nil {
		return fmt.Errorf("read the sealed file: %w", err)
	}
	defer member.Close()
	if f.Papers, err = io.ReadAll(io.LimitReader(member, papers.MaxBackup)); err != nil {
		return fmt.Errorf("read the sealed papers: %w", err)
	}
	i := slices.IndexFunc(archive.File, func(member *zip.File) bool { return member.Name == packFile })
	if i < 0 {
		return fmt.Errorf("the sealed file has no %s", packFile)
	}
	offset, err := archive.File[i].DataOffset()
	if err == nil {
		f.Pack, err = pack.FromZip(io.NewSectionReader(r, offset, int64(archive.File[i].CompressedSize64)))
	}
	return err
}
