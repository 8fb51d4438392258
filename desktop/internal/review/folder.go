package review

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

// CheckNew returns an error unless a new replica could be made in dir with the passphrase.
func CheckNew(dir, passphrase string) error {
	if err := CheckFolder(dir); err != nil {
		return err
	}
	return vault.CheckPassphrase(passphrase)
}

// CheckFolder returns an error unless a new replica could be made in dir. It leaves nothing behind.
func CheckFolder(dir string) error {
	if dir == "" {
		return errors.New("a replica needs a folder: name one")
	}
	if !vault.Vacant(dir) {
		return errTaken(dir)
	}
	for nearest := filepath.Clean(dir); ; nearest = filepath.Dir(nearest) {
		info, err := os.Stat(nearest)
		switch {
		case err != nil && errors.Is(err, fs.ErrNotExist) && nearest != filepath.Dir(nearest):
			continue
		case err != nil:
			return fmt.Errorf("a replica cannot be made in %s: %w", dir, err)
		case !info.IsDir():
			return fmt.Errorf("a replica needs a folder, but %s is a file", nearest)
		}
		probe, err := os.MkdirTemp(nearest, ".counterfoil-*")
		if err != nil {
			return fmt.Errorf("a replica cannot be made in %s: %w", dir, errors.Unwrap(err))
		}
		return os.Remove(probe)
	}
}

func errTaken(dir string) error {
	return fmt.Errorf("the folder %s already holds a replica, or another database: choose another folder", dir)
}

// Start is [Enrolment.Create] and the first sync. If the key turns out not to
// vouch for the log, it leaves no replica pinned to it. After any other failure
// of the sync it returns both the review and the error.
func (e *Enrolment) Start(
	ctx context.Context, dir, passphrase string, key evidence.Key, acceptLoss []int64, progress replica.Progress,
) (*Review, error) {
	theirs, _ := os.ReadDir(dir)
	r, err := e.Create(dir, passphrase, key)
	if err != nil {
		return nil, err
	}
	if err = r.AcceptLoss(ctx, acceptLoss...); err == nil {
		err = r.Sync(ctx, progress)
	}
	if failure, failed := errors.AsType[*evidence.Failure](err); failed && failure.Fault == evidence.WrongKey {
		return nil, errors.Join(err, r.Close(), removeAllBut(dir, theirs))
	}
	return r, err
}

// removeAllBut removes the files of a vault that was made just now.
func removeAllBut(dir string, theirs []fs.DirEntry) error {
	keep := map[string]bool{}
	for _, entry := range theirs {
		keep[entry.Name()] = true
	}
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		if !keep[name] && (name == "keys.json" || filepath.Ext(name) == ".db" || filepath.Ext(name) == ".lock") {
			err = errors.Join(err, os.Remove(filepath.Join(dir, name)))
		}
	}
	return err
}
