// Package readonly recognises a failure to write to a folder that is read-only or full, and words it
// for both the window and the command line.
package readonly

import (
	"errors"
	"io/fs"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
)

// sqliteError is an error of SQLite's, whose code's low byte is the kind of failure.
type sqliteError interface {
	error
	Code() int
}

const sqliteReadOnly, sqliteFull = 8, 13

// Explain reports whether err comes from a folder that cannot be written to. If so, it
// returns err's text with the system's words replaced by plain ones, and what to do.
func Explain(err error) (message, advice string, ok bool) {
	reword := func(cause error, plain string) string { return strings.Replace(err.Error(), cause.Error(), plain, 1) }
	const (
		replica   = "the replica's folder is read-only, so nothing can be saved in it"
		copyIt    = "Copy the folder to a place where you can save, and open the copy."
		elsewhere = "Choose a folder that you can save in."
	)
	if cause := fullDisk(err); cause != nil {
		return reword(cause, "the disk is full"), "Free some space, and try again. Nothing that was saved is lost.", true
	}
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
	case file.Op == "mkdir" || isTemporary(file):
		return reword(file, "the folder "+filepath.Dir(file.Path)+" is read-only"), elsewhere, true
	}
	return "", "", false
}

// IsFull reports whether err comes from a full disk, or a quota that is used up.
func IsFull(err error) bool { return fullDisk(err) != nil }

// fullDisk returns the part of err that says so, or nil.
func fullDisk(err error) error {
	if cause, is := errors.AsType[sqliteError](err); is && cause.Code()&0xff == sqliteFull {
		return cause
	}
	const windowsHandleDiskFull, windowsDiskFull = 39, 112
	cause, _ := errors.AsType[syscall.Errno](err)
	onWindows := runtime.GOOS == "windows" && (cause == windowsHandleDiskFull || cause == windowsDiskFull)
	if cause != syscall.ENOSPC && cause != syscall.EDQUOT && !onWindows {
		return nil
	}
	if file, is := errors.AsType[*fs.PathError](err); is && isTemporary(file) {
		return file
	}
	return cause
}

// isTemporary reports whether an error is about the name under which a file is first written, which means
// nothing to the user.
func isTemporary(file *fs.PathError) bool {
	return strings.HasPrefix(filepath.Base(file.Path), ".counterfoil-")
}
