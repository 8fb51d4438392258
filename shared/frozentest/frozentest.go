// Package frozentest keeps, in testdata/VERSION, the files that each release
// wrote, so that tests can show that this one still reads them.
//
// Deprecated: Not for other programs. It is public only so that Counterfoil's own tests can share it.
package frozentest

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

var (
	freeze  = flag.String("freeze", "", "write the fixtures of this `version`, which must be new")
	version = regexp.MustCompile(`^\d+\.\d+\.\d+$`)
)

// A Folder holds one release's fixtures.
type Folder struct {
	Dir string
	t   *testing.T
}

// New makes the folder of the version that -freeze names, and removes it if the
// test fails. It skips the test if there is no such flag.
func New(t *testing.T) Folder {
	t.Helper()
	if *freeze == "" {
		t.Skip("this writes a new release's fixtures: give -freeze VERSION")
	}
	dir, err := create("testdata", *freeze)
	check(t, err)
	t.Cleanup(func() {
		if t.Failed() {
			check(t, os.RemoveAll(dir))
		}
	})
	return Folder{dir, t}
}

func create(parent, name string) (string, error) {
	if !version.MatchString(name) {
		return "", fmt.Errorf("%q is not a version such as 1.2.0", name)
	}
	dir := filepath.Join(parent, name)
	err := os.Mkdir(dir, 0o755)
	if errors.Is(err, fs.ErrExist) {
		err = fmt.Errorf("%s is frozen already, and is never written again", dir)
	}
	return dir, err
}

// Each runs a subtest on a copy of each release's folder.
func Each(t *testing.T, test func(*testing.T, Folder)) {
	t.Helper()
	dirs, err := filepath.Glob("testdata/[0-9]*")
	if check(t, err); dirs == nil {
		t.Fatal("testdata holds no release")
	}
	for _, dir := range dirs {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			copied := Folder{t.TempDir(), t}
			check(t, os.CopyFS(copied.Dir, os.DirFS(dir)))
			test(t, copied)
		})
	}
}

// Path returns that of a file in the folder.
func (f Folder) Path(name string) string { return filepath.Join(f.Dir, name) }

// Read returns a file's content.
func (f Folder) Read(name string) []byte {
	f.t.Helper()
	content, err := os.ReadFile(f.Path(name))
	check(f.t, err)
	return content
}

// Write makes a file.
func (f Folder) Write(name string, content []byte) {
	f.t.Helper()
	check(f.t, os.WriteFile(f.Path(name), content, 0o644))
}

// Save writes a value as JSON.
func (f Folder) Save(name string, value any) {
	f.t.Helper()
	text, err := json.Marshal(value, json.Deterministic(true), jsontext.WithIndent("\t"))
	check(f.t, err)
	f.Write(name, append(text, '\n'))
}

// Load reads what [Folder.Save] wrote.
func (f Folder) Load(name string, value any) {
	f.t.Helper()
	check(f.t, json.Unmarshal(f.Read(name), value))
}

// Kept fails the test unless a value, as JSON, has all that was saved under the name. It may have more.
func (f Folder) Kept(name string, value any) {
	f.t.Helper()
	text, err := json.Marshal(value)
	check(f.t, err)
	var then, now any
	f.Load(name, &then)
	check(f.t, json.Unmarshal(text, &now))
	if err := holds(now, then); err != nil {
		f.t.Errorf("%s%v", name, err)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
