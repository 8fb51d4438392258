// Package witnesstest runs a real witness, litewitness, on loopback for a test.
package witnesstest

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

	"example.com/counterfoil/server/internal/testing/tools"
	"example.com/counterfoil/server/internal/upkeep/witness"
	"example.com/counterfoil/shared/evidence"
)

// A Peer is a running witness.
type Peer struct {
	witness.Witness
	// DB is the path of its database, which witnessctl edits.
	DB string
	// Stop ends it before the test does.
	Stop func()

	t *testing.T
}

func tool(t *testing.T, name string, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), tools.Path(t, name, "peers"), args...)
}

// Start runs a witness until the test ends. It skips the test if litewitness is not installed.
func Start(t *testing.T) *Peer {
	p := &Peer{t: t, DB: filepath.Join(t.TempDir(), "witness.db")}
	socket, fingerprint := startAgent(t)
	free, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	address := free.Addr().String()
	check(t, free.Close())

	cmd := tool(t, "litewitness", "-name", "witness.example.com", "-db", p.DB,
		"-ssh-agent", socket, "-key", fingerprint, "-listen", address)
	said, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	p.Stop = sync.OnceFunc(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	t.Cleanup(p.Stop)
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

// Control runs witnessctl on the witness.
func (p *Peer) Control(args ...string) {
	p.t.Helper()
	if said, err := tool(p.t, "witnessctl", append(args, "-db", p.DB)...).CombinedOutput(); err != nil {
		p.t.Fatalf("witnessctl %v: %v\n%s", args, err, said)
	}
}

// AddKey has the witness accept the key for its origin.
func (p *Peer) AddKey(key evidence.Key) {
	p.Control("add-key", "-origin", key.Name(), "-key", key.String())
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
