package ui

import (
	"cmp"
	"image/png"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/server/servertest"
)

func TestMain(m *testing.M) {
	runtime.SetBlockProfileRate(1) // For waitsForEntries.
	servertest.Main(m)
}

const passphrase = "example passphrase"

// A user drives a window by what it shows. Fyne's test driver runs fyne.Do at
// once, on any goroutine, so the user queues that work and runs it on the test's.
type user struct {
	*Shell
	t     testing.TB
	mu    sync.Mutex
	queue []func()
	// clicks counts the buttons, links and items of menus that have been pressed.
	clicks int
}

func newApp(t testing.TB) fyne.App {
	app := test.NewTempApp(t)
	app.Preferences().SetString(appearanceKey, "light")
	return app
}

func newUser(t testing.TB, app fyne.App) *user {
	u := &user{Shell: NewShell(app), t: t}
	u.Post = func(f func()) {
		u.mu.Lock()
		defer u.mu.Unlock()
		u.queue = append(u.queue, f)
	}
	u.Start("", "")
	t.Cleanup(func() {
		u.Native.Close()
		u.Wait()
		if stacks := waitsForEntries("ui.readsIn"); stacks != nil {
			t.Errorf("the UI thread has read records:\n%s", stacks[0])
		}
	})
	return u
}

// settle waits until the window has nothing left to do.
func (u *user) settle() {
	for u.Wait(); u.drain(); u.Wait() {
	}
}

// drain does what has been posted to the UI thread, and reports whether there was any.
func (u *user) drain() bool {
	u.mu.Lock()
	queue := u.queue
	u.queue = nil
	u.mu.Unlock()
	for _, f := range queue {
		u.onUIThread(f)
	}
	return len(queue) > 0
}

// visible returns all that is in the top dialog or, with none open, in the window.
func (u *user) visible() []fyne.CanvasObject {
	return visibleIn(cmp.Or(u.Native.Canvas().Overlays().Top(), u.Native.Content()))
}

func visibleIn(object fyne.CanvasObject) []fyne.CanvasObject {
	if object == nil || !object.Visible() {
		return nil
	}
	var children []fyne.CanvasObject
	switch object := object.(type) {
	case *fyne.Container:
		children = object.Objects
	case *widget.Label:
	case fyne.Widget:
		children = test.WidgetRenderer(object).Objects()
	}
	all := []fyne.CanvasObject{object}
	for _, child := range children {
		all = append(all, visibleIn(child)...)
	}
	return all
}

func (u *user) text() string {
	var texts []string
	for _, object := range u.visible() {
		switch object := object.(type) {
		case *widget.Label:
			texts = append(texts, object.Text)
		case *canvas.Text:
			texts = append(texts, object.Text)
		case *widget.Entry:
			texts = append(texts, object.Text)
		case *widget.Grid:
			for row := range min(object.Len(), 50) {
				for _, cell := range object.Row(row) {
					texts = append(texts, cell.Text)
				}
			}
		}
	}
	return strings.Join(texts, " | ")
}

func (u *user) sees(texts ...string) {
	u.t.Helper()
	shown := u.text()
	for _, text := range texts {
		if !strings.Contains(shown, text) {
			u.t.Fatalf("%q is not on the screen:\n%s", text, shown)
		}
	}
}

func (u *user) seesNo(texts ...string) {
	u.t.Helper()
	for _, text := range texts {
		if strings.Contains(u.text(), text) {
			u.t.Fatalf("%q is on the screen:\n%s", text, u.text())
		}
	}
}

// press presses the last button, link or hotspot with the label.
func (u *user) press(label string) {
	u.t.Helper()
	for _, object := range slices.Backward(u.visible()) {
		var tapped func()
		switch object := object.(type) {
		case *widget.Button:
			if object.Text == label && !object.Disabled() {
				tapped = object.OnTapped
			}
		case *widget.Hyperlink:
			if object.Text == label {
				tapped = object.OnTapped
			}
		case *widget.Hotspot:
			if object.Label == label {
				tapped = object.OnTapped
			}
		}
		if tapped != nil {
			u.clicks++
			u.onUIThread(tapped)
			u.settle()
			return
		}
	}
	u.t.Fatalf("there is no %q to press:\n%s", label, u.text())
}

func (u *user) button(label string) *widget.Button {
	for _, object := range u.visible() {
		if button, ok := object.(*widget.Button); ok && button.Text == label {
			return button
		}
	}
	return nil
}

// fill types or chooses a value for each label.
func (u *user) fill(labelsAndValues ...string) {
	u.t.Helper()
	for pair := range slices.Chunk(labelsAndValues, 2) {
		objects := u.visible()
		at := slices.IndexFunc(objects, func(object fyne.CanvasObject) bool {
			label, ok := object.(*widget.Drawing)
			return ok && strings.TrimSuffix(label.Label, " *") == pair[0]
		})
		if at < 0 {
			u.t.Fatalf("there is no %q to fill in:\n%s", pair[0], u.text())
		}
		u.enter(objects[at:], pair[1])
	}
}

