package localpg

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// stagingPrefix names the folders in which initdb works.
const stagingPrefix = "pgdata.unfinished-"

// A folder is the absolute path of a cluster's home.
type folder string

func (f folder) data() string     { return filepath.Join(string(f), "pgdata") }
func (f folder) password() string { return filepath.Join(string(f), "postgres.password") }
func (f folder) port() string     { return filepath.Join(string(f), "postgres.port") }
func (f folder) log() string      { return filepath.Join(string(f), "postgres.log") }
func (f folder) lock() string     { return filepath.Join(string(f), "postgres.lock") }
func (f folder) pidFile() string  { return filepath.Join(f.data(), "postmaster.pid") }

// prepare makes sure that the folder holds data, and returns the binaries that
// can read it.
func prepare(ctx context.Context, dir folder) (installation, error) {
	major, err := dir.dataVersion()
	if err != nil {
		return installation{}, err
	}
	bin, err := findInstallation(ctx, installPatterns, major)
	if err != nil {
		return installation{}, err
	}
	if err := os.Rename(dir.log(), dir.log()+".old"); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return installation{}, err
	}
	dir.discardUnfinished()
	if major == noData {
		return bin, dir.initialise(ctx, bin)
	}
	return bin, nil
}

// dataVersion returns the major version that wrote the data, or noData.
func (f folder) dataVersion() (int, error) {
	if _, err := os.Lstat(f.data()); errors.Is(err, fs.ErrNotExist) {
		return noData, nil
	}
	major, err := readNumber(filepath.Join(f.data(), "PG_VERSION"))
	if err != nil {
		return 0, fmt.Errorf("cannot use %s; move it away to start afresh: %w", f.data(), err)
	}
	return major, nil
}

// initialise runs initdb beside the data's place and renames the result, so
// that an interrupted run is never taken for a cluster.
func (f folder) initialise(ctx context.Context, bin installation) error {
	if err := os.WriteFile(f.password(), []byte(rand.Text()+"\n"), 0o600); err != nil {
		return err
	}
	staging, err := os.MkdirTemp(string(f), stagingPrefix)
	if err != nil {
		return err
	}
	defer f.discardUnfinished()
	initdb, err := spawn(bin, command{
		program: "initdb",
		args: []string{
			"--username=" + superuser, "--auth=scram-sha-256",
			"--encoding=UTF8", "--locale=C", "--no-sync", "--no-instructions",
		},
		data:  pathFlag{"--pgdata=", staging},
		files: []pathFlag{{"--pwfile=", f.password()}},
		log:   f.log(),
	})
	if err != nil {
		return err
	}
	if err := initdb.wait(ctx); err != nil {
		return err
	}
	return os.Rename(staging, f.data())
}

// discardUnfinished removes what interrupted runs of initdb left. Whatever
// resists is harmless, and is tried again at the next start.
func (f folder) discardUnfinished() {
	entries, _ := os.ReadDir(string(f))
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), stagingPrefix) {
			_ = os.RemoveAll(filepath.Join(string(f), entry.Name()))
		}
	}
}

func (f folder) readPassword() (string, error) {
	text, err := os.ReadFile(f.password())
	if err != nil {
		return "", fmt.Errorf("read the superuser's password; restore it, or move %s away to start afresh: %w", f.data(), err)
	}
	return strings.TrimSpace(string(text)), nil
}

// postmaster reads the server's own account of itself, as pg_ctl does: the
// first line of its pid file is its process id, and the eighth its state.
// The id is 0 if there is no such file.
func (f folder) postmaster() (pid int, ready bool) {
	text, _ := os.ReadFile(f.pidFile())
	lines := strings.Split(string(text), "\n")
	pid, _ = strconv.Atoi(strings.TrimSpace(lines[0]))
	return pid, len(lines) >= 8 && strings.TrimSpace(lines[7]) == "ready"
}

// readNumber reads a file that holds one positive number.
func readNumber(path string) (int, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return 0, err
	}
	number, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err != nil || number <= 0 {
		return 0, fmt.Errorf("%s does not hold a whole number above zero", path)
	}
	return number, nil
}
