package pack

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"path"
	"strings"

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
	directory, err := openZip(r, size)
	if err != nil {
		return nil, err
	}
	members, seen := map[string]*zip.File{}, map[string]bool{}
	for _, member := range directory.File {
		// Windows PowerShell writes backslashes.
		slashed := strings.ReplaceAll(member.Name, `\`, "/")
		if path.IsAbs(slashed) || strings.Contains("/"+slashed+"/", "/../") || strings.Index(slashed, ":") == 1 {
			return nil, verdict(evidence.Malformed, "The pack holds %.100q, a name that leads outside it.", member.Name)
		}
		if strings.HasSuffix(slashed, "/") || isAmongLitter(slashed) {
			continue
		}
		name := path.Clean(slashed)
		folded := strings.ToLower(name)
		if seen[folded] {
			return nil, verdict(evidence.Malformed,
				"The pack holds %.100q twice, so two readers could see different evidence.", name)
		}
		members[name], seen[folded] = member, true
	}
	// Only now, so that an unusual zip cannot put off a verdict on its names.
	for _, member := range directory.File {
		if err := checkReadable(member); err != nil && !isAmongLitter(member.Name) {
			return nil, err
		}
	}
	return members, nil
}

func isAmongLitter(name string) bool {
	for step := range strings.SplitSeq(name, "/") {
		if isLitter(step) {
			return true
		}
	}
	return false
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
	if member.UncompressedSize64 > aheadBuffers*aheadBufferSize {
		content = readAhead(content)
	}
	return memberReader{content, name}, nil
}
