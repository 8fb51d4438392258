package pack

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/klauspost/compress/flate"

	"example.com/counterfoil/shared/evidence"
)

// maxDirectory bounds a zip's list of members, which is held in memory, in
// bytes. It has room for about half a million attachments.
const maxDirectory = 64 << 20

var errDirectoryTooLong = errors.New("the zip lists too many files to read in place: unzip it, and give the folder")

// openZip reads a zip's list of members, unless that takes more than limit bytes.
func openZip(r io.ReaderAt, size, limit int64) (*zip.Reader, error) {
	rationed := &rationedReader{ReaderAt: r, left: limit}
	directory, err := zip.NewReader(rationed, size)
	switch {
	case rationed.left < 0:
		return nil, errDirectoryTooLong
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		return nil, damaged("The pack", err)
	}
	rationed.lifted = true
	directory.RegisterDecompressor(zip.Deflate, flate.NewReader)
	return directory, nil
}

// A rationedReader reads only so many bytes, until the ration is lifted.
type rationedReader struct {
	io.ReaderAt
	left   int64
	lifted bool
}

func (r *rationedReader) ReadAt(b []byte, offset int64) (int, error) {
	if !r.lifted {
		if r.left -= int64(len(b)); r.left < 0 {
			return 0, errDirectoryTooLong
		}
	}
	return r.ReaderAt.ReadAt(b, offset)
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
