package demo

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/gofrs/flock"
	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/demo/history"
)

// A Manifest is demo.json: how to reach a demo that is ready.
type Manifest struct {
	URL string `json:"url"`
	// DatabaseURL is the superuser's, and AppDatabaseURL the server's own.
	DatabaseURL    string         `json:"databaseUrl"`
	AppDatabaseURL string         `json:"appDatabaseUrl"`
	Firms          []history.Firm `json:"firms"`
}

// ReadManifest returns the manifest of the demo in dir.
func ReadManifest(dir string) (Manifest, error) {
	path := folder(dir).path(manifestFile)
	m, err := read[Manifest](path)
	if errors.Is(err, fs.ErrNotExist) {
		return m, fmt.Errorf("no demo is ready in %s: start one with counterfoil-server demo, and wait for its accounts", dir)
	} else if err != nil {
		return m, fmt.Errorf("read %s: %w", path, err)
	}
	return m, nil
}

// Running is like [ReadManifest], but refuses a demo that has stopped, and its database with it.
func Running(dir string) (Manifest, error) {
	m, err := ReadManifest(dir)
	if err != nil {
		return m, err
	}
	lock := flock.New(folder(dir).path(lockFile))
	defer lock.Close()
	if free, err := lock.TryRLock(); err != nil || !free {
		return m, err
	}
	return m, fmt.Errorf("the demo in %s is not running: start it with counterfoil-server demo --dir %s, and try "+
		"again while it runs", dir, shellWord(dir))
}

// Code returns what an account's authenticator shows at the given time.
func (m Manifest) Code(email string, at time.Time) (string, error) {
	for _, firm := range m.Firms {
		for _, user := range firm.Users {
			switch {
			case !strings.EqualFold(user.Email, strings.TrimSpace(email)):
			case user.TOTPSecret == "":
				return "", fmt.Errorf("%s has no authenticator: leave the code empty", user.Email)
			default:
				return totp.GenerateCode(user.TOTPSecret, at)
			}
		}
	}
	return "", fmt.Errorf("the demo has no account %q: they are listed in its %s", email, manifestFile)
}

func (m Manifest) print(w io.Writer, dir string) {
	fmt.Fprintf(w, "\nThe demo is at %s. Its firms and people are all invented.\n\n", m.URL)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "FIRM\tROLE\tEMAIL\tPASSWORD")
	for _, firm := range m.Firms {
		for _, user := range firm.Users {
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", firm.Slug, user.Role, user.Email, user.Password)
		}
	}
	table.Flush()
	fmt.Fprintf(w, "\nAR users need no code. For anyone else's, which works once:\n\n    %s demo-code --dir "+
		"%s EMAIL\n\n", shellWord(os.Args[0]), shellWord(dir))
	fmt.Fprintf(w, "The firms' keys are in %s. Press Ctrl+C to stop.\n", folder(dir).path(manifestFile))
}

// shellWord quotes a path, if it needs it, to be pasted into a shell.
func shellWord(path string) string {
	if !strings.ContainsAny(path, " \t\n'\"$&;|<>()*?[]{}#!`") {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
