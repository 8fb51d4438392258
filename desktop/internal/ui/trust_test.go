package ui

import (
	"context"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// fcaReply returns a reply of the FCA Register that lists six former ARs, and the
// name of one.
func fcaReply(t *testing.T) (path, name string) {
	var ars []string
	for i := range 6 {
		ars = append(ars, fmt.Sprintf(`{"Name":"Example %d Ltd","FRN":"99010%[1]d","RecordSubType":"Full","Effective Date":"14/01/2005","Termination Date":"16/09/2008"}`, i))
	}
	reply := `{"Data":{"CurrentAppointedRepresentatives":null,"PreviousAppointedRepresentatives":[` + strings.Join(ars, ",") + `]}}`
	return writeFile(t, "reply.json", reply), "Example 3 Ltd"
}

func TestAnAuditorReadsVerifiedEvidenceWithTheServerStopped(t *testing.T) {
	server, firm := startServer(t)
	app := newApp(t)
	path, ar := fcaReply(t)
	connect(t, app, server, firm, firm.Admin).importARs(path)
	connect(t, app, server, firm, firm.Officer).fileBreach(ar)
	auditor := connect(t, app, server, firm, firm.Auditor)
	dir := auditor.session.review.Dir()
	server.Stop()

	auditor.session.lock()
	auditor.seesNo("Breaches")
	auditor.fill("Passphrase", "another passphrase")
	auditor.press("Unlock")
	auditor.sees("not the passphrase")
	auditor.screenshot("unlock")
	auditor.fill("Passphrase", passphrase)
	auditor.press("Unlock")

	auditor.menu("ARs")
	auditor.sees("Verified · offline", "6 ARs", ar, "Terminated", "Imported")
	auditor.menu("Breaches")
	auditor.tab("History")
	auditor.sees("Fee of £495 <b>not</b> disclosed", "Reported", "by "+firm.Officer.Name+", as Compliance officer")
	auditor.seesNo("New breach", "Edit…", "Import…")
	auditor.menu("Audit log")
	auditor.enter(auditor.visible(), "Breaches")
	auditor.sees("1 to 1 of 1", "Breach: Reported", "AFTER", "Material")

	showsInARealWindow(t, dir, auditor.Native.Title())
}

// showsInARealWindow runs the program under Xvfb, where its title shows that it has read the replica.
func showsInARealWindow(t *testing.T, dir, title string) {
	if _, err := exec.LookPath("xvfb-run"); err != nil {
		t.Skip("the real window was not run: there is no xvfb-run")
	}
	program := filepath.Join(t.TempDir(), "counterfoil-desktop")
	if output, err := exec.Command("go", "build", "-o", program, "../../cmd/counterfoil-desktop").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	const script = `"$1" --replica "$2" & trap "kill $!" EXIT; timeout 120 xdotool search --sync --name "$3"`
	run := exec.CommandContext(ctx, "xvfb-run", "-a", "-s", "-screen 0 1366x768x24", "sh", "-c", script, "sh", program, dir, strings.Split(title, " · ")[0])
	run.Env = append(os.Environ(), "COUNTERFOIL_PASSPHRASE="+passphrase, "HOME="+t.TempDir(), "XDG_CONFIG_HOME=")
	if output, err := run.CombinedOutput(); err != nil {
		t.Fatalf("the real window did not show %q: %v: %s", title, err, output)
	}
}

func TestARewriteIsShownAsDivergedAndCanBeCompared(t *testing.T) {
	server, firm := startServer(t)
	app := newApp(t)
	admin := connect(t, app, server, firm, firm.Admin)
	admin.importARs(writeFile(t, "register.csv", register))
	connect(t, app, server, firm, firm.Officer).fileBreach("specimen")
	auditor := connect(t, app, server, firm, firm.Auditor)
	v := auditor.session.View

	firm.Rewrite(v.Seq(view.All[*record.Breach](v, uuid.Nil)[0]), `"material"`, `"minor"`, true)
	auditor.press("Sync")
	auditor.menu("Breaches")
	auditor.sees("Diverged", "does not extend", "Material")
	auditor.screenshot("diverged")
	auditor.menu("Evidence")
	auditor.sees("The server's", "Keep the two signed checkpoints")
	auditor.screenshot("diverged-evidence")

	fresh := connect(t, app, server, firm, firm.Auditor)
	auditor.press("Compare")
	auditor.sees("make a fresh sync")
	auditor.press("Compare with…")
	auditor.fill("Another replica's folder, or a pack", fresh.session.review.Dir(), "Its passphrase, if it has one", passphrase)
	auditor.press("Compare")
	auditor.sees("Fee of £495", "Severity", "Material", "Minor")
	auditor.screenshot("compare")
}

func TestAnEditOfTheDatabaseAloneRaisesABanner(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	firm.Rewrite(0, `"miDueDays":30`, `"miDueDays":90`, false)
	firm.Check()
	admin.press("Sync")
	admin.sees("Verified · not syncing", "will not add to or sign", "integrity incident")
	admin.screenshot("incident")
}

func TestANamedWitnessThatHasNotCosignedDrawsAWarning(t *testing.T) {
	server, firm := startServer(t)
	auditor := connect(t, newApp(t), server, firm, firm.Auditor)
	// A cosigning key is of type 4, and its id is the start of a hash of its name and itself.
	public := append([]byte{4}, ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)).Public().(ed25519.PublicKey)...)
	id := sha256.Sum256(append([]byte("witness.example.com\n"), public...))
	key := fmt.Sprintf("witness.example.com+%x+%s", id[:4], base64.StdEncoding.EncodeToString(public))
	auditor.menu("Evidence")
	auditor.press("Name a witness…")
	auditor.fill("Its key", "not a key")
	auditor.press("Add")
	auditor.sees("Not a witness's key")
	auditor.fill("Its key", key)
	auditor.press("Add")
	auditor.sees("Verified · online", "witness.example.com")
	auditor.screenshot("witness")
}

func TestADamagedReplicaShowsNothing(t *testing.T) {
	server, firm := startServer(t)
	auditor := connect(t, newApp(t), server, firm, firm.Auditor)
	path := filepath.Join(auditor.session.review.Dir(), "replica.db")
	auditor.menu("Lock")
	stored, err := os.ReadFile(path)
	if err == nil {
		clear(stored[len(stored)/2:])
		err = os.WriteFile(path, stored, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	auditor.fill("Passphrase", passphrase)
	auditor.press("Unlock")
	auditor.menu("Rubrics")
	auditor.sees("Damaged", "Nothing is verified", "Fresh sync beside it…")
	auditor.seesNo("Mortgages")
	auditor.screenshot("damaged")
}
