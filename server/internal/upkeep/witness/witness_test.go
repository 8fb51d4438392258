package witness_test

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/witness"
	"example.com/counterfoil/server/internal/upkeep/witness/witnesstest"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func TestMain(m *testing.M) { harness.Main(m) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A firm is known to its server's one witness.
type firm struct {
	*harness.Server
	*harness.Firm
	t     *testing.T
	peer  *witnesstest.Peer
	admin *harness.Client
}

func newFirm(t *testing.T) *firm {
	t.Parallel()
	f := &firm{t: t, peer: witnesstest.Start(t)}
	f.Server = harness.Start(t, func(c *app.Config) { c.Witnesses = []witness.Witness{f.peer.Witness} })
	f.Firm = f.NewFirm("example")
	f.peer.Control("add-log", "-origin", f.Key.Name())
	f.peer.AddKey(f.Key)
	f.admin = f.Admin.SignIn()
	return f
}

// write returns the seq of a new entry.
func (f *firm) write(name string) int64 {
	harness.Create[*record.AR](f.admin, `{"legalName":%q,"type":"AR"}`, name)
	for _, entry := range f.Log() {
		if strings.Contains(string(entry.Body), name) {
			return entry.Parsed.Seq
		}
	}
	return evidence.NoSeq
}

func (f *firm) cosign() witness.Outcome {
	f.t.Helper()
	outcomes, err := f.Witnesses().Cosign(f.t.Context(), f.ID)
	check(f.t, err)
	return outcomes[0]
}

func (f *firm) mustCosign() evidence.Witnessed {
	f.t.Helper()
	outcome := f.cosign()
	if size := int64(len(f.Log())); outcome.Err != nil || outcome.Size != size {
		f.t.Fatalf("cosigned %d of %d entries: %v", outcome.Size, size, outcome.Err)
	}
	return outcome.Witnessed
}

func (f *firm) verifyPack() (evidence.Result, error) {
	return f.admin.Export().Verify(f.t.Context(), f.Key, evidence.Options{Witnesses: []evidence.WitnessKey{f.peer.Key}}, nil)
}

func TestAWitnessFollowsTheLogThroughALostAnswerAndANewKey(t *testing.T) {
	f := newFirm(t)
	for _, name := range []string{"Example One Ltd", "Example Two Ltd", "Example Three Ltd"} {
		f.write(name)
		f.mustCosign()
	}
	f.Tamper(`DELETE FROM cosignatures`)
	f.mustCosign()
	f.Tamper(`DELETE FROM cosignatures`)
	f.write("Example Four Ltd")
	f.mustCosign()

	next := f.RotateKey()
	if outcome := f.cosign(); outcome.Err != nil || !outcome.LacksKey || outcome.Size != int64(len(f.Log())) {
		t.Errorf("before the witness has the new key: %+v", outcome)
	}
	f.peer.Control("del-key", "-origin", f.Key.Name(), "-key", f.Key.String())
	f.write("Example Five Ltd")
	if err := f.cosign().Err; err == nil || !strings.Contains(err.Error(), "present key") {
		t.Errorf("while it has neither key: %v", err)
	}
	f.peer.AddKey(next)
	want := f.mustCosign()
	result, err := f.verifyPack()
	check(t, err)
	if len(result.Witnessed) != 1 || !result.Witnessed[0].Equal(want) || result.Tree.Size <= want.Size {
		t.Errorf("a pack of %d entries is witnessed as %v, want %v", result.Tree.Size, result.Witnessed, want)
	}
}

func TestAWitnessRefusesAForkedLog(t *testing.T) {
	f := newFirm(t)
	seq := f.write("Example Advisers Ltd")
	f.mustCosign()
	f.Rewrite(seq, "Advisers", "Brokers", true)
	if _, err := f.verifyPack(); !isFork(err) {
		t.Errorf("a pack that carries the old cosignature: %v", err)
	}

	// With the cosignature hidden, only the witness remembers.
	f.Tamper(`DELETE FROM cosignatures`)
	if err := f.cosign().Err; !errors.Is(err, witness.ErrForked) {
		t.Errorf("the witness's answer: %v", err)
	}
	if result, err := f.verifyPack(); err != nil || result.Witnessed != nil {
		t.Errorf("the rewritten log is witnessed as %v: %v", result.Witnessed, err)
	}
}

func isFork(err error) bool {
	failure, failed := errors.AsType[*evidence.Failure](err)
	return failed && failure.Fault == evidence.Forked
}

func TestAWitnessThatHangsOrIsDownBlocksNothing(t *testing.T) {
	f := newFirm(t)
	before := f.mustCosign()
	f.peer.Stop()
	f.write("Example One Ltd")
	if outcome := f.cosign(); outcome.Err == nil || errors.Is(outcome.Err, witness.ErrForked) || !outcome.Equal(before) {
		t.Errorf("from a witness that is down: %v, %v", outcome.Witnessed, outcome.Err)
	}

	asked, release, answered := make(chan bool), make(chan bool), make(chan error)
	liar := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		close(asked)
		<-release
		_, _ = w.Write([]byte("— witness.example.com AAAAAAAA\n"))
	}))
	defer liar.Close()
	defer close(release)
	check(t, f.Witnesses().Witnesses[0].UnmarshalText([]byte(liar.URL+"="+f.peer.Key.String())))
	go func() { answered <- f.cosign().Err }()
	<-asked
	f.write("Example Two Ltd")
	cosigned, err := evidence.ParseCosigned(f.admin.Get("/api/sync/entries?from=0").Want(http.StatusOK).Header.Get(api.HeaderCosigned))
	if err != nil || len(cosigned) != 1 || cosigned[0].Size != before.Size {
		t.Errorf("a sync carries %v: %v", cosigned, err)
	}
	release <- true
	if <-answered == nil {
		t.Error("an answer that is no cosignature was accepted")
	}
}

func TestAServerAsksItsWitnessesOfItsOwnAccord(t *testing.T) {
	f := newFirm(t)
	server, err := app.Open(t.Context(), f.Config)
	check(t, err)
	defer server.Close()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	served := make(chan error)
	go func() { served <- server.Serve(ctx, listener, nil) }()
	for db := harness.Connect(t, f.SuperuserURL); ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
		if len(harness.Column[int64](t, db, `SELECT size FROM cosignatures`)) > 0 {
			break
		}
	}
	stop()
	check(t, <-served)
	if result, err := f.verifyPack(); err != nil || len(result.Witnessed) != 1 {
		t.Errorf("witnessed as %v: %v", result.Witnessed, err)
	}
}
