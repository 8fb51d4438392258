package release

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"debug/buildinfo"
	"encoding/hex"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/server/internal/testing/harness"
)

const project = "../../../.."

func TestMain(m *testing.M) { harness.Main(m) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func output(t *testing.T, cmd *exec.Cmd) []byte {
	t.Helper()
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	said, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v: %s", cmd.Args, err, &complaint)
	}
	return said
}

func inProject(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir = project
	return cmd
}

func read(t *testing.T, path string) []byte {
	content, err := os.ReadFile(path)
	check(t, err)
	return content
}

func TestWhatIsMadeOfTheServer(t *testing.T) {
	for _, tool := range []string{"jq", "umoci"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("there is no %s: run .ci/setup image", tool)
		}
	}
	server := filepath.Join(t.TempDir(), "counterfoil-server")
	build := inProject("go", "build", "-ldflags=-s -w", "-o", server, "./server/cmd/counterfoil-server")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	output(t, build)
	t.Run("the bill of materials lists every module", func(t *testing.T) { checkBill(t, server) })
	t.Run("the image serves from its own files", func(t *testing.T) { unpack(t, server).serve(t) })
}

func checkBill(t *testing.T, server string) {
	var bill struct {
		Components []struct {
			Name    string `json:"name"`
			Version string `json:"version"`
			Hashes  []struct {
				Content string `json:"content"`
			} `json:"hashes"`
		} `json:"components"`
	}
	check(t, json.Unmarshal(output(t, inProject(".ci/sbom", server)), &bill))
	sum := sha256.Sum256(read(t, server))
	if program := bill.Components[0]; program.Hashes[0].Content != hex.EncodeToString(sum[:]) {
		t.Errorf("the program is listed as %+v", program)
	}
	built, err := buildinfo.ReadFile(server)
	check(t, err)
	release, _, _ := strings.Cut(strings.TrimPrefix(built.GoVersion, "go"), "-")
	got, want := []string{}, []string{"stdlib@" + release}
	for _, library := range bill.Components[1:] {
		got = append(got, library.Name+"@"+library.Version)
	}
	for _, module := range built.Deps {
		if !strings.HasPrefix(module.Path, "example.com/counterfoil/") {
			want = append(want, module.Path+"@"+module.Version)
		}
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// A bundle is an image as umoci unpacks it for a container's runtime.
type bundle struct {
	root    string
	Process struct {
		Args []string `json:"args"`
		Env  []string `json:"env"`
		User struct {
			UID int `json:"uid"`
		} `json:"user"`
	} `json:"process"`
}

func unpack(t *testing.T, server string) (b bundle) {
	dir, layout := t.TempDir(), t.TempDir()
	archive, again, unpacked := filepath.Join(dir, "image.tar"), filepath.Join(dir, "again.tar"), filepath.Join(dir, "bundle")
	output(t, inProject(".ci/image", server, archive))
	output(t, inProject(".ci/image", server, again))
	if !bytes.Equal(read(t, archive), read(t, again)) {
		t.Error("the same program gave two images")
	}
	output(t, exec.Command("tar", "--extract", "--file", archive, "--directory", layout))
	version := strings.TrimSpace(string(output(t, inProject(".ci/app", "Version"))))
	output(t, exec.Command("umoci", "unpack", "--rootless", "--image", layout+":"+version, unpacked))
	check(t, json.Unmarshal(read(t, filepath.Join(unpacked, "config.json")), &b))
	if b.Process.User.UID == 0 {
		t.Error("the image runs as root")
	}
	b.root = filepath.Join(unpacked, "rootfs")
	return b
}

// command runs the image's entry point as its own user, who can see only its files.
func (b bundle) command(ctx context.Context, env []string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, b.Process.Args[0], args...)
	cmd.Dir, cmd.Env = "/", slices.Concat(b.Process.Env, env)
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Chroot: b.root, Cloneflags: syscall.CLONE_NEWUSER,
		UidMappings: []syscall.SysProcIDMap{{ContainerID: b.Process.User.UID, HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{ContainerID: b.Process.User.UID, HostID: os.Getgid(), Size: 1}},
	}
	return cmd
}

func (b bundle) serve(t *testing.T) {
	ctx, probe := t.Context(), exec.Command("true")
	probe.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWUSER}
	if err := probe.Run(); err != nil {
		t.Skipf("this system allows no user namespace: %v", err)
	}
	db := harness.EmptyDatabase(t)
	env := []string{"COUNTERFOIL_DATABASE_URL=" + db.Config.DatabaseURL, "COUNTERFOIL_LISTEN=127.0.0.1:0"}
	output(t, b.command(ctx, env, "migrate", "--owner-url", db.OwnerURL))
	output(t, b.command(ctx, env, "tenant", "create", "example", "--name", "Example Principal Ltd", "--frn", "990001",
		"--admin-name", "Example Admin", "--admin-email", "admin@example.com"))
	output(t, b.command(ctx, env, "doctor"))
	read(t, filepath.Join(b.root, "var/lib/counterfoil/keys/master.key"))

	server := b.command(ctx, env, b.Process.Args[1:]...)
	log, err := server.StderrPipe()
	check(t, err)
	check(t, server.Start())
	var serving struct {
		Address string `json:"address"`
	}
	line, _ := bufio.NewReader(log).ReadBytes('\n')
	if json.Unmarshal(line, &serving) != nil {
		t.Fatalf("it said %q", line)
	}
	_, port, err := net.SplitHostPort(serving.Address)
	check(t, err)
	reply, err := http.Get("http://127.0.0.1:" + port + "/readyz")
	check(t, err)
	defer reply.Body.Close()
	if reply.StatusCode != http.StatusOK {
		t.Errorf("it is not ready: %s", reply.Status)
	}
	check(t, server.Process.Signal(syscall.SIGTERM))
	check(t, server.Wait())
}

func TestThePackagesNameARealMaintainerOrAreNotBuilt(t *testing.T) {
	script, err := filepath.Abs(filepath.Join(project, ".ci/maintainer"))
	check(t, err)
	const builder = "[user]\nname = Example Builder\nemail = builder@example.com\n"
	for _, c := range []struct{ given, gitConfig, want string }{
		{"Example Packager <packager@example.com>", builder, "Example Packager <packager@example.com>\n"},
		{"", builder, "Example Builder <builder@example.com>\n"},
		{"", "", ""},
		{"No Address", builder, ""},
	} {
		cmd, home := exec.Command(script), t.TempDir()
		check(t, os.WriteFile(filepath.Join(home, ".gitconfig"), []byte(c.gitConfig), 0o600))
		cmd.Dir = home
		cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + home, "GIT_CONFIG_NOSYSTEM=1", "MAINTAINER=" + c.given}
		if got, err := cmd.Output(); string(got) != c.want || (err == nil) != (c.want != "") {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}
