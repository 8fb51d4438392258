package ui

import (
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/shared/record"
)

// key types a key at whatever has the focus.
func (u *user) key(name fyne.KeyName) {
	u.Native.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: name})
	u.settle()
}

// box returns the entry with the placeholder.
func (u *user) box(placeholder string) *widget.Entry {
	u.t.Helper()
	for _, object := range u.visible() {
		if entry, ok := object.(*widget.Entry); ok && entry.PlaceHolder == placeholder {
			return entry
		}
	}
	u.t.Fatalf("there is no box for %q:\n%s", placeholder, u.text())
	return nil
}

func TestAFirstRunSaysWhatIsMissing(t *testing.T) {
	u := newUser(t, newApp(t))
	u.press("Connect to a server")
	u.fill("Server", "https://counterfoil.example.com")
	u.press("Sign in")
	u.sees("Give the firm's short name.")
	u.press("Cancel")

	u.press("Open a pack")
	u.press("Next")
	u.sees("Type a path, or browse for one.")
	missing := filepath.Join(t.TempDir(), "pack.zip")
	u.fill("The pack: a zip file, or its folder", missing)
	u.press("Next")
	u.sees("There is nothing at " + missing)
}

func TestEnterAndEscWorkOnAFocusedButton(t *testing.T) {
	u := newUser(t, newApp(t))
	for key, button := range map[fyne.KeyName]string{fyne.KeyReturn: "Cancel", fyne.KeyEscape: "Next"} {
		u.press("Open a pack")
		u.Focus(u.button(button))
		u.key(key)
		if u.TopDialog() != nil {
			t.Fatalf("%s on %s left the dialog open", key, button)
		}
	}
}

func TestSlipsAreCaughtBeforeTheyMislead(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.menu("Breaches")
	admin.sees("there are no ARs yet")
	admin.importARs(writeFile(t, "register.csv", register))

	officer := connect(t, newApp(t), server, firm, firm.AddUser(record.Officer, uuid.Nil))
	officer.menu("Annual reviews")
	draft := func() {
		officer.press("New annual review")
		officer.fill("AR", "specimen")
		officer.press("Save")
	}
	draft()
	officer.stepUp()
	draft()
	officer.sees("This AR already has an annual review for")
	officer.press("Cancel")
	officer.sees("1 annual review")

	officer.menu("Audit log")
	ar := officer.box("Any AR")
	for _, typed := range []string{"specimen", "nobody"} {
		officer.Focus(ar)
		ar.SetText(typed)
		officer.key(fyne.KeyReturn)
		if ar.Text != "Specimen Cover Ltd" {
			t.Fatalf("after %q the filter reads %q", typed, ar.Text)
		}
		officer.seesNo("Example Mortgages Ltd")
	}
	officer.sees("“nobody” fits 0 names")
}

func TestTheFirmSeesThePacksThatTheServerSent(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.menu("Firm")
	admin.press("Packs that the server has sent…")
	admin.sees("The server has sent no pack")
	admin.press("Close")

	firm.Admin.Export()
	admin.press("Packs that the server has sent…")
	admin.sees("The whole firm", "Sent")
}
