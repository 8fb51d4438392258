package httpapi_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func TestANewLogSaysItsEditionOnce(t *testing.T) {
	w := newWorld(t)
	w.recordIn("breach", "open")
	upgrades := slices.DeleteFunc(w.Log(), func(c evidence.Checked) bool { return c.Parsed.Action != record.ActionUpgrade })
	equal(t, "upgrades", len(upgrades), 1)
	body, err := evidence.ParseBody(upgrades[0].Body)
	check(t, err)
	equal(t, "its data", string(body.Data), `{"edition":2}`)
}

func TestANoticeDatesItsBreachInAnyState(t *testing.T) {
	w := newWorld(t)
	breach := w.recordIn("breach", "closed").(*record.Breach)
	w.Advance(time.Minute)
	send := func(to string, at time.Time) *harness.Reply {
		return w.admin().Post("/api/notices", fmt.Sprintf(`{"breachId":%q,"regulator":%q,"sentAt":%q}`, breach.ID, to, record.At(at)))
	}
	send("FCA", w.Now().Add(time.Hour)).Want(http.StatusUnprocessableEntity)
	send("FCA", breach.AwareAt.Time().AddDate(0, 0, -2)).Want(http.StatusUnprocessableEntity)
	first := w.decode("notice", send("FCA", breach.AwareAt.Time()).Want(http.StatusCreated)).(*record.Notice)
	send("FCA", breach.AwareAt.Time().Add(time.Second)).Want(http.StatusCreated)
	send("ICO", breach.AwareAt.Time().Add(2*time.Second)).Want(http.StatusCreated)

	dated := harness.Fetch[*record.Breach](w.admin(), breach.ID)
	equal(t, "the notice's AR", first.ARID, breach.ARID)
	equal(t, "the FCA's time", dated.NotifiedFCAAt, first.SentAt)
	equal(t, "the entry's time", dated.NoticeEnteredAt, first.CreatedAt)
	equal(t, "the ICO's time", dated.NotifiedICOAt, record.At(breach.AwareAt.Time().Add(2*time.Second)))
	equal(t, "the status", dated.Status, record.Closed)
	w.auditor().Verified()
}

func TestThePrincipalsOwnBreachIsHiddenFromEveryAR(t *testing.T) {
	w := newWorld(t)
	scores := len(harness.List[*record.RiskScore](w.arUser(), ""))
	own := harness.Create[*record.Breach](w.officer(),
		`{"title":"Our own","category":"other","severity":"significant","customerImpact":"none","awareAt":%q}`, record.At(w.Now()))
	w.arUser().Get(harness.Path(own)).Want(http.StatusNotFound)
	equal(t, "breaches that the AR lists", len(harness.List[*record.Breach](w.arUser(), "")), 0)
	equal(t, "its scores", len(harness.List[*record.RiskScore](w.arUser(), "")), scores)
	equal(t, "breaches that the auditor lists", len(harness.List[*record.Breach](w.auditor(), "")), 1)
	equal(t, "the integrity check", w.Check(), "")
}

func TestAFileThatFailsACriticalItemFailsWhateverItsScore(t *testing.T) {
	w := newWorld(t)
	rubric := harness.Create[*record.Rubric](w.admin(), `{"name":"Three","items":[{"item":"1","question":"Suitable?","critical":true},
		{"item":"2","question":"Disclosed?"},{"item":"3","question":"Filed?"}]}`)
	r := harness.Create[*record.Review](w.officer(), `{"arId":%q,"caseRef":"C-1","rubricId":%q}`, w.ar().ID, rubric.ID)
	r = harness.Change(w.officer(), r, "start", nil)
	r = w.decode("review", w.officer().Patch(r, `{"findings":[{"item":"1","outcome":"fail","critical":false},
		{"item":"2","outcome":"pass"},{"item":"3","outcome":"pass"}]}`).Want(http.StatusOK)).(*record.Review)
	r = harness.Change(w.officer(), r, "complete", nil)
	equal(t, "the score", *r.Score, 67)
	equal(t, "failed", r.Failed(), true)
}

func TestMovingAnAppointmentMovesTheRiskScore(t *testing.T) {
	w := newWorld(t)
	before := len(harness.List[*record.RiskScore](w.arUser(), ""))
	w.admin().Patch(w.ar(), `{"appointedOn":"2020-01-06","reason":"Mistyped."}`).Want(http.StatusOK)
	equal(t, "scores", len(harness.List[*record.RiskScore](w.arUser(), "")), before+1)
}
