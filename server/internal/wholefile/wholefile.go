// Package wholefile makes a private file appear whole or not at all, and durably.
package wholefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
)

// A Placement puts a finished file under its name.
type Placement func(from, to string) error

// Replace overwrites a file that is there. Create fails on one, with [os.ErrExist].
var Replace, Create Placement = os.Rename, os.Link

// Write writes content to path, making its folder if need be.
func Write(path string, content []byte, place Placement) error {
	return Stream(filepath.Dir(path), place, func(w io.Writer) (string, error) {
		_, err := w.Write(content)
		return filepath.Base(path), err
	})
}

// Stream is like [Write], for a file in dir whose name is known only once it is written.
func Stream(dir string, place Placement, write func(io.Writer) (name string, err error)) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	temp, err := os.CreateTemp(dir, ".new-*")
	if err != nil {
		return err
	}
	defer os.Remove(temp.Name())
	name, err := write(temp)
	if err = errors.Join(err, temp.Sync(), temp.Close()); err != nil {
		return err
	}
	if err := place(temp.Name(), filepath.Join(dir, name)); err != nil {
		return err
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
