package pack

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
)

// A folder is an unpacked pack. Its root keeps every read inside it.
type folder struct{ *os.Root }

func openFolder(dir string) (container, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, fmt.Errorf("open the pack: %w", err)
	}
	wrapper, wrapped := soleFolder(root)
	if !wrapped {
		return folder{root}, nil
	}
	defer root.Close()
	inner, err := root.OpenRoot(wrapper)
	if err != nil {
		return nil, fmt.Errorf("open the pack: %w", err)
	}
	return folder{inner}, nil
}

// soleFolder returns the name of the one folder in root, if it holds nothing else.
func soleFolder(root *os.Root) (name string, ok bool) {
	dir, err := root.Open(".")
	if err != nil {
		return "", false
	}
	defer dir.Close()
	// Only two names are litter, so four are enough to tell.
	found, err := dir.ReadDir(4)
	found = slices.DeleteFunc(found, func(e fs.DirEntry) bool { return isLitter(e.Name()) })
	if err != nil || len(found) != 1 || !found[0].IsDir() {
		return "", false
	}
	return found[0].Name(), true
}

func (f folder) has(name string) bool {
	_, err := f.Lstat(name)
	return !errors.Is(err, fs.ErrNotExist)
}

// open looks before it opens, because opening a named pipe would wait for ever.
func (f folder) open(name string) (io.ReadCloser, error) {
	if parent, err := f.Lstat(path.Dir(name)); err == nil && !parent.IsDir() {
		return nil, notRegular(name)
	}
	if info, err := f.Lstat(name); err == nil && !info.Mode().IsRegular() {
		return nil, notRegular(name)
	}
	file, err := f.Open(name)
	if err != nil {
		return nil, err
	}
	return file, nil
}
