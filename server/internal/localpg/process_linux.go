package localpg

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"syscall"
)

// dieWithParent asks for a fast shutdown, which unlike SIGKILL frees the
// server's shared memory.
func dieWithParent(attributes *syscall.SysProcAttr) {
	attributes.Pdeathsig = syscall.SIGINT
}

// bypassParents names a path by a descriptor that the program and its children
// inherit. The kernel follows that name without checking the folders above.
func bypassParents(cmd *exec.Cmd, path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	descriptor := syscall.Stderr + 1 + len(cmd.ExtraFiles)
	cmd.ExtraFiles = append(cmd.ExtraFiles, file)
	return fmt.Sprintf("/proc/self/fd/%d", descriptor), nil
}

// removeStalePIDFile covers two cases, both common in containers, in which
// PostgreSQL takes a dead server for a live one: nothing has reaped it, or its
// id has been reused. A live server always works in its data folder.
func removeStalePIDFile(dir folder) error {
	pid, _ := dir.postmaster()
	if pid <= 0 {
		return nil
	}
	data, err := os.Stat(dir.data())
	if err != nil {
		return err
	}
	working, err := os.Stat(fmt.Sprintf("/proc/%d/cwd", pid))
	if errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(working, data) {
		return os.RemoveAll(dir.pidFile()) // no error if the server has just removed it
	}
	return nil
}
