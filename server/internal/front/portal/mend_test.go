package portal_test

import (
	"bytes"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/testing/tools"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

const sure = "I have checked"

func (b *browser) tick(label string) {
	b.t.Helper()
	eval[bool](b, `%s.click(), true`, b.find("label", label))
}

func (b *browser) back() {
	b.t.Helper()
	b.do(chromedp.NavigateBack())
}

func TestGoingBackAndSavingAgainMakesOneBreach(t *testing.T) {
	b, w := newBrowser(t), newWorld(t)
	w.visit(b)
	b.press("Report a breach")
	b.shows("A report is final", "Material: repeated", "Potential: customers could")
	today := day.Of(w.Now())
	report := func(title, aware string) {
		b.fill("Title", title, "Description", "The fee was not disclosed.", "Category", "other", "Severity", "material",
			"Customer impact", "none", "Became aware", aware)
		w.confirm(b, "Save")
	}
	tomorrow := string(today.AddDays(1)) + "T23:00"
	report("Fees", tomorrow)
	b.shows("Became aware cannot be in the future")
	if picker := eval[string](b, `%s.control.type`, b.find("label", "Became aware")); picker != "datetime-local" ||
		b.value("Became aware") != tomorrow {
		t.Errorf("the date came back as %s, in a control of the type %s", b.value("Became aware"), picker)
	}
	b.inspect("breach-refused")
	report("Fees", "2025-10-26T01:30") // The clocks went back, so this hour came twice.
	if got := b.value("Became aware"); got != "26/10/2025 01:30" {
		t.Errorf("the time came back as %q", got)
	}
	b.lacks("2025-10-26T")

	b.press("Overview")
	b.press("Report a breach")
	yesterday := string(today.AddDays(-1)) + "T09:30"
	report("Fees", yesterday)
	b.shows("Reported. This is entry")
	b.back()
	report("Fees", yesterday)
	b.shows("This was already saved")
	b.back()
	report("Fees, with a slip mended", yesterday)
	b.shows("A breach like this was already saved")
	if saved := w.logged("breach.create"); saved != 1 {
		t.Fatalf("%d breaches were saved", saved)
	}
	b.tick(sure)
	w.confirm(b, "Save")
	b.shows("Reported. This is entry")
}

func TestAnOddReturnIsAskedAboutAndCanBeDiscarded(t *testing.T) {
	b, w := newBrowser(t), newWorld(t)
	w.visit(b)
	now := day.Of(w.Now()).Quarter()
	b.press("MI return " + now.String())
	b.fill("Complaints upheld", "2")
	b.choose("wrong.csv", "a")
	w.confirm(b, "Save")
	b.press("Submit")
	b.shows("has not ended", "More complaints were upheld (2) than received (0)", "no reason is given")
	w.confirm(b, "Submit")
	b.shows("This may be a mistake")
	b.inspect("return-doubted")

	b.press("Cancel")
	b.press("Discard")
	w.confirm(b, "Discard")
	b.shows("This draft was discarded on")
	b.lacks("Submit", "Attach a file")
	b.inspect("return-discarded")
	b.press("Overview")
	b.lacks("This is a draft")

	b.press("MI return " + now.String())
	b.fill("New cases", "6")
	w.confirm(b, "Save")
	b.shows("Drafted again", "Complaints upheld\n0")
	b.lacks("wrong.csv")
	b.press("Submit")
	b.tick(sure)
	b.fill("Complaints upheld", "1") // A new doubt is not covered by the tick.
	w.confirm(b, "Submit")
	b.shows("This may be a mistake")
	b.tick(sure)
	w.confirm(b, "Submit")
	b.shows("Submitted. This is entry")

	early := pageOf(harness.Create[*record.MIReturn](w.user, `{"year":2001,"quarter":1,"newBusinessCount":1}`))
	says(t, w.user.Get(early+"/submit"), "ended before your appointment")
	says(t, w.user.Get("/portal"), "MI return 2001 Q1")
	send(w.user, early+"/discard", w.open(early+"/discard")).Want(http.StatusOK)
	if bytes.Contains(w.user.Get("/portal").Content, []byte("2001 Q1")) {
		t.Error("a discarded draft is still due")
	}
	w.passesTheFirstReleasesControls()
}

// passesTheFirstReleasesControls has the real program of release 0.1 replay the firm's log. It says that it
// cannot test an action that it does not know, but must find no fault in those that follow.
func (w *world) passesTheFirstReleasesControls() {
	program, dir := tools.Path(w.t, "0.1.0/counterfoil", "releases"), w.t.TempDir()
	check(w.t, os.WriteFile(filepath.Join(dir, "pack.zip"), w.admin.Post("/api/audit/export", nil).Want(http.StatusOK).Content, 0o600))
	var said []byte
	for _, args := range [][]string{{"open", "pack.zip", "--key", w.firm.Key.String()}, {"checks", "--json"}} {
		command := exec.CommandContext(w.t.Context(), program, append(args, "--replica", "review")...)
		command.Dir, command.Env = dir, []string{"COUNTERFOIL_PASSPHRASE=" + passphrase}
		var err error
		said, err = command.Output()
		check(w.t, err)
	}
	controls := 0
	for line := range bytes.Lines(said) {
		if bytes.Contains(line, []byte(`"control-bypassed"`)) {
			controls++
			if bytes.Contains(line, []byte(`"result":"exception"`)) {
				w.t.Errorf("release 0.1 says %s", line)
			}
		}
	}
	if controls == 0 {
		w.t.Errorf("release 0.1 tested no control:\n%s", said)
	}
}

func TestACorrectionKeepsItsQuarterQueryAndFiles(t *testing.T) {
	b, w := newBrowser(t), newWorld(t)
	original := w.draft()
	for _, name := range []string{"right.csv", "wrong.csv"} {
		original = harness.Decode[*record.MIReturn](
			w.user.Post(harness.Path(original)+"/attachments?name="+name, name, "If-Match", original.ETag()))
	}
	const query = "The statement shows four cases."
	original = harness.Change(w.officer, harness.Change(w.user, original, "submit", nil), "query", map[string]string{"query": query})
	w.visit(b)
	b.shows(original.ReplyBy.Long())
	b.open(w.URL + pageOf(original))
	b.press("Correct this return")
	b.shows("Correct "+original.Title(), query)
	b.lacks("Quarter\n", "New return")
	b.fill("New cases", "4")
	b.tick("Keep wrong.csv")
	b.inspect("correction")
	w.confirm(b, "Save")
	b.shows(original.Title(), "This is a correction", query, "right.csv", "Submit")
	b.lacks("wrong.csv")
	b.press("See the original")

	harness.Change(w.officer, original, "accept", nil)
	b.press("See the correction")
	b.shows("has since been accepted", "Discard")
	b.lacks("Submit")
	b.inspect("correction-lapsed")
}
