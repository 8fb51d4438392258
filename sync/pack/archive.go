package pack

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"

	"example.com/counterfoil/shared/evidence"
)

// An archive is a zipped pack.
type archive struct {
	io.Closer
	members map[string]*zip.File
	// wrapper is the folder that holds every member, with its slash, or "".
	wrapper string
}

func isZip(head []byte) bool { return bytes.HasPrefix(head, []byte("PK\x03\x04")) }

func headOf(r io.ReaderAt) []byte {
	head := make([]byte, 64)
	n, _ := r.ReadAt(head, 0) // A file that cannot be read has no head that we know.
	return head[:n]
}

func openArchive(name string, size int64, u Unlock) (_ container, err error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, fmt.Errorf("open the pack: %w", err)
	}
	defer func() {
		if err != nil {
			file.Close()
		}
	}()
	var plain io.ReaderAt = file
	if isEncrypted(headOf(file)) {
		if plain, size, err = u.decrypt(file, size); err != nil {
			return nil, err
		}
	} else if !isZip(headOf(file)) {
		return nil, errNoPack
	}
	members, err := readDirectory(plain, size)
	if err != nil {
		return nil, err
	}
	return &archive{Closer: file, members: members, wrapper: wrapperOf(members)}, nil
}

// readDirectory returns a zip's files by name. It refuses a zip that would
// unpack to something other than what we verify, on any operating system.
func readDirectory(r io.ReaderAt, size int64) (map[string]*zip.File, error) {
	directory, err := zip.NewReader(r, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged("The pack", err)
	}
	directory.RegisterDecompressor(zip.Deflate, flate.NewReader)
	members, seen := map[string]*zip.File{}, map[string]bool{}
	for _, member := range directory.File {
		// Windows PowerShell writes backslashes.
		slashed := strings.ReplaceAll(member.Name, `\`, "/")
		steps := strings.Split(slashed, "/")
		if path.IsAbs(slashed) || slices.Contains(steps, "..") || strings.Index(slashed, ":") == 1 {
			return nil, verdict(evidence.Malformed, "The pack holds %.100q, a name that leads outside it.", member.Name)
		}
		if strings.HasSuffix(slashed, "/") || slices.ContainsFunc(steps, isLitter) {
			continue
		}
		name := path.Clean(slashed)
		folded := strings.ToLower(name)
		if seen[folded] {
			return nil, verdict(evidence.Malformed, "The pack holds %.100q twice, so two readers could see different evidence.", name)
		}
		members[name], seen[folded] = member, true
	}
	return members, nil
}

func wrapperOf(members map[string]*zip.File) (wrapper string) {
	for name := range members {
		top := name[:strings.IndexByte(name, '/')+1]
		if top == "" || wrapper != "" && top != wrapper {
			return ""
		}
		wrapper = top
	}
	return wrapper
}

func (a *archive) has(name string) bool { return a.members[a.wrapper+name] != nil }

func (a *archive) open(name string) (io.ReadCloser, error) {
	member := a.members[a.wrapper+name]
	switch {
	case member == nil:
		return nil, absent(name)
	case !member.Mode().IsRegular():
		return nil, notRegular(name)
	}
	content, err := member.Open()
	if err != nil {
		return nil, damaged("The pack's "+name, err)
	}
	return memberReader{content, name}, nil
}

// A memberReader turns the zip reader's complaints into verdicts. That reader
// checks the CRC, and stops as soon as a member outgrows its stated size.
type memberReader struct {
	io.ReadCloser
	name string
}

func (m memberReader) Read(b []byte) (int, error) {
	n, err := m.ReadCloser.Read(b)
	if err != nil && err != io.EOF {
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
