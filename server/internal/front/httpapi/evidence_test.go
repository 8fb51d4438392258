package httpapi_test

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func auditOf(c *harness.Client, query string) api.Page[api.AuditItem] {
	return harness.Decode[api.Page[api.AuditItem]](c.Get("/api/audit" + query).Want(http.StatusOK))
}

func TestTheAuditLogPagesNewestFirstAndLogsEachReading(t *testing.T) {
	w := newWorld(t)
	officer := w.officer()
	next, pages := int64(len(w.Log())-1), 0
	for cursor := new(""); cursor != nil; pages++ {
		page := auditOf(officer, "?limit=4&cursor="+*cursor)
		for _, item := range page.Items {
			equal(t, "seq", item.Seq, next)
			equal(t, "the event's bytes are the hashed ones", evidence.Sum(item.Event), item.Hash)
			next--
		}
		cursor = page.NextCursor
	}
	equal(t, "entries left unread", next+1, 0)
	reads := w.entries(record.ActionAuditRead)
	equal(t, "readings logged", len(reads), pages)
	equal(t, "the logged window", reads[0].Query, "cursor=&limit=4")
}

func TestTheAuditLogFilters(t *testing.T) {
	w := newWorld(t)
	breach := w.recordIn("breach", "resolved")
	w.Advance(time.Hour)
	since := w.Now().Format(time.RFC3339)
	w.breach()
	for query, want := range map[string]int64{
		"action=breach.create": 2, "subjectType=breach": 4, "subjectId=" + breach.Base().ID.String(): 3,
		"subjectType=breach&from=" + since: 1, "subjectType=breach&to=2020-01-01": 0, "subjectType=breach&to=" + string(day.Of(w.Now())): 4,
		"subjectType=ar&actorUserId=" + w.Admin.ID.String(): 2, "subjectType=ar&actorUserId=" + w.Officer.ID.String(): 0,
	} {
		equal(t, query, auditOf(w.admin(), "?"+query).Total, want)
	}
}

func TestAnARReadsItsOwnTrailWithNamesButNoAddresses(t *testing.T) {
	w := newWorld(t)
	w.breach()
	w.anotherAR().breach()
	for _, item := range auditOf(w.arUser(), "").Items {
		equal(t, item.Action+"'s AR", item.ARID, w.ar().ID)
		equal(t, item.Action+"'s client part", string(item.Client), "null")
	}
	breaches := auditOf(w.arUser(), "?action=breach.create")
	equal(t, "breaches", breaches.Total, 1)
	equal(t, "actor", breaches.Items[0].ActorName, "Example Officer")
}

func TestOnlyAnAuditorsReadsOfRecordsAreLogged(t *testing.T) {
	w := newWorld(t)
	for _, c := range []*harness.Client{w.admin(), w.auditor()} {
		c.Get("/api/breaches").Want(http.StatusOK)
		c.Get(harness.Path(w.ar())).Want(http.StatusOK)
	}
	var reads []string
	for _, e := range w.entries(record.ActionRead) {
		reads = append(reads, fmt.Sprint(e.ActorRole, " ", e.Path, " ", e.Facts.SubjectID == w.ar().ID))
	}
	equal(t, "reads", strings.Join(reads, ", "), "fca-auditor breaches false, fca-auditor ars true")
}

