package ui

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A workday is an admin and an officer of one firm, and all that they have been shown before a write.
type workday struct {
	admin, officer staffer
	today          day.Date
	shown          string
}

func newWorkday(t *testing.T) *workday {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	return &workday{admin: admin, officer: connect(t, newApp(t), server, firm, firm.Officer), today: day.Of(server.Now())}
}

// goOn passes the dialog that comes before a write, giving a reason if it asks for one.
func (u *user) goOn(texts ...string) {
	u.t.Helper()
	u.sees(append(texts, "Before you save")...)
	if strings.Contains(u.text(), "Reason for going on") {
		u.fill("Reason for going on", "It is what happened.")
	}
	u.press("Go on")
}

func (w *workday) goOn(u staffer, texts ...string) {
	u.t.Helper()
	w.shown += u.text()
	u.goOn(texts...)
}

func (u staffer) catchUp() {
	u.onUIThread(u.session.Sync)
	u.settle()
}

func (w *workday) appointInHaste() {
	u := w.admin
	u.menu("ARs")
	u.press("New AR")
	u.fill("Legal name", "Example Mortgages Ltd", "Type", "AR", "FCA notified on", w.today.AddDays(-10).Long())
	u.sees("The AR can read all of this")
	u.press("Save")
	u.stepUp()
	u.press("Appoint…")
	u.press("Appoint")
	u.screenshot("before-appointing")
	u.press("Go on")
	u.sees("Say why you are going on")
	u.press("Go back")
	u.press("Appoint")
	w.goOn(u, "Exception · Notice of appointment", "10 days after the FCA was told", "with no permissions")
	u.sees("Not yet known", "1 addendum")
	u.press("Read")
	u.sees("It is what happened.", "Reason for going on", "Confidential")
	u.screenshot("addenda")
	u.tab("Details")
}

func (w *workday) resolveWithNothing() {
	u := w.admin
	u.menu("Breaches")
	u.press("New breach")
	u.fill("AR", "example", "Title", "A fee was not disclosed", "Category", "Conduct", "Severity", "Significant", "Customer impact", "None")
	u.screenshot("new-breach")
	u.press("Save")
	u.press("Start remediation…")
	u.press("Start remediation")
	u.press("Resolve…")
	u.sees("This locks the breach")
	u.press("Resolve")
	u.screenshot("before-resolving")
	w.goOn(u, "no root causes and no remediation", "Still due: FCA notice or decision")
	u.sees("Resolved", "FCA notice or decision (firm policy)", "B-")
}

func (w *workday) failAFile() {
	u := w.officer
	u.catchUp()
	u.menu("File reviews")
	u.press("New file review")
	u.fill("AR", "example", "Case reference", "MTG-1", "Rubric", "introducers")
	u.press("Save and score…")
	u.stepUp()
	u.typeKeys("ffffpp")
	u.press("Save and complete")
	w.goOn(u, "Score 33", "no evidence for 4 failed items", "This locks the file review", "Follow up the failed file")
	u.stepUp()
	u.screenshot("failed-review")
	u.menu("Overview")
	u.sees("FAILED FILES THAT NOTHING HAS FOLLOWED")
	u.menu("File reviews")
	u.press("Require an action…")
	u.sees("Follows from: Case MTG-1", "Put right the failings in case MTG-1")
	u.screenshot("new-action")
	u.press("Save")
	u.menu("File reviews")
	u.sees("Followed by", "Action: Put right the failings")
	u.seesNo("Follow up the failed file")
}

