package demo

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/gofrs/flock"

	"example.com/counterfoil/server/internal/demo/history"
	"example.com/counterfoil/sync/wholefile"
)

const (
	manifestFile = "demo.json"
	lockFile     = "demo.lock"
	firmsFile    = "demo.firms"
	logFile      = "server.log"
	dataFolder   = "pgdata"
)

// A folder is the demo's home.
type folder string

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

func (f folder) has(name string) bool {
	_, err := os.Lstat(f.path(name))
	return err == nil
}

// claim takes the folder for this process, and sends the server's log there until release.
func claim(path string) (f folder, release func(), err error) {
	if path == "" {
		return f, nil, errors.New("--dir needs a folder")
	}
	f = folder(path)
	if err := errors.Join(os.MkdirAll(path, 0o700), f.checkOurs()); err != nil {
		return f, nil, err
	}
	lock := flock.New(f.path(lockFile))
	if locked, err := lock.TryLock(); err != nil {
		return f, nil, fmt.Errorf("lock %s: %w", path, err)
	} else if !locked {
		return f, nil, fmt.Errorf("a demo is already running in %s: stop it, or choose another folder", path)
	}
	if err := f.removeStale(); err != nil {
		return f, nil, errors.Join(err, lock.Unlock())
	}
	log, err := os.OpenFile(f.path(logFile), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	if err != nil {
		return f, nil, errors.Join(err, lock.Unlock())
	}
	terminal := slog.Default()
	slog.SetDefault(slog.New(slog.NewJSONHandler(log, nil)))
	return f, func() {
		slog.SetDefault(terminal)
		_, _ = log.Close(), lock.Unlock() // Neither holds anything that could be lost.
	}, nil
}

// checkOurs refuses a folder in which the demo would take over a real server's data or keys.
func (f folder) checkOurs() error {
	for _, name := range []string{dataFolder, "keys", "attachments"} {
		if f.has(name) && !f.has(lockFile) {
			return fmt.Errorf("%s was not made by the demo, which would write to it: choose another folder", f.path(name))
		}
	}
	return nil
}

// removeStale removes the last run's manifest and, if the database has gone, the list of its firms.
func (f folder) removeStale() error {
	stale := []string{manifestFile}
	if !f.has(dataFolder) {
		stale = append(stale, firmsFile)
	}
	for _, name := range stale {
		if err := os.Remove(f.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// firms returns nil if no run has yet finished making them.
func (f folder) firms() ([]history.Firm, error) {
	firms, err := read[[]history.Firm](f.path(firmsFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil || len(firms) == 0 {
		return nil, errors.Join(fmt.Errorf("%s is damaged: delete it to start the demo afresh", f.path(firmsFile)), err)
	}
	return firms, nil
}

func read[T any](path string) (value T, err error) {
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &value)
	}
	return value, err
}

// write makes a JSON file appear whole or not at all, readable by its owner alone.
func (f folder) write(name string, value any) error {
	text, err := json.Marshal(value, jsontext.WithIndent("  "))
	if err != nil {
		return fmt.Errorf("write %s: %w", name, err)
	}
	return wholefile.Write(f.path(name), text, wholefile.Replace)
}
