package portal_test

import (
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func TestAnARAddsToItsBreachSendsEvidenceAndAnswersAnAction(t *testing.T) {
	b, w := newBrowser(t), newWorld(t)
	send(w.user, "/portal/breaches/new", w.breachForm("Fees")).Want(http.StatusOK)
	breach := harness.List[*record.Breach](w.user, "")[0]
	harness.Create[*record.Addendum](w.officer, `{"subjectType":"breach","subjectId":%q,"text":"How many customers?"}`, breach.ID)
	waiting := harness.Create[*record.Review](w.officer, `{"arId":%q,"caseRef":"EX-7","rubricId":%q}`,
		w.ar.ID, harness.List[*record.Rubric](w.officer, "")[0].ID)
	harness.Change(w.officer, harness.Change(w.officer, waiting, "start", nil), "await-evidence", `{"reason":"Send the payslips."}`)
	late := day.Of(w.Now()).AddDays(-1)
	action := harness.Create[*record.ActionItem](w.officer,
		`{"title":"Retrain the advisers","dueOn":%q,"subjectType":"breach","subjectId":%q}`, late, breach.ID)
	harness.Create[*record.ActionItem](w.officer, `{"arId":%q,"title":"Visit the office","owedBy":"the-firm","dueOn":%q}`, w.ar.ID, late)

	w.visit(b)
	b.shows("Send the payslips.", "Retrain the advisers", "Overdue", late.Long())
	b.lacks("Visit the office", "Addenda")
	b.inspect("overview-asked")
	b.press("File review of case EX-7")
	b.press("Send the evidence")
	b.shows("Send the payslips.")
	b.fill("Text", "Here they are.")
	b.choose("june.txt", "June", "july.txt", "July")
	b.inspect("addendum")
	w.confirm(b, "Save")
	b.shows("Case EX-7", "You replied on", "Here they are.", "june.txt")
	if got, err := os.ReadFile(b.download("july.txt")); string(got) != "July" {
		t.Errorf("the file came back as %q (%v)", got, err)
	}

	b.press("Actions")
	b.shows("Visit the office")
	b.inspect("actions")
	b.press("Retrain the advisers")
	b.inspect("action")
	b.press("Answer")
	b.fill("The AR's answer", "All three attended.")
	b.choose("register.txt", "Three names")
	w.confirm(b, "Answer")
	b.shows("Answered", "register.txt")

	b.press("Fees")
	b.press("Add a note or files")
	b.fill("Text", "Three.")
	b.choose("cases.csv", "EX-1")
	w.confirm(b, "Save")
	b.shows("Example Officer, for your principal", "How many customers?", "Three.", "cases.csv")
	b.inspect("breach-added")

	b.press("Overview")
	b.lacks("Retrain the advisers")
	harness.Change(w.officer, harness.Fetch[*record.ActionItem](w.officer, action.ID), "send-back", `{"sentBack":"One is missing."}`)
	says(t, w.user.Get("/portal"), "One is missing.", "Answer it again")
	w.admin.Verified()
}

func TestTheTrailIsFilteredAndSaysWhatChanged(t *testing.T) {
	b, w := newBrowser(t), newWorld(t)
	draft := harness.Change(w.user, w.draft(), record.Update, `{"newBusinessCount":4}`)
	send(w.user, pageOf(draft)+"/update", w.open(pageOf(draft)+"/update")).Want(http.StatusOK)
	if w.logged("mi-return.update") != 1 {
		t.Error("an edit that changed nothing was logged")
	}
	harness.Change(w.admin, harness.Fetch[*record.Profile](w.admin, w.user.Me.UserID), record.Update, `{"name":"Example Other"}`)
	w.visit(b)
	b.press("Audit trail")
	b.shows("New cases: from 3 to 4", "User renamed", "Name: from Example User 1 to Example Other", "Signed in")
	b.inspect("trail-changes")
	b.fill("About", "mi-return", "From", string(day.Of(w.Now())))
	b.press("Filter")
	b.shows("Drafted")
	b.lacks("Signed in", "User renamed")
	b.fill("From", "", "To", string(day.Of(w.Now()).AddDays(-1)))
	b.press("Filter")
	b.shows("No entry matches")
	says(t, w.user.Get("/portal/trail?from=soon").Want(http.StatusBadRequest), "From")
}

func TestAClosedChallengeSaysWhenItClosed(t *testing.T) {
	w := newWorld(t)
	completed := review(w.officer, w.ar, "EX-1", "", 0)
	w.Advance(30 * 24 * time.Hour)
	says(t, w.user.Account.SignIn().Get(pageOf(completed)), "challenge ended on "+completed.ChallengeBy().Long())
}

func TestTheRiskPageHasNoStatistics(t *testing.T) {
	w := newWorld(t)
	submit := func(ago, cases int) {
		q := day.Of(w.Now()).Quarter().Add(-ago)
		harness.Change(w.user, harness.Create[*record.MIReturn](w.user,
			`{"year":%d,"quarter":%d,"newBusinessCount":%d}`, q.Year, q.Number, cases), "submit", nil)
	}
	for i, cases := range []int{40, 40, 40, 40} {
		submit(6-i, cases)
	}
	for _, step := range []struct {
		ago, cases int
		want       string
	}{{2, 44, "had never varied"}, {1, 3, "times as wide as your usual"}} {
		submit(step.ago, step.cases)
		scores := harness.List[*record.RiskScore](w.user, "")
		for _, path := range []string{"/portal/risk-scores", pageOf(scores[len(scores)-1])} {
			reply := w.user.Get(path)
			says(t, reply, step.want)
			if strings.Contains(string(reply.Content), "z =") {
				t.Errorf("%s gives a z", path)
			}
		}
	}
}
