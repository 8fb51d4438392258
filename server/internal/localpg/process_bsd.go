//go:build unix && !linux

package localpg

import (
	"os/exec"
	"syscall"
)

// dieWithParent does nothing: macOS has no parent-death signal.
func dieWithParent(*syscall.SysProcAttr) {}

// bypassParents returns the path as it is. There is no /proc here to get round folders that the
// program's user cannot enter, so root must choose one that it can.
func bypassParents(_ *exec.Cmd, path string) (string, error) { return path, nil }

// removeStalePIDFile leaves the judgement to PostgreSQL.
func removeStalePIDFile(folder) error { return nil }
