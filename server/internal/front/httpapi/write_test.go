package httpapi_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestAChangeNeedsTheRecordsPresentETag(t *testing.T) {
	w := newWorld(t)
	officer, opened := w.officer(), w.breach()
	equal(t, "ETag", officer.Get(harness.Path(opened)).Header.Get("ETag"), `"`+opened.UpdatedAt.String()+`"`)
	officer.Patch(opened, `{"severity":"minor"}`, "If-Match", "").Refused(http.StatusPreconditionRequired, refusal.IfMatchRequired)
	officer.Post(harness.Path(opened)+"/remediate", nil).Refused(http.StatusPreconditionRequired, refusal.IfMatchRequired)

	// The clock stands still, so these are all in one microsecond.
	current := harness.Change(officer, opened, record.Update, `{"severity":"minor"}`)
	officer.Act(opened, "remediate", nil).Refused(http.StatusPreconditionFailed, refusal.Stale)
	stale := officer.Patch(opened, `{"title":"Mine"}`).Refused(http.StatusPreconditionFailed, refusal.Stale)
	equal(t, "the record sent back", string(stale.Details.Current), string(record.Encode(current)))
}

func TestAnIdempotencyKeyMakesARetrySafeForADay(t *testing.T) {
	w := newWorld(t)
	_, body := w.draft("breach")
	create := func(c *harness.Client, body string) *harness.Reply {
		return c.Post("/api/breaches", body, api.HeaderIdempotency, "one")
	}
	user := w.arUser()
	first := create(user, body).Want(http.StatusCreated)
	harness.Change(w.officer(), harness.Decode[*record.Breach](first), "remediate", nil)

	w.Advance(23 * time.Hour)
	user = user.Account.SignIn()
	again := create(user, body).Want(http.StatusCreated)
	equal(t, "the retry's reply", string(again.Content), string(first.Content))
	equal(t, "the retry's entry", again.Seq(), first.Seq())
	create(user, strings.Replace(body, "Late", "Early", 1)).Refused(http.StatusUnprocessableEntity, refusal.KeyReused)
	user.Post("/api/breaches", body, api.HeaderIdempotency, strings.Repeat("k", 201)).
		Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	w.only("breach.create")

	create(w.Officer.SignIn(), body).Want(http.StatusCreated)
	w.Advance(time.Hour)
	create(user, body).Want(http.StatusCreated)
	equal(t, "breaches, with another user's and the next day's", len(w.entries("breach.create")), 3)
}

func TestATerminalActionCanBeRetriedWithItsSpentToken(t *testing.T) {
	w := newWorld(t)
	breach := w.breach()
	headers := []string{
		"If-Match", breach.ETag(), api.HeaderIdempotency, "once", api.HeaderStepUp,
		w.admin().StepUpFor("breach.notify-fca", breach.ID),
	}
	for range 2 {
		w.admin().Post(harness.Path(breach)+"/notify-fca", nil, headers...).Want(http.StatusOK)
	}
	w.only("breach.notify-fca")
}

