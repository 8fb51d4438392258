//go:build unix && !linux

package localpg

import (
	"os/exec"
	"syscall"
)

// dieWithParent does nothing: macOS has no parent-death signal.
func dieWithParent(*syscall.SysProcAttr) {}

// bypassParents cannot do so without /proc, so root must choose a folder that
// the program's user can reach.
func bypassParents(_ *exec.Cmd, path string) (string, error) { return path, nil }

// removeStalePIDFile leaves the judgement to PostgreSQL.
func removeStalePIDFile(folder) error { return nil }
