package write_test

import (
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestMain(m *testing.M) { harness.Main(m) }

// A firm writes through the Writer itself, with no HTTP. It has one active AR.
type firm struct {
	*harness.Firm
	t      *testing.T
	server *harness.Server
	ar     uuid.UUID
}

func newFirm(t *testing.T, server *harness.Server, slug string) *firm {
	f := &firm{Firm: server.NewFirm(slug), t: t, server: server}
	ar := f.mustWrite(write.Making(record.Create, &record.AR{LegalName: "Example Cover Ltd", Type: record.FullAR}))
	f.ar = ar.Base().ID
	f.mustWrite(write.Request{Kind: record.ARs, ID: f.ar, Verb: "activate", Patch: []byte(`{}`), IfMatch: ar.Base().UpdatedAt.String()})
	return f
}

func (f *firm) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

// stepUp returns an account's caller, and a token for ordinary writes.
func (f *firm) stepUp(account harness.Account) (caller *auth.Caller, token string) {
	f.must(f.server.Store.Append(f.t.Context(), store.Firm(f.ID), func(tx *store.LogTx) (err error) {
		if caller, err = auth.CallerFor(tx.Tx, account.ID, auth.Client{}); err != nil {
			return err
		}
		issued, err := f.server.Guard.Issue(tx, caller, "", uuid.Nil)
		token = issued.Token
		return err
	}))
	return caller, token
}

func (f *firm) write(req write.Request) (write.Result, error) {
	caller, token := f.stepUp(f.Admin)
	req.StepUp = token
	return f.server.Write(f.t.Context(), caller, req)
}

func (f *firm) mustWrite(req write.Request) record.Record {
	f.t.Helper()
	result, err := f.write(req)
	f.must(err)
	return result.Record
}

// breach asks for a material breach, which adds 4 to the AR's score.
func (f *firm) breach() write.Request {
	return write.Making(record.Create, &record.Breach{
		Meta: record.Meta{ARID: f.ar}, Heading: "Fee not disclosed", Description: "Found in a review.",
		Category: "conduct", CustomerImpact: "none", Severity: record.Material, AwareAt: record.At(f.server.Now().Add(-time.Hour)),
	})
}

func (f *firm) entries(action string) (n int) {
	for _, entry := range f.Log() {
		if entry.Parsed.Action == action {
			n++
		}
	}
	return n
}

func (f *firm) list(kind *record.Kind) (records []record.Record) {
	f.must(f.server.Store.Snapshot(f.t.Context(), store.Firm(f.ID), func(tx *store.Tx) (err error) {
		records, err = tx.List(kind, f.ar)
		return err
	}))
	return records
}

// expect compares the AR's breaches, their entries and its score with what n breaches give.
func (f *firm) expect(n int) {
	f.t.Helper()
	scores := f.list(record.RiskScores)
	got := fmt.Sprint(len(f.list(record.Breaches)), f.entries("breach.create"), scores[len(scores)-1].(*record.RiskScore).Score)
	if want := fmt.Sprint(n, n, 4*n); got != want {
		f.t.Errorf("%s has breaches, entries and a score of %s, want %s", f.Slug, got, want)
	}
}

func TestARefusedWriteChangesNothingAndIsLoggedIfItLackedAuthority(t *testing.T) {
	server := harness.Start(t)
	f, other := newFirm(t, server, "example"), newFirm(t, server, "other")
	admin, adminToken := f.stepUp(f.Admin)
	auditor, auditorToken := f.stepUp(f.Auditor)
	edit := func(id uuid.UUID, ifMatch string) write.Request {
		return write.Request{Kind: record.ARs, ID: id, Verb: record.Update, Patch: []byte(`{"notes":"x"}`), IfMatch: ifMatch}
	}
	for name, c := range map[string]struct {
		caller *auth.Caller
		token  string
		req    write.Request
		want   refusal.Code
		logged int
	}{
		"no step-up":            {admin, "", f.breach(), refusal.StepUpRequired, 1},
		"another's step-up":     {admin, auditorToken, f.breach(), refusal.StepUpRequired, 1},
		"a role that may not":   {auditor, auditorToken, f.breach(), refusal.Forbidden, 1},
		"no If-Match":           {admin, adminToken, edit(f.ar, ""), refusal.IfMatchRequired, 0},
		"an old If-Match":       {admin, adminToken, edit(f.ar, "2020-01-01T00:00:00.000000Z"), refusal.Stale, 0},
		"another firm's record": {admin, adminToken, edit(other.ar, ""), refusal.NotFound, 0},
	} {
		size, refusals := len(f.Log()), f.entries(record.ActionRefused)
		c.req.StepUp = c.token
		_, err := server.Write(t.Context(), c.caller, c.req)
		if refusal.Of(err).Code != c.want || len(f.Log()) != size+c.logged || f.entries(record.ActionRefused) != refusals+c.logged {
			t.Errorf("%s: got %v and %d entries, want %s and %d", name, err, len(f.Log())-size, c.want, c.logged)
		}
	}
	f.expect(0)
}

func TestAWriteThatFailsAtItsLastStepLeavesNoTrace(t *testing.T) {
	f := newFirm(t, harness.Start(t), "example")
	f.server.Tamper(`ALTER TABLE risk_scores ADD CONSTRAINT fault CHECK (false) NOT VALID`)
	if _, err := f.write(f.breach()); err == nil {
		t.Fatal("the write succeeded, though its score could not be saved")
	}
	f.server.Tamper(`ALTER TABLE risk_scores DROP CONSTRAINT fault`)
	f.expect(0)
	f.mustWrite(f.breach())
	f.expect(1)
	f.Auditor.SignIn().Verified()
}

func TestRetriesUnderOneKeyWriteOnceEvenWhenTheyRace(t *testing.T) {
	f := newFirm(t, harness.Start(t), "example")
	caller, token := f.stepUp(f.Admin)
	req := f.breach()
	req.Authority = write.Authority{StepUp: token, IdempotencyKey: "once"}
	var retries sync.WaitGroup
	results := make([]write.Result, 6)
	for i := range results {
		retries.Go(func() {
			var err error
			if results[i], err = f.server.Write(t.Context(), caller, req); err != nil {
				t.Error(err)
			}
		})
	}
	retries.Wait()
	for _, result := range results {
		if result.Seq != results[0].Seq {
			t.Errorf("one retry was told of entry %d, and another of %d", result.Seq, results[0].Seq)
		}
	}
	req.Patch = []byte(`{}`)
	if _, err := f.server.Write(t.Context(), caller, req); refusal.Of(err).Code != refusal.KeyReused {
		t.Errorf("another request under the same key gave %v", err)
	}
	f.expect(1)
}

func TestNoScoreRestsOnARowEditedBehindTheLog(t *testing.T) {
	f := newFirm(t, harness.Start(t), "example")
	f.mustWrite(f.breach())
	f.server.Tamper(`UPDATE breaches SET record = jsonb_set(record::jsonb, '{severity}', '"minor"')`)
	if _, err := f.write(f.breach()); refusal.Of(err).Code != refusal.LogIntegrity || f.entries("breach.create") != 1 {
		t.Errorf("got %v, with %d breaches logged", err, f.entries("breach.create"))
	}
}

func TestTheScoreCacheKeepsRecentFirmsAndAnEvictedOneScoresTheSame(t *testing.T) {
	server := harness.Start(t)
	server.LimitScoreCaches(1)
	one, two := newFirm(t, server, "one"), newFirm(t, server, "two")
	for n := 1; n <= 3; n++ {
		for _, firms := range [][2]*firm{{one, two}, {two, one}} {
			firms[0].mustWrite(firms[0].breach())
			firms[0].expect(n)
			if !server.HasScoreCache(firms[0].ID) || server.HasScoreCache(firms[1].ID) {
				t.Fatalf("after %s wrote, its cache is not the only one", firms[0].Slug)
			}
		}
	}
	server.LimitScoreCaches(100)
	one.mustWrite(one.breach())
	if !server.HasScoreCache(one.ID) || !server.HasScoreCache(two.ID) {
		t.Error("a cache was evicted while there was room")
	}
}

func TestDailyWorkIsDoneOnceADayAndThenLoadsNoCache(t *testing.T) {
	server := harness.Start(t)
	server.LimitScoreCaches(1)
	idle := newFirm(t, server, "idle")
	idle.must(server.Daily(t.Context(), idle.ID))
	busy := newFirm(t, server, "busy")
	idle.must(server.Daily(t.Context(), idle.ID))
	if idle.entries(evidence.ActionHeartbeat) != 1 || !server.HasScoreCache(busy.ID) {
		t.Error("a second run in one day wrote a heartbeat, or evicted a busy firm's cache")
	}
	server.Advance(25 * time.Hour)
	idle.must(server.Daily(t.Context(), idle.ID))
	if n := idle.entries(evidence.ActionHeartbeat); n != 2 {
		t.Errorf("two days have %d heartbeats", n)
	}
}
