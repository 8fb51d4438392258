package command_test

import (
	"bufio"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/server/internal/localpg"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A disk is a small file system of the test's own.
type disk struct {
	t   *testing.T
	dir string
}

// newDisk needs no privilege: a child mounts a tmpfs in namespaces of its own, which
// the test reaches through /proc, and which go when the child does.
func newDisk(t *testing.T, megabytes int) disk {
	dir, ids := t.TempDir(), 1
	if os.Getuid() == 0 {
		ids = 1 << 16 // Root runs Postgres as another user.
	}
	child := exec.Command("sh", "-c", `mount -t tmpfs -o size="$1"m tmpfs "$2" && echo mounted && read -r _`,
		"sh", fmt.Sprint(megabytes), dir)
	child.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: ids}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: ids}},
	}
	in, err1 := child.StdinPipe()
	out, err2 := child.StdoutPipe()
	check(t, errors.Join(err1, err2))
	if err := child.Start(); err != nil {
		t.Skipf("a small disk needs user namespaces, which this system refuses: %v", err)
	}
	t.Cleanup(func() { _, _ = in.Close(), child.Wait() })
	if _, err := bufio.NewReader(out).ReadString('\n'); err != nil {
		t.Skip("a small disk needs a tmpfs, which this system does not let a user namespace mount")
	}
	return disk{t, fmt.Sprintf("/proc/%d/root%s", child.Process.Pid, dir)}
}

// fill takes all the space that is left, until free is called.
func (d disk) fill() (free func()) {
	ballast, err := os.Create(filepath.Join(d.dir, "ballast"))
	for block := make([]byte, 1<<20); err == nil; {
		_, err = ballast.Write(block)
	}
	if !errors.Is(err, syscall.ENOSPC) {
		d.t.Fatal(err)
	}
	return func() { check(d.t, errors.Join(ballast.Close(), os.Remove(ballast.Name()))) }
}

func mustSayDiskIsFull(t *testing.T, reply *harness.Reply) {
	t.Helper()
	if said := reply.Refused(http.StatusServiceUnavailable, refusal.Unavailable).Message; !strings.Contains(said, "disk is full") {
		t.Errorf("the refusal says %q", said)
	}
}

const anAR = `{"legalName":"Example Ltd","type":"IAR"}`

func TestWithPostgressDiskFullWritesAreRefusedAndNoneAcknowledgedIsLost(t *testing.T) {
	t.Parallel()
	small := newDisk(t, 100)
	database, _ := harness.OwnDatabase(t, localpg.Options{Dir: filepath.Join(small.dir, "postgres"), Throwaway: true})
	firm := harness.StartOn(t, database).NewFirm("example")
	admin := firm.Admin.SignIn()
	admin.Post("/api/ars", anAR).Want(http.StatusCreated)

	// The first few still fit in the pages that Postgres has.
	free, acknowledged := small.fill(), 1
	reply := admin.Post("/api/ars", anAR)
	for ; reply.StatusCode == http.StatusCreated && acknowledged < 1000; acknowledged++ {
		reply = admin.Post("/api/ars", anAR)
	}
	mustSayDiskIsFull(t, reply)
	if listed := len(harness.List[*record.AR](admin, "?limit=1000")); listed != acknowledged {
		t.Errorf("%d writes were acknowledged, and %d are there", acknowledged, listed)
	}

	free()
	admin.Post("/api/ars", anAR).Want(http.StatusCreated)
	admin.Verified()
	if found := firm.Check(); found != "" {
		t.Error(found)
	}
}

