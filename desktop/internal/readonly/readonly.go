// Package readonly recognises a failure to write to a read-only folder, and words it
// for both the window and the command line.
package readonly

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"
	"syscall"
)

// sqliteError is an error of SQLite's, whose code's low byte is the kind of failure.
type sqliteError interface {
	error
	Code() int
}

const sqliteReadOnly = 8

// Explain reports whether err comes from a folder that cannot be written to. If so, it
// returns err's text with the system's words replaced by plain ones, and what to do.
func Explain(err error) (message, advice string, ok bool) {
	reword := func(cause error, plain string) string { return strings.Replace(err.Error(), cause.Error(), plain, 1) }
	const (
		replica   = "the replica's folder is read-only, so nothing can be saved in it"
		copyIt    = "Copy the folder to a place where you can save, and open the copy."
		elsewhere = "Choose a folder that you can save in."
	)
	if cause, is := errors.AsType[sqliteError](err); is && cause.Code()&0xff == sqliteReadOnly {
		return reword(cause, replica), copyIt, true
	}
	if !errors.Is(err, fs.ErrPermission) && !errors.Is(err, syscall.EROFS) {
		return "", "", false
	}
	file, aboutFile := errors.AsType[*fs.PathError](err)
	switch {
	case !aboutFile:
		if cause, is := errors.AsType[syscall.Errno](err); is {
			return reword(cause, "that place is read-only"), elsewhere, true
		}
	case filepath.Ext(file.Path) == ".lock":
		return replica, copyIt, true
	// Each file is first written under a temporary name, which means nothing to the user.
	case file.Op == "mkdir" || strings.HasPrefix(filepath.Base(file.Path), ".counterfoil-"):
		return reword(file, "the folder "+filepath.Dir(file.Path)+" is read-only"), elsewhere, true
	}
	return "", "", false
}
