package papers

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/wholefile"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// An Export is a file that left the vault.
type Export struct {
	Path   string        `json:"path"`
	What   string        `json:"what"`
	SHA256 evidence.Hash `json:"sha256"`
	Size   int64         `json:"size"`
	At     time.Time     `json:"at"`
	// Warning is what to tell whoever has just saved the file. It is not kept.
	Warning string `json:"warning,omitempty"`
}

type listedExport struct {
	ID uuid.UUID `json:"id"`
	Export
}

func (e listedExport) key() (kind, uuid.UUID) { return exportKind, e.ID }

func (e listedExport) check() error {
	return cmp.Or(checkText("the file's path", e.Path, maxPath), checkText("the file's description", e.What, maxPath))
}

// Exports returns the files written, oldest first.
func (p *Papers) Exports() ([]Export, error) {
	listed, err := list[listedExport](p)
	exports := make([]Export, len(listed))
	for i, e := range listed {
		exports[i] = e.Export
	}
	return exports, err
}

// WriteFile writes a file that only its owner can read, and lists it. If write
// fails, any file that was at path is left whole.
func (p *Papers) WriteFile(path, what string, write func(io.Writer) error) (Export, error) {
	path, err := p.destination(path)
	if err != nil {
		return Export{}, err
	}
	e := Export{Path: shorten(path, maxPath), What: shorten(what, maxPath)}
	if e.SHA256, e.Size, err = replace(path, write); err != nil {
		return Export{}, err
	}
	e.At = p.stamp()
	if err := p.put(listedExport{newID(), e}); err != nil {
		return e, fmt.Errorf("%s was written, but is not in the list of exports: %w", path, err)
	}
	return e, nil
}

// vaultSuffixes end the names of the files that a vault keeps for itself.
var vaultSuffixes = []string{"keys.json", ".db", ".db-journal", ".lock", replica.OursFile, replica.TheirsFile}

// destination returns the absolute path to write, if a rename may replace what is there.
func (p *Papers) destination(path string) (string, error) {
	if path == "" {
		return "", errors.New("name the file to write")
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is a folder or a device: name a file", path)
	}
	folder, err := os.Stat(filepath.Dir(path))
	if errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("there is no folder %s", filepath.Dir(path))
	} else if err != nil {
		return "", err
	}
	reserved := slices.ContainsFunc(vaultSuffixes,
		func(suffix string) bool { return strings.HasSuffix(strings.ToLower(path), suffix) })
	if own, err := os.Stat(p.dir); err == nil && reserved && os.SameFile(own, folder) {
		return "", fmt.Errorf("%s belongs to the replica: choose another name", path)
	}
	return path, nil
}

// replace names the file in a fault of the disk's, and leaves an error of write's own as it is.
func replace(path string, write func(io.Writer) error) (sum evidence.Hash, size int64, err error) {
	removeAbandoned(filepath.Dir(path))
	var refused error
	hash := sha256.New()
	err = wholefile.Stream(filepath.Dir(path), wholefile.Replace, func(file io.Writer) (string, error) {
		buffer := bufio.NewWriter(io.MultiWriter(file, hash, counter{&size}))
		refused = write(buffer)
		if refused != nil {
			return "", refused
		}
		return filepath.Base(path), buffer.Flush()
	})
	if err != nil && refused == nil {
		err = fmt.Errorf("write %s: %w", path, err)
	}
	return evidence.Hash(hash.Sum(nil)), size, err
}

// abandonedAfter is far longer than any pause in the writing of a file.
const abandonedAfter = 10 * time.Minute

// temporaryName fits those under which [wholefile.Stream] writes.
var temporaryName = regexp.MustCompile(`^\.counterfoil-\d+$`)

// removeAbandoned deletes what a program that was killed had half written in dir, since it may hold the firm's records.
func removeAbandoned(dir string) {
	entries, _ := os.ReadDir(dir) // A drop box can be written to, and not listed.
	for _, entry := range entries {
		if !entry.Type().IsRegular() || !temporaryName.MatchString(entry.Name()) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(filepath.Join(dir, entry.Name())) // It may be another user's.
		}
	}
}

// A counter adds up the bytes written to it.
type counter struct{ total *int64 }

func (c counter) Write(p []byte) (int, error) {
	*c.total += int64(len(p))
	return len(p), nil
}
