package localpg

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

func TestClosedParentsStayClosed(t *testing.T) {
	parent := t.TempDir()
	must(t, os.Chmod(parent, 0o700))
	dir := filepath.Join(parent, "cluster")
	cluster := mustStart(t, dir)
	writeNote(t, cluster.URL("postgres"))
	if got := query(t, cluster.URL("postgres"), "select pg_reload_conf()::text"); got != "true" {
		t.Errorf("reload gave %s", got)
	}
	for path, want := range map[string]os.FileMode{parent: 0o700, dir: 0o700, folder(dir).password(): 0o600} {
		info, err := os.Stat(path)
		must(t, err)
		if info.Mode().Perm() != want {
			t.Errorf("%s has mode %v, want %v", path, info.Mode().Perm(), want)
		}
	}
	pid, _ := folder(dir).postmaster()
	if group, err := syscall.Getpgid(pid); err != nil || group != pid {
		t.Errorf("server %d is in group %d (%v)", pid, group, err)
	}
	must(t, cluster.Stop())

	// A copy belongs to whoever made it, which may be root.
	copied := filepath.Join(parent, "copy")
	must(t, exec.Command("cp", "-r", dir, copied).Run())
	wantNote(t, mustStart(t, copied))
}

func TestServerOutlivesTheThreadThatStartedIt(t *testing.T) {
	dir := t.TempDir()
	var cluster *Cluster
	started := make(chan error)
	go func() {
		runtime.LockOSThread() // never unlocked, so the thread ends here
		var err error
		cluster, err = Start(t.Context(), Options{Dir: dir, Throwaway: true})
		started <- err
	}()
	must(t, <-started)
	defer func() { must(t, cluster.Stop()) }()
	writeNote(t, cluster.URL("postgres"))
	wantNote(t, cluster)
}

func TestStartRecoversAfterTheServerIsKilled(t *testing.T) {
	dir := t.TempDir()
	cluster := mustStart(t, dir)
	writeNote(t, cluster.URL("postgres"))
	pid, _ := folder(dir).postmaster()
	must(t, syscall.Kill(pid, syscall.SIGKILL))
	if err := cluster.Stop(); err == nil || !strings.Contains(err.Error(), "killed") {
		t.Errorf("Stop returned %v", err)
	}

	// Make it look as though the id has passed to another process.
	other := exec.CommandContext(t.Context(), "sleep", "600")
	must(t, isolate(other, folder(dir).data()))
	must(t, other.Start())
	t.Cleanup(func() { _ = other.Wait() })
	must(t, os.WriteFile(folder(dir).pidFile(), fmt.Appendln(nil, other.Process.Pid), 0o600))
	wantNote(t, mustStart(t, dir))
}

func TestServerDiesWithItsParent(t *testing.T) {
	const variable = "LOCALPG_TEST_PARENT_DIR"
	if dir := os.Getenv(variable); dir != "" {
		fmt.Println(mustStart(t, dir).URL("postgres"))
		_, _ = io.Copy(io.Discard, os.Stdin) // until killed
		return
	}
	dir := t.TempDir()
	parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), variable+"="+dir)
	_, err := parent.StdinPipe()
	must(t, err)
	output, err := parent.StdoutPipe()
	must(t, err)
	must(t, parent.Start())
	url, err := bufio.NewReader(output).ReadString('\n')
	must(t, err)
	writeNote(t, strings.TrimSpace(url))
	wantRefusal(t, dir, "already running")

	must(t, parent.Process.Kill())
	_ = parent.Wait()
	// Start never stops another server, so it succeeds only if the first has gone.
	wantNote(t, mustStart(t, dir))
}
