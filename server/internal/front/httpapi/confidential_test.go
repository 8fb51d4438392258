package httpapi_test

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

const secret = "suspected-laundering"

func (w *world) suspicion(naming string) *record.Breach {
	return harness.Create[*record.Breach](w.officer(), `{%s,"title":%q,"category":"financial-crime","severity":"significant",
		"customerImpact":"actual-high","awareAt":%q}`, fmt.Sprintf(naming, w.ar().ID), secret, record.At(w.Now()))
}

// seenByAR returns all that the AR can read of its records, and the number of entries in its trail.
func (w *world) seenByAR() string {
	var seen bytes.Buffer
	for _, kind := range record.Kinds() {
		if kind.Listers.Has(record.ARUser) {
			seen.Write(w.arUser().Get("/api/" + kind.Route).Want(http.StatusOK).Content)
		}
	}
	for _, entry := range w.Log() {
		if entry.Parsed.ARID == w.ar().ID && entry.Parsed.AboutRecord() {
			seen.Write(entry.Body)
		}
	}
	return seen.String()
}

func TestNothingThatAnARCanSeeChangesWithAConfidentialRecord(t *testing.T) {
	w := newWorld(t)
	annual := harness.Create[*record.AnnualReview](w.officer(), `{"arId":%q,"cycleYear":%d}`, w.ar().ID, w.Now().Year())
	before := w.seenByAR()

	b := w.suspicion(`"aboutAr":%q`)
	ticked := w.suspicion(`"arId":%q,"confidential":true`)
	about := fmt.Sprintf(`"subjectType":"breach","subjectId":%q`, b.ID)
	hidden := []record.Record{
		b, ticked,
		harness.Create[*record.Addendum](w.officer(), `{%s,"text":%q}`, about, secret),
		harness.Create[*record.Addendum](w.officer(), `{"subjectType":"ar","subjectId":%q,"text":%q,"confidential":true}`, w.ar().ID, secret),
		harness.Create[*record.ActionItem](w.officer(), `{%s,"arId":%q,"title":%q,"dueOn":"2030-01-31"}`, about, w.ar().ID, secret),
		harness.Create[*record.Notice](w.admin(), `{"breachId":%q,"sentAt":%q}`, b.ID, b.AwareAt),
	}
	w.Nightly()
	equal(t, "what the AR sees", w.seenByAR(), before)
	for _, r := range hidden {
		equal(t, "whom it is about", record.About(r), w.ar().ID)
		equal(t, "whose trail it is in", record.Owner(r), uuid.Nil)
		if record.KindOf(r).Readers.Has(record.ARUser) {
			w.arUser().Get(harness.Path(r)).Refused(http.StatusNotFound, refusal.NotFound)
		}
	}
	w.arUser().Post("/api/addenda", fmt.Sprintf(`{%s,"text":"Is there one?"}`, about)).Refused(http.StatusNotFound, refusal.NotFound)

	annual = harness.Change(w.officer(), annual, "submit", "{}")
	equal(t, "breaches in the packet", len(annual.Breaches), 0)
	if trail := w.arUser().Get("/api/audit?limit=200").Want(http.StatusOK).Content; bytes.Contains(trail, []byte(secret)) {
		t.Errorf("the AR's trail has it: %s", trail)
	}
	w.admin().Verified()
}

func TestConfidenceIsFixedWhenARecordIsMade(t *testing.T) {
	w := newWorld(t)
	body := fmt.Sprintf(`{"aboutAr":%q,"title":"Mine","category":"conduct","severity":"minor","customerImpact":"none","awareAt":%q}`,
		w.ar().ID, record.At(w.Now()))
	w.arUser().Post("/api/breaches", body).Refused(http.StatusForbidden, refusal.Forbidden)
	w.admin().Post("/api/breaches", strings.Replace(body, `"title"`, fmt.Sprintf(`"arId":%q,"title"`, w.ar().ID), 1)).
		Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	w.admin().Patch(w.breach(), `{"confidential":true}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	w.admin().Patch(w.suspicion(`"aboutAr":%q`), `{"aboutAr":null}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
}

func TestDisclosingABreachMakesOneCopyForTheAR(t *testing.T) {
	w := newWorld(t)
	b := w.suspicion(`"aboutAr":%q`)
	w.admin().Act(b, "disclose", because).Refused(http.StatusConflict, refusal.IllegalTransition)
	b = harness.Change(w.admin(), b, "notify-fca", "{}")
	scores := len(harness.List[*record.RiskScore](w.arUser(), ""))

	b = harness.Change(w.admin(), b, "disclose", because)
	shown := harness.List[*record.Breach](w.arUser(), "")
	if len(shown) != 1 {
		t.Fatalf("the AR sees %d breaches", len(shown))
	}
	equal(t, "the original's status", b.Status, record.Closed)
	equal(t, "the copy", fmt.Sprint(shown[0].Heading, shown[0].Status, shown[0].Reference, shown[0].NotifiedFCAAt, shown[0].Discloses),
		fmt.Sprint(secret, record.Open, b.Reference, b.NotifiedFCAAt, b.ID))
	equal(t, "scores", len(harness.List[*record.RiskScore](w.arUser(), "")), scores+1)
	w.admin().Act(b, "disclose", because).Refused(http.StatusConflict, refusal.IllegalTransition)
	w.admin().Verified()
}
