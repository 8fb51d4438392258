package httpapi_test

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestAnAddendumLeavesALockedRecordAsItWasAndTakesFilesOnlyFromItsAuthor(t *testing.T) {
	w := newWorld(t)
	closed := w.recordIn("breach", "closed")
	added := harness.Create[*record.Addendum](w.arUser(), `{"subjectType":"breach","subjectId":%q,"text":"The customer has replied."}`, closed.Base().ID)
	equal(t, "its AR and its side", fmt.Sprint(added.ARID, added.FromAR), fmt.Sprint(w.ar().ID, true))
	equal(t, "the breach's ETag", w.admin().Get(harness.Path(closed)).Header.Get("ETag"), closed.Base().ETag())

	attach := func(c *harness.Client) *harness.Reply {
		return c.Post(harness.Path(added)+"/attachments?name=reply.txt", strings.NewReader("A reply."), "If-Match", added.ETag())
	}
	attach(w.admin()).Refused(http.StatusForbidden, refusal.Forbidden)
	attach(w.arUser()).Want(http.StatusOK)

	for _, subject := range []record.Subject{record.SubjectOf(added), {SubjectType: "breaches", SubjectID: closed.Base().ID}} {
		w.officer().Post("/api/addenda", fmt.Sprintf(`{"subjectType":%q,"subjectId":%q,"text":"More."}`, subject.SubjectType, subject.SubjectID)).
			Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	}
}

func TestAPersonsNameIsKeptOnlyWhereItCanBeErased(t *testing.T) {
	w := newWorld(t)
	p := w.recordIn("person", "").(*record.Person)
	w.officer().Patch(p, `{"name":"Renamed Example"}`).Want(http.StatusOK)
	p = harness.Fetch[*record.Person](w.admin(), p.ID)
	equal(t, "the name", p.Name, "Renamed Example")

	p = harness.Change(w.admin(), p, "erase-name", "{}")
	for _, entry := range w.Log() {
		if bytes.Contains(entry.Body, []byte("Renamed Example")) || bytes.Contains(entry.Body, []byte("Example Adviser")) {
			t.Errorf("entry %d still has the name: %s", entry.Parsed.Seq, entry.Body)
		}
	}
	equal(t, "what is left", harness.Fetch[*record.Person](w.admin(), p.ID).Title(), "Erased person")
	w.officer().Patch(p, `{"name":"Renamed Example"}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	w.admin().Verified()
}