func TestAnAuditorsAccessFollowsTheFirmsSwitchAndTheirExpiry(t *testing.T) {
	w := newWorld(t)
	shutOut := func(c *harness.Client) {
		t.Helper()
		c.Get("/api/sync/entries").Refused(http.StatusForbidden, refusal.AccessEnded)
		w.trySignIn(w.Auditor.Credentials()).Refused(http.StatusForbidden, refusal.AccessEnded)
	}
	auditor := w.auditor()
	harness.Change(w.admin(), w.settings(), record.Update, `{"auditorAccess":false}`)
	shutOut(auditor)
	harness.Change(w.admin(), w.settings(), record.Update, `{"auditorAccess":true}`)
	auditor.Verified()

	user := w.user(w.Auditor.ID)
	w.admin().Patch(user, `{"expiresOn":null}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	w.Advance(user.ExpiresOn.End().Add(-time.Minute).Sub(w.Now()))
	auditor = w.Auditor.SignIn()
	w.Advance(time.Minute)
	shutOut(auditor)
}

func TestASyncIsLoggedUnlessItWouldBringOnlyAccessEvents(t *testing.T) {
	w := newWorld(t)
	copies := map[*harness.Client]evidence.Result{w.auditor(): w.auditor().Verified(), w.officer(): w.officer().Verified()}
	syncAll := func() {
		for c, last := range copies {
			result, err := c.Sync(last.State)
			check(t, err)
			copies[c] = result
		}
	}
	size := len(w.Log())
	for range 3 {
		syncAll()
	}
	equal(t, "the log's size after idle syncs", len(w.Log()), size)

	w.breach()
	syncAll()
	syncs := w.entries(record.ActionSync)
	equal(t, "syncs logged", len(syncs), 4)
	equal(t, "the first's replica", syncs[0].Replica, w.auditor().Me.Replica.ID.String())
}

func TestASyncNeedsTheUsersOwnReplica(t *testing.T) {
	w := newWorld(t)
	for _, path := range []string{"checkpoint", "entries", "attachments/" + strings.Repeat("0", 64)} {
		for _, credential := range []string{"", w.admin().Cookie, w.officer().Me.Replica.Credential} {
			w.admin().Get("/api/sync/"+path, api.HeaderReplica, credential).Refused(http.StatusForbidden, refusal.ReplicaRequired)
		}
	}
	credentials := w.arUser().Account.Credentials()
	credentials.Replica = &api.Enrolment{Name: "Example laptop"}
	w.trySignIn(credentials).Refused(http.StatusForbidden, refusal.Forbidden)
}

func TestTheStreamIsTheSameUnderZstdAndEndsAtTheCheckpoint(t *testing.T) {
	w := newWorld(t)
	packed := w.auditor().Get("/api/sync/entries", "Accept-Encoding", "zstd").Want(http.StatusOK)
	equal(t, "Content-Encoding", packed.Header.Get("Content-Encoding"), "zstd")
	stream, err := zstd.DecodeTo(nil, packed.Content)
	check(t, err)
	var want []byte
	for _, entry := range w.Log() {
		want = entry.AppendLines(want)
	}
	equal(t, "the stream", string(stream), string(want))

	checkpoint, err := evidence.ParseCheckpoint(w.auditor().Get("/api/sync/checkpoint").Want(http.StatusOK).Content)
	check(t, err)
	check(t, checkpoint.SignedBy(w.Key))
	equal(t, "size", int(checkpoint.Size), len(w.Log()))
	equal(t, "a stream from past the end", len(w.auditor().Get("/api/sync/entries?from=1000").Want(http.StatusOK).Content), 0)
}

func TestAnExportIsAPackThatEndsWithItsOwnEntry(t *testing.T) {
	w := newWorld(t)
	w.recordIn("review", "challenged")
	earlier := w.auditor().Export()
	result, err := earlier.Verify(t.Context(), w.Key, evidence.Options{}, nil)
	check(t, err)
	equal(t, "the last entry", result.Tree.Size-1, w.only(evidence.ActionExport).Seq)

	checkpoint, err := earlier.Checkpoint()
	check(t, err)
	w.breach()
	_, err = w.officer().Export().Verify(t.Context(), w.Key, evidence.Options{Earlier: []evidence.Checkpoint{checkpoint}}, nil)
	check(t, err)
}

func TestAnARsExportIsItsWholeTrailAndNothingElse(t *testing.T) {
	w := newWorld(t)
	w.recordIn("mi-return", "queried")
	neighbour := w.anotherAR()
	neighbour.breach()
	slice := w.arUser().Export()
	result, err := slice.VerifySlice(t.Context(), w.Key, w.Now())
	check(t, err)
	equal(t, "entries", result.Entries, auditOf(w.admin(), "?arId="+w.ar().ID.String()).Total)
	for entry, err := range slice.Entries() {
		check(t, err)
		if entry.Client != nil || bytes.Contains(entry.AppendLines(nil), []byte(neighbour.ar().ID.String())) {
			t.Errorf("the slice holds too much: %s", entry.Event)
		}
	}
}

func faultOf(err error) evidence.Fault {
	if failure, ok := errors.AsType[*evidence.Failure](err); ok {
		return failure.Fault
	}
	return ""
}

func TestARewriteInTheDatabaseAloneStopsWritesSyncsAndExports(t *testing.T) {
	w := newWorld(t)
	breach, rival := w.breach(), w.anotherFirm("rival")
	w.Rewrite(w.only("breach.create").Seq, "material", "minor", false)
	equal(t, "the rewritten row", harness.Fetch[*record.Breach](w.officer(), breach.ID).Severity, record.Minor)

	for _, reply := range []*harness.Reply{
		w.officer().Act(breach, "remediate", nil), w.officer().Post("/api/audit/export", nil),
		w.officer().Get("/api/sync/checkpoint"), w.officer().Get("/api/sync/entries"),
	} {
		reply.Refused(http.StatusServiceUnavailable, refusal.LogIntegrity)
	}
	rival.auditor().Verified()
}

func TestARewriteWithTheKeysIsSignedButDoesNotExtendAnEarlierCopy(t *testing.T) {
	w := newWorld(t)
	w.breach()
	copied := w.auditor().Verified()
	w.Rewrite(w.only("breach.create").Seq, "material", "minor", true)
	w.auditor().Verified()
	_, err := w.auditor().Sync(copied.State)
	equal(t, "fault", faultOf(err), evidence.Forked)
}

func TestAWithheldBodyFailsTheNextFullSync(t *testing.T) {
	w := newWorld(t)
	w.breach()
	w.Withhold(w.only("breach.create").Seq)
	_, err := w.auditor().Sync(evidence.Trust(w.Key))
	equal(t, "fault", faultOf(err), evidence.Withheld)
}
