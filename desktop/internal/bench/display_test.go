//go:build linux

package bench

import (
	"bufio"
	"hash/maphash"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/damage"
	"github.com/jezek/xgb/xproto"
	"github.com/jezek/xgb/xtest"
)

// A display is a virtual screen and its keyboard.
type display struct {
	name       string
	connection *xgb.Conn
	root       xproto.Window
	keyboard   *xproto.GetKeyboardMappingReply
	// pixels is the screen's own memory, and drawn has the time of each drawing on it.
	pixels []byte
	drawn  chan time.Time
	seed   maphash.Seed
}

// firstKeycode is the lowest that the X protocol allows, and the one at which Xvfb's keyboard begins.
const firstKeycode = 8

func startDisplay(b *testing.B) *display {
	xgb.Logger.SetOutput(io.Discard) // It remarks on the lack of an authority file, and on being closed.
	dir := b.TempDir()
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-fbdir", dir)
	said, err := server.StdoutPipe()
	check(b, err)
	check(b, server.Start())
	b.Cleanup(func() { stop(server) })
	number, err := bufio.NewReader(said).ReadString('\n')
	check(b, err)
	d := &display{name: ":" + strings.TrimSpace(number), drawn: make(chan time.Time, 1<<12), seed: maphash.MakeSeed()}
	d.connection, err = xgb.NewConnDisplay(d.name)
	check(b, err)
	b.Cleanup(d.connection.Close)
	d.root = xproto.Setup(d.connection).DefaultScreen(d.connection).Root
	d.keyboard, err = xproto.GetKeyboardMapping(d.connection, firstKeycode, 256-firstKeycode).Reply()
	check(b, err)
	check(b, xtest.Init(d.connection))
	// Over the window, the pointer would light up whatever came under it.
	check(b, xproto.WarpPointerChecked(d.connection, 0, d.root, 0, 0, 0, 0, 1365, 767).Check())
	d.mapPixels(b, filepath.Join(dir, "Xvfb_screen0"))
	d.watch(b)
	return d
}

func (d *display) mapPixels(b *testing.B, path string) {
	file, err := os.Open(path)
	check(b, err)
	defer file.Close()
	info, err := file.Stat()
	check(b, err)
	d.pixels, err = syscall.Mmap(int(file.Fd()), 0, int(info.Size()), syscall.PROT_READ, syscall.MAP_SHARED)
	check(b, err)
	b.Cleanup(func() { check(b, syscall.Munmap(d.pixels)) })
}

// watch has the server say whenever something has been drawn.
func (d *display) watch(b *testing.B) {
	check(b, damage.Init(d.connection))
	_, err := damage.QueryVersion(d.connection, 1, 1).Reply()
	check(b, err)
	id, err := damage.NewDamageId(d.connection)
	check(b, err)
	check(b, damage.CreateChecked(d.connection, id, xproto.Drawable(d.root), damage.ReportLevelRawRectangles).Check())
	go func() {
		for {
			event, err := d.connection.WaitForEvent()
			if event == nil && err == nil {
				return
			}
			if _, ok := event.(damage.NotifyEvent); ok {
				d.drawn <- time.Now()
			}
		}
	}()
}

// picture returns a number that changes with any pixel.
func (d *display) picture() uint64 { return maphash.Bytes(d.seed, d.pixels) }

// keysyms are X's numbers for the keys that have names. That of a character of ASCII is its own code.
var keysyms = map[string]xproto.Keysym{
	"BackSpace": 0xff08, "Tab": 0xff09, "Return": 0xff0d, "Escape": 0xff1b, "Left": 0xff51, "Right": 0xff53,
	"Down": 0xff54, "PageDown": 0xff56, "F5": 0xffc2, "shift": 0xffe1, "ctrl": 0xffe3, "alt": 0xffe9,
}

// press presses keys together, as in "ctrl+k", and lets them go.
func (d *display) press(chord string) {
	var codes []byte
	for key := range strings.SplitSeq(chord, "+") {
		keysym, named := keysyms[key]
		if !named {
			keysym = xproto.Keysym(key[0])
		}
		place := slices.Index(d.keyboard.Keysyms, keysym) / int(d.keyboard.KeysymsPerKeycode)
		codes = append(codes, byte(firstKeycode+place))
	}
	for _, code := range codes {
		xtest.FakeInput(d.connection, xproto.KeyPress, code, 0, d.root, 0, 0, 0)
	}
	for _, code := range slices.Backward(codes) {
		xtest.FakeInput(d.connection, xproto.KeyRelease, code, 0, d.root, 0, 0, 0)
	}
}

func stop(cmd *exec.Cmd) {
	_ = cmd.Process.Signal(os.Interrupt) // It may have ended already.
	_ = cmd.Wait()
}
