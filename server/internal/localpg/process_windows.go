package localpg

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// isolate keeps the console's Ctrl-C from reaching the program.
func isolate(cmd *exec.Cmd, _ string) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
	return nil
}

// share has nothing to arrange, since the program runs as the same user.
func share(_ *exec.Cmd, path string) (string, error) { return path, nil }

// removeStalePIDFile leaves the judgement to PostgreSQL.
func removeStalePIDFile(folder) error { return nil }

// askToStop uses the server's own imitation of signals. initdb has none, and is
// killed.
func askToStop(bin installation, p *os.Process) error {
	if err := exec.Command(bin.path("pg_ctl"), "kill", "INT", strconv.Itoa(p.Pid)).Run(); err != nil {
		return p.Kill()
	}
	return nil
}
