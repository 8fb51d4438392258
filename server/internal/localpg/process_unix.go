//go:build unix

package localpg

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
)

// isolate gives the program a process group of its own, so that Ctrl-C reaches
// only its parent, which can then finish with the database before stopping it.
func isolate(cmd *exec.Cmd, data string) (err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	if os.Geteuid() == 0 {
		cmd.SysProcAttr.Credential, err = unprivilegedUser(data)
	}
	return err
}

// unprivilegedUser chooses whom root runs PostgreSQL as. Data that already
// belongs to a user stays theirs.
func unprivilegedUser(data string) (*syscall.Credential, error) {
	info, err := os.Stat(data)
	if err != nil {
		return nil, err
	}
	if owner := info.Sys().(*syscall.Stat_t); owner.Uid != 0 {
		return &syscall.Credential{Uid: owner.Uid, Gid: owner.Gid}, nil
	}
	for _, name := range []string{"postgres", "nobody"} {
		if account, err := user.Lookup(name); err == nil {
			uid, uidErr := strconv.Atoi(account.Uid)
			gid, gidErr := strconv.Atoi(account.Gid)
			return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, errors.Join(uidErr, gidErr)
		}
	}
	return nil, errors.New("PostgreSQL will not run as root, and there is no user postgres or nobody; " +
		"add one, or run as an ordinary user")
}

// share opens a path to the program's user, and returns their name for it.
func share(cmd *exec.Cmd, path string) (string, error) {
	account := cmd.SysProcAttr.Credential
	if account == nil {
		return path, nil
	}
	if err := handOver(path, account); err != nil {
		return "", err
	}
	return bypassParents(cmd, path)
}

// handOver gives the account a file or tree that is root's: one that is new,
// or that root has copied.
func handOver(path string, account *syscall.Credential) error {
	info, err := os.Lstat(path)
	if err != nil || info.Sys().(*syscall.Stat_t).Uid != 0 {
		return err
	}
	var paths []string
	err = filepath.WalkDir(path, func(name string, _ fs.DirEntry, err error) error {
		paths = append(paths, name)
		return err
	})
	if err != nil {
		return err
	}
	// The top goes last, so that an interrupted handover is done again.
	for _, name := range slices.Backward(paths) {
		if err := os.Lchown(name, int(account.Uid), int(account.Gid)); err != nil {
			return err
		}
	}
	return nil
}

// askToStop sends the signal for a fast shutdown.
func askToStop(_ installation, p *os.Process) error {
	return p.Signal(os.Interrupt)
}
