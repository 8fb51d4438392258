package keys

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/wholefile"
)

// Files are some of a key folder's files, by their slash-separated names.
type Files map[string][]byte

// ReadSecrets returns the master key and every signing key. For a folder that is not there, it returns no files.
func ReadSecrets(dir string) (Files, error) { return read(dir, masterFile, signingDir) }

// ReadCheckpoints returns the last checkpoints that were signed.
func ReadCheckpoints(dir string) (Files, error) { return read(dir, signedDir) }

func read(dir string, roots ...string) (Files, error) {
	files, folder := Files{}, os.DirFS(dir)
	for _, root := range roots {
		err := fs.WalkDir(folder, root, func(name string, entry fs.DirEntry, err error) error {
			if name == root && errors.Is(err, fs.ErrNotExist) {
				return nil
			} else if err != nil || entry.IsDir() {
				return err
			}
			if unfinished := strings.HasPrefix(entry.Name(), "."); !unfinished && filepath.Ext(name) != ".lock" {
				files[name], err = fs.ReadFile(folder, name)
			}
			return err
		})
		if err != nil {
			return nil, fmt.Errorf("read the key folder %s: %w", dir, err)
		}
	}
	return files, nil
}

// ID tells one master key from another, and gives nothing of it away. It is "" if the files have none.
func (f Files) ID() string {
	master, ok := f[masterFile]
	if !ok {
		return ""
	}
	return evidence.Sum([]byte(strings.TrimSpace(string(master)))).String()[:16]
}

// Install puts in a key folder those of the files that it lacks. What it has may be newer, and stays.
func (f Files) Install(dir string) error {
	for name, content := range f {
		local, err := filepath.Localize(name)
		if err != nil {
			return fmt.Errorf("%q cannot be in a key folder: %w", name, err)
		}
		err = wholefile.Write(filepath.Join(dir, local), content, wholefile.Create)
		if err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	return nil
}
