package objects

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"example.com/counterfoil/sync/wholefile"
)

// A folder is a store on the local disk. Only this program heeds its lock:
// whoever can write to the disk can change it.
type folder struct {
	root string
	mode Mode
}

func (f folder) path(name string) string { return filepath.Join(f.root, filepath.FromSlash(name)) }

func (f folder) Ready(context.Context) error { return os.MkdirAll(f.root, 0o700) }

func (f folder) Put(_ context.Context, name string, content []byte) error {
	place := wholefile.Replace
	if f.mode == Locked {
		place = wholefile.Create
	}
	if err := wholefile.Write(f.path(name), content, place); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

func (f folder) Get(_ context.Context, name string) (io.ReadCloser, error) {
	return os.Open(f.path(name))
}

func (f folder) List(_ context.Context, dir, after string) (names []string, err error) {
	files, err := os.ReadDir(f.path(dir))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, file := range files {
		if name := file.Name(); name > after && !file.IsDir() && !strings.HasPrefix(name, ".") {
			names = append(names, name)
		}
	}
	return names, err
}

func (f folder) Delete(_ context.Context, name string) error {
	if f.mode == Locked {
		return fmt.Errorf("%s is locked: %w", name, fs.ErrPermission)
	}
	if err := os.Remove(f.path(name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