func TestWithTheKeyFolderFullNothingIsSignedUntilThereIsRoom(t *testing.T) {
	t.Parallel()
	small := newDisk(t, 1)
	folder := filepath.Join(small.dir, "keys")
	check(t, keys.Create(folder))
	firm := harness.Start(t, func(c *app.Config) { c.Keys = folder }).NewFirm("example")
	admin := firm.Admin.SignIn()
	admin.StepUp()
	before := admin.Verified().State

	free := small.fill()
	seq := admin.Post("/api/ars", anAR).Want(http.StatusCreated).Seq()
	mustSayDiskIsFull(t, admin.Get("/api/sync/entries"))

	free()
	firm.AwaitSigned()
	if after, err := admin.Sync(before); err != nil || after.Tree.Size <= seq {
		t.Errorf("entry %d was acknowledged, and %d verify: %v", seq, after.Tree.Size, err)
	}
}

func TestWithTheAttachmentsDiskFullAFileIsRefusedAndLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	small := newDisk(t, 1)
	firm := harness.Start(t, func(c *app.Config) { c.Files = small.dir }).NewFirm("example")
	admin := firm.Admin.SignIn()
	ar := harness.Create[*record.AR](admin, anAR)
	attach := func(name string) *harness.Reply {
		return admin.Post(harness.Path(ar)+"/attachments?name="+name, strings.Repeat(name, 2000), "If-Match", ar.ETag())
	}
	ar = harness.Decode[*record.AR](attach("first.txt").Want(http.StatusOK))

	free := small.fill()
	mustSayDiskIsFull(t, attach("second.txt"))
	if files, err := os.ReadDir(filepath.Join(small.dir, firm.ID.String())); err != nil || len(files) != 1 {
		t.Errorf("the store holds %v (%v)", files, err)
	}

	free()
	if listed := harness.Decode[*record.AR](attach("second.txt").Want(http.StatusOK)).Attachments; len(listed) != 2 {
		t.Errorf("the record lists %v", listed)
	}
	if found := firm.Check(); found != "" {
		t.Error(found)
	}
}

func TestWithPostgressDiskFullAnApprovalIsRefusedWholeAndItsStepUpIsKept(t *testing.T) {
	t.Parallel()
	small := newDisk(t, 100)
	database, _ := harness.OwnDatabase(t, localpg.Options{Dir: filepath.Join(small.dir, "postgres"), Throwaway: true})
	a := newAgenda(t, harness.StartOn(t, database), 40)
	var approved, signed int
	var note string
	// next approves an item or countersigns the last, and returns the reply if it is a refusal.
	next := func() *harness.Reply {
		if signed < approved {
			reply := a.deputy.Do(http.MethodPost, "/api/auth/countersign", note)
			if reply.StatusCode != http.StatusNoContent {
				return reply
			}
			signed++
			return nil
		}
		path, headers := a.approval(approved)
		reply := a.deputy.Do(http.MethodPost, path, ceased, headers...)
		if reply.StatusCode != http.StatusOK {
			return reply
		}
		approved, note = approved+1, a.countersignature(reply.Seq())
		return nil
	}

	// Each round has room for one more write, and for whatever fits in the pages that Postgres has.
	for range 4 {
		free, refused := small.fill(), next()
		for refused == nil {
			refused = next()
		}
		mustSayDiskIsFull(t, refused)
		a.mustHave(approved, signed)
		free()
		if refused = next(); refused != nil {
			t.Fatalf("with room again: %s", refused.Content)
		}
	}
	a.mustHave(approved, signed)
	if found := a.firm.Check(); found != "" {
		t.Error(found)
	}
}

func TestWithPostgressDiskFullAnUpgradeSaysSoAndGoesOnOnceThereIsRoom(t *testing.T) {
	t.Parallel()
	small := newDisk(t, 100)
	database, cluster := harness.OwnDatabase(t, localpg.Options{Dir: filepath.Join(small.dir, "postgres"), Throwaway: true})
	o := firstReleases(t, database, cluster)
	free := small.fill()
	o.run(2, "No space left on device", "migrate")
	o.run(2, "run migrate", "check")
	free()
	o.run(0, "up to date", "migrate")
	o.run(0, "example: intact", "check")
}
