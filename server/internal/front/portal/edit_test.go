package portal_test

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func TestAFormSentTwiceWritesOnce(t *testing.T) {
	w := newWorld(t)
	submit := pageOf(w.draft()) + "/submit"
	breach, figures := w.breachForm("Late"), with(w.open(submit), "cancellations", "2")
	var after [2]int
	for i := range after {
		send(w.user, "/portal/breaches/new", breach).Want(http.StatusOK)
		send(w.user, submit, figures).Want(http.StatusOK)
		after[i] = w.deeds()
	}
	if after[0] != after[1] {
		t.Errorf("the log grew from %d to %d", after[0], after[1])
	}
	says(t, send(w.user, "/portal/breaches/new", with(breach, "title", "Other")).Want(http.StatusUnprocessableEntity), "already saved")
}

func TestAConflictKeepsBothPeoplesChanges(t *testing.T) {
	w := newWorld(t)
	draft := w.draft()
	path := pageOf(draft) + "/update"
	form := with(w.open(path), "cancellations", "7")
	harness.Change(w.user, draft, record.Update, `{"newBusinessCount":41}`)

	refused := send(w.user, path, form).Want(http.StatusPreconditionFailed)
	says(t, refused, "Someone changed", `type="text" value="7"`, `type="text" value="41"`)
	send(w.user, path, with(w.formOf(refused), "cancellations", "7")).Want(http.StatusOK)
	if got := harness.Fetch[*record.MIReturn](w.user, draft.ID); got.NewBusinessCount != 41 || got.Cancellations != 7 {
		t.Errorf("got %s", record.Encode(got))
	}
}

func TestAnEndedSessionGivesBackWhatWasTyped(t *testing.T) {
	w := newWorld(t)
	form := w.breachForm("A long report")
	w.Advance(auth.SessionIdle)
	refused := send(w.user, "/portal/breaches/new", form).Want(http.StatusUnauthorized)
	says(t, refused, "A long report")
	if bytes.Contains(refused.Content, []byte(w.user.Account.Password)) {
		t.Error("the page shows the password")
	}
}

func TestAGrantNeedsNoNewPage(t *testing.T) {
	w := newWorld(t)
	breach := harness.Create[*record.Breach](w.user,
		`{"title":"Late","category":"other","severity":"minor","customerImpact":"none","awareAt":"2025-07-01T09:30:45Z"}`)
	path := pageOf(breach) + "/update"
	w.user.Get(path).Want(http.StatusForbidden)
	w.user.Get("/portal/conduct-events/new").Want(http.StatusForbidden)

	harness.Change(w.admin, harness.Fetch[*record.User](w.admin, w.user.Me.UserID),
		record.Update, `{"grants":["breach.update","conduct-event.create"]}`)
	says(t, w.user.Get(pageOf(breach)), path)
	send(w.user, path, with(w.open(path), "rootCauses", "Training\r\nSystems")).Want(http.StatusOK)
	if got := harness.Fetch[*record.Breach](w.user, breach.ID); len(got.RootCauses) != 2 || got.AwareAt != breach.AwareAt {
		t.Errorf("got %s", record.Encode(got))
	}
	event := with(w.open("/portal/conduct-events/new"), "type", "training", "occurredAt", "2025-07-01T09:30", "detail", "Induction")
	says(t, send(w.user, "/portal/conduct-events/new", event).Want(http.StatusOK), "1 Jul 2025 09:30")
}

func TestWhatIsDueFollowsTheCalendar(t *testing.T) {
	w := newWorld(t)
	quarter, completed := day.Of(w.Now()).Quarter(), review(w.officer, w.ar, "EX-1", "", 0)
	due := record.NewFirm("", "").ReturnDue(quarter)
	row := func(on day.Date) string {
		w.Advance(on.Start().Add(12 * time.Hour).Sub(w.Now()))
		w.user = w.user.Account.SignIn()
		_, rest, _ := strings.Cut(string(w.user.Get("/portal").Content), "MI return "+quarter.String())
		rest, _, _ = strings.Cut(rest, "</tr>")
		return rest
	}
	for _, step := range []struct {
		on   day.Date
		want string
	}{{quarter.Last().AddDays(1), ">Due<"}, {due, ">Due<"}, {due.AddDays(1), ">Overdue<"}} {
		if got := row(step.on); !strings.Contains(got, step.want) || !strings.Contains(got, due.Long()) {
			t.Errorf("on %s the return shows as %s", step.on, got)
		}
	}
	harness.Change(w.user, harness.Create[*record.MIReturn](w.user, `{"year":%d,"quarter":%d}`,
		quarter.Year, quarter.Number), "submit", nil)
	if got := row(due.AddDays(2)); got != "" {
		t.Errorf("a submitted return shows as %s", got)
	}
	says(t, w.user.Get(pageOf(completed)+"/challenge").Want(http.StatusConflict), "ended on")
}

func TestLongListsTurnPages(t *testing.T) {
	w := newWorld(t)
	for i := range 51 {
		w.Advance(time.Second)
		harness.Create[*record.ConductEvent](w.officer,
			`{"arId":%q,"type":"other","occurredAt":"2025-07-01T09:30:00Z","detail":"Note %d."}`, w.ar.ID, i)
	}
	says(t, w.user.Get("/portal/conduct-events"), "Note 50.", "Note 1.", `href="?page=2"`)
	says(t, w.user.Get("/portal/conduct-events?page=9"), "Note 0.", "Newer")
	log := w.firm.Log()
	says(t, w.user.Get("/portal/trail"), "Older")
	says(t, w.user.Get(fmt.Sprint("/portal/trail?before=", len(log)-49)), "Added to the register", "Newest")
}
