//go:build unix

package cli_test

import (
	"fmt"
	"os"
	"os/exec"
	"sync"
)

// ownMounts runs a program where it may mount a file system that nothing else sees. It needs no privilege.
const ownMounts = "unshare --user --map-root-user --mount "

var canMount = sync.OnceValue(func() error {
	return exec.Command("/bin/sh", "-c", ownMounts+`mount -t tmpfs tmpfs "$0"`, os.TempDir()).Run()
})

// onSmallDisk moves the working folder onto a tmpfs with ROOM KiB to spare, runs a command, and moves it back.
// A tmpfs of size 0 would have no limit, so it has one page more, which the ballast takes.
const onSmallDisk = `set -e
	home=$PWD
	mount -t tmpfs tmpfs "$DISK"
	cp -a . "$DISK/folder"
	echo > "$DISK/ballast"
	mount -o remount,size=$(($(du -sk "$DISK" | cut -f1) + ROOM))k "$DISK"
	cd "$DISK/folder"
	"$@" && code=0 || code=$?
	find "$home" -mindepth 1 -delete
	cp -a . "$home"
	exit $code`

// startWithRoom is [shell.start] on a disk that has only so many KiB free.
func (s shell) startWithRoom(room int, words string) *child {
	if err := canMount(); err != nil {
		s.t.Skipf("a small disk needs Linux's user namespaces, which this system refuses: %v", err)
	}
	s = s.with("PATH="+os.Getenv("PATH"), "DISK="+s.t.TempDir(), fmt.Sprint("ROOM=", room), "SCRIPT="+onSmallDisk)
	return s.command(ownMounts+`sh -c "$SCRIPT" sh "$@"`, words).start(s.t)
}
