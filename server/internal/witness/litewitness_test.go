package witness_test

import (
	"bufio"
	"crypto/ed25519"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/agent"

	"example.com/counterfoil/server/internal/witness"
	"example.com/counterfoil/shared/evidence"
)

// A peer is a real litewitness on loopback.
type peer struct {
	witness.Witness
	t    *testing.T
	db   string
	stop func()
}

func tool(t *testing.T, name string, args ...string) *exec.Cmd {
	path := filepath.Join("..", "..", "..", ".tools", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("there is no %s: run .ci/setup peers", name)
	}
	return exec.CommandContext(t.Context(), path, args...)
}

func startPeer(t *testing.T) *peer {
	p := &peer{t: t, db: filepath.Join(t.TempDir(), "witness.db")}
	socket, fingerprint := startAgent(t)
	free, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	address := free.Addr().String()
	check(t, free.Close())

	cmd := tool(t, "litewitness", "-name", "witness.example.com", "-db", p.db, "-ssh-agent", socket, "-key", fingerprint, "-listen", address)
	said, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	p.stop = sync.OnceFunc(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	t.Cleanup(p.stop)
	check(t, p.UnmarshalText([]byte("http://"+address+"="+announcedKey(said))))
	for range 500 {
		if conn, err := net.Dial("tcp", address); err == nil {
			check(t, conn.Close())
			return p
		}
		time.Sleep(20 * time.Millisecond)
	}
	t.Fatal("litewitness does not listen")
	return nil
}

func announcedKey(said io.Reader) string {
	for lines := bufio.NewScanner(said); lines.Scan(); {
		if match := regexp.MustCompile(`vkey=(\S+)`).FindStringSubmatch(lines.Text()); match != nil {
			return match[1]
		}
	}
	return ""
}

// startAgent serves a new key from an SSH agent, which is where litewitness keeps its own.
func startAgent(t *testing.T) (socket, fingerprint string) {
	public, private, err := ed25519.GenerateKey(nil)
	check(t, err)
	ring := agent.NewKeyring()
	check(t, ring.Add(agent.AddedKey{PrivateKey: private}))
	dir, err := os.MkdirTemp("", "agent") //nolint:usetesting // A test's own folder has too long a name for a socket.
	check(t, err)
	listener, err := net.Listen("unix", filepath.Join(dir, "socket"))
	check(t, err)
	t.Cleanup(func() { _, _ = listener.Close(), os.RemoveAll(dir) })
	go func() {
		if conn, err := listener.Accept(); err == nil {
			_ = agent.ServeAgent(ring, conn)
		}
	}()
	key, err := ssh.NewPublicKey(public)
	check(t, err)
	return listener.Addr().String(), ssh.FingerprintSHA256(key)
}

func (p *peer) control(args ...string) {
	p.t.Helper()
	if said, err := tool(p.t, "witnessctl", append(args, "-db", p.db)...).CombinedOutput(); err != nil {
		p.t.Fatalf("witnessctl %v: %v\n%s", args, err, said)
	}
}

func (p *peer) addKey(key evidence.Key) {
	p.control("add-key", "-origin", key.Name(), "-key", key.String())
}