func (w *workday) signOffBlanks() {
	u := w.officer
	u.menu("Annual reviews")
	u.press("New annual review")
	u.fill("AR", "example", "Cycle year", w.today.Start().Format("2006"), "Solvency", "The accounts were seen.")
	u.press("Save")
	u.press("Edit…")
	u.sees("THE PACKET FOR", "A fee was not disclosed", "NO EARLIER REVIEW")
	u.screenshot("annual-beside")
	u.press("Cancel")
	u.menu("Send for sign-off…")
	u.press("Send for sign-off")

	u = w.admin
	u.catchUp()
	u.menu("Annual reviews")
	u.press("Sign off…")
	if blanks := strings.Count(u.text(), "Left blank"); blanks != 4 {
		u.t.Errorf("the signer sees %d blank sections, want 4", blanks)
	}
	u.screenshot("sign-off-blanks")
	u.press("Sign off")
	w.goOn(u, "Content of annual reviews", "no conclusion")
	u.stepUp()
}

func TestADaysWorkLeavesNothingInTheReportThatWasNotShownFirst(t *testing.T) {
	w := newWorkday(t)
	w.appointInHaste()
	w.resolveWithNothing()
	w.failAFile()
	w.signOffBlanks()

	results, err := checks.Run(t.Context(), w.admin.session.Latest, checks.Options{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	raised := slices.Collect(results.With(checks.Exception))
	if len(raised) != 6 {
		t.Errorf("the day raises %d exceptions and leads, want 6: %v", len(raised), raised)
	}
	for _, r := range raised {
		message, _, explained := strings.Cut(strings.TrimPrefix(r.Message, "Lead: "), " The record has ")
		if !explained || !strings.Contains(w.shown, message) {
			t.Errorf("this was not shown first, or has no reason beside it: %s", r.Message)
		}
	}
}

func TestAnAnnualReviewThatIsDueLeadsToItsDraft(t *testing.T) {
	w := newWorkday(t)
	w.appointInHaste()
	w.admin.sees("Annual review: ")
	w.admin.seesNo("Start it…") // Only an officer drafts one.

	u := w.officer
	u.catchUp()
	u.menu("ARs")
	u.screenshot("annual-review-due")
	u.press("Start it…")
	u.press("Save")
	u.stepUp()
	u.menu("ARs")
	u.seesNo("Start it…")
	u.press("Open")
	u.sees(fmt.Sprint("Annual review ", w.today.AddMonths(-6).Year()), "Example Mortgages Ltd", "Send for sign-off")
}

func TestTheDueListLeadsToEachRecordThatAnAppointmentNeeds(t *testing.T) {
	w := newWorkday(t)
	u, starts := w.admin, w.today.AddDays(29)
	u.menu("ARs")
	u.press("New AR")
	u.fill("Legal name", "Example; Mortgages, Ltd", "Type", "AR", "Appointed on", starts.Long(), "Supervisor", "officer")
	u.press("Save")
	u.stepUp()

	u.menu("Due")
	u.sees("Tell the FCA of the appointment", "Complete due diligence", "Sign the written agreement", "3 of the ")
	u.screenshot("due")
	u.press("Record it…")
	u.fill("Signed on", w.today.Long())
	u.tick("Advising on mortgages")
	u.screenshot("new-agreement")
	u.press("Save")
	u.sees("Save as a calendar…")
	u.seesNo("Sign the written agreement")
	u.press("Record it…")
	u.sees("Close links")
	u.screenshot("new-due-diligence")
	u.fill("Type", "Promotion")
	u.seesNo("Close links")
	u.fill("Type", "Due diligence", "Decision", "Appoint", "Approved by", "Committee", "Approved on", w.today.Long())
	u.press("Save")

	u.menu("People")
	u.press("New person")
	u.fill("AR", "example", "Name", "Example Director", "Function", "CF1 Director", "Started on", starts.Long())
	u.press("Save")
	u.menu("ARs")
	u.tab(record.AppointmentTab)
	u.sees("Agreements (1)", "Approvals (1)", "Example Director")
	u.screenshot("appointment")
	u.menu("Agreements")
	u.sees("Advising on mortgages")

	u.menu("Due")
	u.sees("1 of the ")
	path := filepath.Join(t.TempDir(), "due.ics")
	u.press("Save as a calendar…")
	u.fill("Save as", path)
	u.press("Save")
	calendar, err := os.ReadFile(path)
	unfolded := strings.ReplaceAll(string(calendar), "\r\n ", "")
	for _, want := range []string{
		"DTSTART;VALUE=DATE:" + strings.ReplaceAll(string(starts.AddDays(-30)), "-", "") + "\r\n",
		`SUMMARY:Tell the FCA of the appointment: Example\; Mortgages\, Ltd` + "\r\n",
	} {
		if err != nil || !strings.Contains(unfolded, want) {
			t.Errorf("the calendar lacks %q (%v):\n%s", want, err, calendar)
		}
	}
}

func TestAConfidentialBreachShowsOnItsARsPageAndInNoCalendar(t *testing.T) {
	u := newWorkday(t).admin
	u.importARs(writeFile(t, "register.csv", register))
	u.menu("Breaches")
	u.press("New breach")
	u.fill("AR", "example m", "Title", "Suspected laundering", "Category", "Financial crime", "Severity", "Material", "Customer impact", "None")
	u.sees("unless you tick Confidential")
	u.tick("Confidential")
	u.press("Save")
	u.sees("Confidential · Example Mortgages Ltd")
	u.screenshot("confidential")
	if b := view.All[*record.Breach](u.session.Latest, uuid.Nil)[0]; b.ARID != uuid.Nil || !record.IsConfidential(b) {
		t.Errorf("the breach is in its AR's trail: %+v", b)
	}
	u.press("Require an action…")
	u.sees("No AR can read this")
	u.press("Cancel")

	u.menu("ARs")
	u.tab("Records")
	u.sees("Suspected laundering")

	u.menu("Due")
	u.sees("Suspected laundering")
	path := filepath.Join(t.TempDir(), "due.ics")
	u.press("Save as a calendar…")
	u.fill("Save as", path)
	u.press("Save")
	if calendar, _ := os.ReadFile(path); !strings.Contains(string(calendar), "A confidential matter") || strings.Contains(string(calendar), "launder") {
		t.Errorf("the calendar is:\n%s", calendar)
	}
}

func TestABoardPaperAndASelfAssessmentComeFromTheRecords(t *testing.T) {
	w := newWorkday(t)
	w.appointInHaste()
	w.resolveWithNothing()
	u, path := w.admin, filepath.Join(t.TempDir(), "board.md")
	breach := u.session.Latest.Seq(view.All[*record.Breach](u.session.Latest, uuid.Nil)[0])
	written := func(phrases ...string) {
		t.Helper()
		text, err := os.ReadFile(path)
		squeezed := strings.Join(strings.Fields(strings.ReplaceAll(string(text), `\`, "")), " ")
		for _, phrase := range phrases {
			if err != nil || !strings.Contains(squeezed, phrase) {
				t.Errorf("the paper lacks %q (%v):\n%s", phrase, err, text)
			}
		}
	}

	u.menu("Overview")
	u.menu("Export this page…")
	u.fill("Save as", path, "Period", "next year")
	u.press("Save")
	u.sees("is not a period")
	u.fill("Period", w.today.Quarter().String())
	u.press("Save")
	written("Notify the FCA of this significant breach", "| Of those, significant | 1 | 0 | +1 |", "| ARs appointed | 1 | 0 | +1 |",
		"| Notice of appointment: Exception | 1 | 0 | +1 |", fmt.Sprintf("Of those, significant | %d |", breach))

	u.menu("Approvals")
	u.press("Self-assessment…")
	u.press("Start")
	u.sees("Breaches that became known 1 (0)", "Notice of appointment: 1 more exception")
	u.sees("No AR can read this.")
	u.seesNo("Type part of a name")
	u.screenshot("self-assessment")
	u.press("Save")
	path = filepath.Join(t.TempDir(), "assessment.md")
	u.press("Write it for the board…")
	u.fill("Save as", path)
	u.press("Save")
	written("This is for approval", "How effective is our oversight of ARs?", "Notice of appointment: 1 more exception", "| Breaches that became known | 1 | 0 | +1 |")
}
