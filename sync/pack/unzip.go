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