// enter gives the value to the first input among the objects.
func (u *user) enter(objects []fyne.CanvasObject, value string) {
	defer u.settle()
	for _, object := range objects {
		switch input := object.(type) {
		case *widget.Entry:
			u.onUIThread(func() { input.SetText(value) })
			return
		case *widget.Choice:
			u.onUIThread(func() { input.SetSelected(value) })
			return
		}
	}
}

func (u *user) tick(label string) {
	for _, object := range u.visible() {
		if check, ok := object.(*widget.Check); ok && strings.HasPrefix(check.Text, label) {
			check.SetChecked(!check.Checked)
		}
	}
	u.settle()
}

// menu chooses an item of the main menu or, failing that, one of the record's actions.
func (u *user) menu(label string) {
	u.t.Helper()
	var items []*fyne.MenuItem
	for _, menu := range u.Native.MainMenu().Items {
		for _, item := range menu.Items {
			if item.ChildMenu != nil {
				items = append(items, item.ChildMenu.Items...)
			} else {
				items = append(items, item)
			}
		}
	}
	if i := slices.IndexFunc(items, func(item *fyne.MenuItem) bool { return item.Label == label }); i >= 0 {
		u.clicks++
		u.onUIThread(items[i].Action)
		u.settle()
		return
	}
	u.menu("All actions…")
	u.pick(label)
}

// pick chooses an item of the menu that is open.
func (u *user) pick(label string) {
	u.t.Helper()
	var item fyne.Tappable
	for _, object := range u.visible() {
		if tappable, ok := object.(fyne.Tappable); ok {
			item = tappable
		} else if text, ok := object.(*canvas.Text); ok && text.Text == label {
			u.clicks++
			u.onUIThread(func() { item.Tapped(nil) })
			u.settle()
			return
		}
	}
	u.t.Fatalf("there is no %q in any menu", label)
}

// first returns the first object of a type that the user can see, or nil.
func first[T fyne.CanvasObject](u *user) (none T) {
	for _, object := range u.visible() {
		if found, ok := object.(T); ok {
			return found
		}
	}
	return none
}

// filter types in the list's filter box.
func (u *user) filter(text string) { u.enter(u.visible(), text) }

func (u *user) tab(name string) {
	u.t.Helper()
	for range first[*container.AppTabs](u).Items {
		if first[*container.AppTabs](u).Selected().Text == name {
			return
		}
		u.menu("Next tab")
	}
	u.t.Fatalf("there is no tab called %q:\n%s", name, u.text())
}

// shoot saves a picture of the window, if the variable names a folder for it.
func (u *user) shoot(variable, name string) {
	dir := os.Getenv(variable)
	if dir == "" {
		return
	}
	// Wrapped text settles over a few layouts, as it does over a few frames in the real window.
	for _, height := range []float32{701, 700} {
		u.Native.Resize(fyne.NewSize(1340, height))
	}
	file, err := os.Create(filepath.Join(dir, name+".png"))
	if err == nil {
		defer file.Close()
		err = png.Encode(file, u.Native.Canvas().Capture())
	}
	if err != nil {
		u.t.Fatal(err)
	}
}

// screenshot saves a picture for a developer to inspect.
func (u *user) screenshot(name string) { u.shoot("COUNTERFOIL_SCREENS", name) }

// A staffer is a user with a replica of a test server's firm.
type staffer struct {
	*user
	account servertest.Account
}

func startServer(t *testing.T) (*servertest.Server, *servertest.Firm) {
	server := servertest.Start(t)
	server.Advance(time.Since(server.Now()))
	return server, server.NewFirm("example")
}

// connect goes through the first run.
func connect(t *testing.T, app fyne.App, server *servertest.Server, firm *servertest.Firm, account servertest.Account) staffer {
	t.Helper()
	u := staffer{newUser(t, app), account}
	u.screenshot("start")
	u.press("Connect to a server")
	u.fill("Server", server.URL, "Firm", firm.Slug, "Email", account.Email, "Password", account.Password, "Code", account.Code())
	u.screenshot("connect")
	u.press("Sign in")
	u.fill("Keep the replica in", filepath.Join(t.TempDir(), "replica"), "A passphrase to lock it", passphrase, "The passphrase again", passphrase)
	u.press("Create the replica")
	u.sees(firm.Key.Fingerprint(), "Compare the fingerprint")
	u.screenshot("fingerprint")
	u.tick("The firm has given me")
	u.press("Create the replica")
	u.sees("Verified · online")
	return u
}

func (u staffer) stepUp() {
	u.t.Helper()
	u.sees("Confirm that it is you")
	u.fill("Password", u.account.Password, "Code", u.account.Code())
	u.press("Confirm")
}
