package reconcile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

// Source names the pages of a reply, as the origin of imported ARs.
const Source = "The FCA Register"

// maxSaved bounds all the pages of a reply together, in bytes.
const maxSaved = 100 << 20

// Open reads the pages of a reply of the FCA Register from files and folders. A folder's
// pages are its .json files, and any others that hold JSON.
func Open(paths []string, o importer.Options) (*importer.File, error) {
	var saved savedPages
	for _, path := range paths {
		if err := saved.add(path); err != nil {
			return nil, err
		}
	}
	return importer.OpenRegister(saved.pages, o)
}

// OpenImport opens one file of any kind or, for ARs, the pages of a reply.
func OpenImport(kind *record.Kind, paths []string, o importer.Options) (*importer.File, error) {
	if kind == record.ARs && IsPaged(paths) {
		return Open(paths, o)
	}
	content, err := os.Open(paths[0])
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return importer.Open(kind, content, o)
}

// IsPaged reports whether paths can only be the pages of a reply: there are several, or one is a folder.
func IsPaged(paths []string) bool {
	info, err := os.Stat(paths[0])
	return len(paths) > 1 || err == nil && info.IsDir()
}

type savedPages struct {
	pages []importer.Page
	size  int
}

func (s *savedPages) add(path string) error {
	if !IsPaged([]string{path}) {
		return s.addFile(path, true)
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return err
	}
	before := len(s.pages)
	for _, entry := range entries {
		extension := strings.ToLower(filepath.Ext(entry.Name()))
		// macOS leaves a "._" file beside each one that it copies to a memory stick.
		if entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || extension != ".json" && extension != ".txt" &&
			extension != "" {
			continue
		}
		if err := s.addFile(filepath.Join(path, entry.Name()), extension == ".json"); err != nil {
			return err
		}
	}
	if len(s.pages) == before {
		return fmt.Errorf("the folder %s holds no JSON, so it has no pages of the FCA Register's reply", path)
	}
	return nil
}

func (s *savedPages) addFile(path string, mustBePage bool) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	page, err := importer.ReadPage(filepath.Base(path), file)
	if err != nil {
		return fmt.Errorf("%s: %w", page.Name, err)
	}
	if mustBePage || page.IsJSON() {
		s.pages, s.size = append(s.pages, page), s.size+len(page.Content)
	}
	if s.size > maxSaved {
		return fmt.Errorf("the pages come to more than %d MB, which no reply of the FCA Register does", maxSaved>>20)
	}
	return nil
}