func TestBadInputIsRefusedByFieldAndChangesNothing(t *testing.T) {
	w := newWorld(t)
	breach := w.breach()
	before := w.changes()
	for patch, field := range map[string]string{
		`{"title":"a\u0000b"}`: "title", `{"description":"a\u0000b"}`: "description", `{"rootCauses":["\u0000"]}`: "rootCauses",
		`{"severity":"\u0000"}`: "severity", `{"a\u0000":1}`: "a\x00", `{"title":"\ud800"}`: "", "{\"title\":\"\xff\"}": "",
		`{"title":"two\nlines"}`: "title", `{"title":"` + strings.Repeat("é", 201) + `"}`: "title",
		`{"title":null}`: "title", `{"title":7}`: "title",
		`{"severity":"dire"}`: "severity", `{"awareAt":"yesterday"}`: "awareAt", `{"awareAt":"2999-01-01T00:00:00Z"}`: "awareAt",
		`{"status":"pending"}`: "status", `{"imported":true}`: "imported", `{"tenantId":"x"}`: "tenantId",
		fmt.Sprintf(`{"id":%q}`, uuid.Max): "id", fmt.Sprintf(`{"arId":%q}`, uuid.Max): "arId",
		`{"title":"a","title":"b"}`: "", `{"title":`: "", `[]`: "", strings.Repeat("[", 20000): "",
	} {
		problems := w.officer().Patch(breach, patch).Refused(http.StatusUnprocessableEntity, refusal.Invalid).Details.Problems
		if field != "" && !slices.ContainsFunc(problems, func(p refusal.Problem) bool { return p.Field == field }) {
			t.Errorf("%.60s: the problems are %v, want one for %q", patch, problems, field)
		}
	}
	w.admin().Act(breach, "notify-fca", `{"reason":"\u0000"}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	equal(t, "changes", w.changes(), before)
}

// Postgres cannot store NUL, so one that got past validation would be a 500.
func TestNoFieldOfAnyActionLetsANULThrough(t *testing.T) {
	w := newWorld(t)
	for _, row := range matrix {
		kind := record.Lookup(row.kind)
		if kind == nil || kind.Action(row.verb) == nil || row.verb == record.Attach {
			continue
		}
		request, c := w.request(row.kind, row.verb, row.state), w.as(roles[strings.IndexAny(row.cells, "WTw")/2])
		token, good := request.bestToken(c), "{}"
		if request.subject == nil {
			_, good = w.draft(row.kind)
		}
		for _, input := range kind.Action(row.verb).Inputs(kind.New(), new(record.Facts)) {
			member, _, _ := strings.Cut(input.Name, ".")
			for _, value := range []string{
				`"a\u0000"`, `["a\u0000"]`,
				`[{"item":"1","question":"Why?","evidence":"a\u0000"}]`,
				`[{"item":"1","question":"a\u0000"}]`,
			} {
				request.body = withMember(t, good, member, value)
				if row.verb == record.Import {
					request.body = importOf(request.body)
				}
				request.send(c, token).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
			}
		}
	}
}

func withMember(t *testing.T, object, name, value string) string {
	var members map[string]jsontext.Value
	check(t, json.Unmarshal([]byte(object), &members))
	members[name] = jsontext.Value(value)
	text, err := json.Marshal(members)
	check(t, err)
	return string(text)
}

func TestAnyScriptComesBackAsItWasTyped(t *testing.T) {
	w := newWorld(t)
	const title = "<b>Łódź</b> & 東京 🏠 \u2028 '; DROP TABLE breaches; \\u0000"
	breach := harness.Change(w.officer(), w.breach(), record.Update, map[string]string{"title": title})
	equal(t, "title", harness.Fetch[*record.Breach](w.auditor(), breach.ID).Heading, title)
	w.auditor().Verified()
}

func TestBodiesOverTheirLimitAreRefused(t *testing.T) {
	w := newWorld(t)
	padded := func(size int) string { return "{" + strings.Repeat(" ", size-2) + "}" }
	ar := harness.Change(w.admin(), w.ar(), record.Update, padded(api.MaxBody))
	w.admin().Patch(ar, padded(api.MaxBody+1)).Refused(http.StatusRequestEntityTooLarge, refusal.TooLarge)
	w.Stranger().Do(http.MethodPost, "/api/auth/session", padded(64<<10+1)).Refused(http.StatusRequestEntityTooLarge, refusal.TooLarge)
	w.admin().Post("/api/ars/import", padded(api.MaxImportBody+1)).Refused(http.StatusRequestEntityTooLarge, refusal.TooLarge)
	for _, body := range []string{"", "null", "[]", `{"firm":1}`, `{"firm":"example"}`, `{"firm":"\ud800","email":"a","password":"b"}`} {
		w.Stranger().Do(http.MethodPost, "/api/auth/session", body).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	}
}

// A line of the log holds at most 1 MiB, and a review keeps each completion that was challenged.
func TestARecordCannotOutgrowALineOfTheLog(t *testing.T) {
	w := newWorld(t)
	var items, findings []string
	for i := range 100 {
		items = append(items, fmt.Sprintf(`{"item":"%d","question":"%s"}`, i, strings.Repeat("🏠", 500)))
		findings = append(findings, fmt.Sprintf(`{"item":"%d","outcome":"pass","evidence":"%s"}`, i, strings.Repeat("🏠", 1000)))
	}
	rubric := harness.Create[*record.Rubric](w.admin(), `{"name":"Long","items":[%s]}`, strings.Join(items, ","))
	review := harness.Create[*record.Review](w.officer(), `{"arId":%q,"caseRef":"C-1","rubricId":%q}`, w.ar().ID, rubric.ID)
	review = harness.Change(w.officer(), review, "start", nil)
	review = harness.Change(w.officer(), review, record.Update, `{"findings":[`+strings.Join(findings, ",")+`]}`)
	review = harness.Change(w.officer(), review, "complete", nil)
	review = harness.Change(w.arUser(), review, "challenge", moves["review.challenge"].body)
	review = harness.Change(w.officer(), review, "reopen", nil)
	if size := len(record.Encode(review)); size > evidence.MaxLine || !review.Earlier[0].IsAbridged() {
		t.Errorf("the reopened review is %d bytes, and its first completion has %d findings", size,
			len(review.Earlier[0].Findings))
	}
	w.officer().Verified()
}

func TestPagesGiveEachRecordOnce(t *testing.T) {
	w := newWorld(t)
	var want, got []uuid.UUID
	for range 6 {
		want = append(want, w.breach().ID)
	}
	w.recordIn("breach", "resolved")
	w.anotherAR().breach()

	pages := 0
	for cursor := new(""); cursor != nil; pages++ {
		path := fmt.Sprintf("/api/breaches?limit=3&status=open&arId=%s&cursor=%s", w.ar().ID, *cursor)
		page := harness.Decode[api.Page[*record.Breach]](w.officer().Get(path).Want(http.StatusOK))
		for _, b := range page.Items {
			got = append(got, b.ID)
		}
		equal(t, "total", page.Total, 6)
		cursor = page.NextCursor
	}
	equal(t, "pages", pages, 2)
	equal(t, "ids", fmt.Sprint(got), fmt.Sprint(want))
	equal(t, "an empty list", string(w.officer().Get("/api/reviews").Content), `{"items":[],"nextCursor":null,"total":0}`)
}

func TestBadQueriesAndRoutesGetAClearError(t *testing.T) {
	w := newWorld(t)
	for _, path := range []string{
		"breaches?limit=0", "breaches?limit=1001", "breaches?cursor=x", "breaches?arId=x", "breaches?status=active", "breaches?status=%00",
		"breaches?severity=material",
		"audit?from=soon", "audit?action=%00", "audit?action=%ff", "audit?cursor=-1",
		"sync/entries?from=-1", "sync/entries?from=99999999999999999999",
	} {
		w.admin().Get("/api/"+path).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	}
	for _, path := range []string{"nothing", "ars/x", "ars/" + uuid.Nil.String(), "sync/attachments/..%2f..%2fkeys%2fmaster.key"} {
		w.admin().Get("/api/"+path).Refused(http.StatusNotFound, refusal.NotFound)
	}
	w.admin().Get("/api/audit?from=0000-01-01T00:00:00Z&to=9999-12-31T00:00:00Z&unknown=%00%ff").Want(http.StatusOK)
	w.admin().Do(http.MethodDelete, harness.Path(w.ar()), nil).Refused(http.StatusMethodNotAllowed, refusal.NoSuchMethod)
}
