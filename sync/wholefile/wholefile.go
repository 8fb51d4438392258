// Package wholefile makes a private file appear whole or not at all, and durably.
//
// Deprecated: Not for other programs. It is public only so that Counterfoil's own modules can share it.
package wholefile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// A Placement says what becomes of a file that already has the name.
type Placement int

// Replace overwrites it. Create leaves it, and fails with [fs.ErrExist].
const (
	Replace Placement = iota
	Create
)

// Write writes content to path, making its folder if need be.
func Write(path string, content []byte, place Placement) error {
	return Stream(filepath.Dir(path), place, func(w io.Writer) (string, error) {
		_, err := w.Write(content)
		return filepath.Base(path), err
	})
}

// Stream is like [Write], for a file in dir whose name need not be known until it is written.
func Stream(dir string, place Placement, write func(io.Writer) (name string, err error)) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	temp, err := os.CreateTemp(dir, ".counterfoil-*")
	if err != nil {
		return err
	}
	defer os.Remove(temp.Name())
	defer temp.Close()
	name, err := write(temp)
	if err != nil {
		return err
	}
	if err := errors.Join(temp.Sync(), temp.Close()); err != nil {
		return err
	}
	put := os.Rename
	if place == Create {
		put = os.Link
	}
	if err := put(temp.Name(), filepath.Join(dir, name)); err != nil {
		return err
	}
	return syncFolder(dir)
}

// syncFolder makes a new name last. Windows has no way to, nor has every network
// share, nor a drop box that cannot be read.
func syncFolder(dir string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(dir)
	if err == nil {
		err = errors.Join(folder.Sync(), folder.Close())
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}
