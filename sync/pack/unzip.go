package pack

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/klauspost/compress/flate"

	"example.com/counterfoil/shared/evidence"
)

// A zip's list of members is held in memory, so both its bytes and its length are bounded.
const (
	maxDirectory = 64 << 20
	maxMembers   = 500_000
)

var errDirectoryTooLong = errors.New("the zip lists too many files to read in place: unzip it, and give the folder")

// openZip reads a zip's list of members, unless it is over the limits.
func openZip(r io.ReaderAt, size int64) (*zip.Reader, error) {
	rationed := &rationedReader{ReaderAt: r}
	directory, err := zip.NewReader(rationed, size)
	switch {
	case rationed.spent():
		return nil, errDirectoryTooLong
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		return nil, damaged("The pack", err)
	}
	rationed.lifted = true
	directory.RegisterDecompressor(zip.Deflate, flate.NewReader)
	return directory, nil
}

// otherMethods are the ways of compressing that zip programs offer and package zip lacks.
var otherMethods = map[uint16]string{
	9: "Deflate64, as Windows does for large files", 12: "BZip2", 14: "LZMA", 93: "Zstandard", 95: "XZ", 98: "PPMd",
}

// checkReadable explains a member that is sound, for all we know, but cannot be read in place.
func checkReadable(member *zip.File) error {
	const (
		encrypted = 1 // a bit of the flags
		advice    = "This says nothing about the evidence: unzip it, and give the folder"
	)
	if member.Flags&encrypted != 0 {
		return errors.New("the zip has a password, so it cannot be read in place. " + advice)
	}
	if method, known := otherMethods[member.Method]; known {
		return fmt.Errorf("the zip was compressed with %s, so it cannot be read in place. %s", method, advice)
	}
	return nil
}

// A rationedReader reads only so much of a directory, until the ration is lifted.
// It counts members by their signatures, as package zip goes on past the stated number.
type rationedReader struct {
	io.ReaderAt
	bytes, members int
	lifted         bool
}

func (r *rationedReader) spent() bool { return r.bytes > maxDirectory || r.members > maxMembers }

func (r *rationedReader) ReadAt(b []byte, offset int64) (int, error) {
	n, err := r.ReaderAt.ReadAt(b, offset)
	if !r.lifted {
		r.bytes += n
		r.members += bytes.Count(b[:n], []byte("PK\x01\x02"))
		if r.spent() {
			return 0, errDirectoryTooLong
		}
	}
	return n, err
}

// A memberReader turns the zip reader's complaints into verdicts. That reader
// checks the CRC, and stops as soon as a member outgrows its stated size.
type memberReader struct {
	io.ReadCloser
	name string
}

func (m memberReader) Read(b []byte) (int, error) {
	n, err := m.ReadCloser.Read(b)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged("The pack's "+m.name, err)
	}
	return n, err
}

// damaged blames the pack for err, unless it was the disk that failed.
func damaged(what string, err error) error {
	if trouble, ok := errors.AsType[*fs.PathError](err); ok && trouble.Op == "read" {
		return fmt.Errorf("read the pack: %w", err)
	}
	return verdict(evidence.Malformed, "%s is damaged or cut short: %.200q.", what, err.Error())
}
