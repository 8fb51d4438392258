package evidence_test

import (
	"bytes"
	"crypto/x509"
	"encoding/pem"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

var stampsBegin = time.Date(2024, time.March, 4, 9, 0, 0, 0, time.UTC)

func addBeats(l *logtest.Log, n int) {
	for range n {
		l.Add(evidence.Event{Action: evidence.ActionHeartbeat, SubjectType: evidence.SubjectLog, SubjectID: l.Key.Tenant()}, "", "")
	}
}

func stampsOf(t *testing.T, l *logtest.Log, roots []evidence.TSARoot) evidence.Stamps {
	t.Helper()
	check := evidence.NewStampCheck(roots, evidence.Stamps{})
	if _, err := l.Verify(l.Key, l.Checkpoint(), evidence.Options{Stamps: check}); err != nil {
		t.Fatal(err)
	}
	return check.Finish()
}

func TestBackdatingIsTheLongestWaitForATrustedStamp(t *testing.T) {
	l, tsa, stranger := logtest.New(t, stampsBegin), logtest.NewAuthority(t, "TSA"), logtest.NewAuthority(t, "TSA")
	l.Now = stampsBegin.Add(time.Hour)
	first := tsa.Stamp(l, l.Now)
	addBeats(l, 3) // These are written while the authority is being asked.
	l.AddStamp(first)
	// The firm's own authority, under the same name, stamps at once. The real one sees these only a month later.
	l.AddStamp(stranger.Stamp(l, l.Now))
	l.AddStamp(tsa.Stamp(l, stampsBegin.Add(721*time.Hour)))

	got := stampsOf(t, l, tsa.Roots)
	if got.Trusted != 2 || got.Untrusted != 1 || got.False != 0 || got.First.Size != 1 || got.Last.Size != 6 ||
		got.Initial != (evidence.Delay{Seq: 0, Seconds: 3600}) || got.Longest() != (evidence.Delay{Seq: 1, Seconds: 720 * 3600}) {
		t.Errorf("got %+v", got)
	}
	if got := stampsOf(t, l, nil); got.Untrusted != 3 || got.Last.Size != 0 {
		t.Errorf("with no roots: %+v", got)
	}
}

func TestAStampFarBehindItsEntryNeverUnderstatesTheNextDelay(t *testing.T) {
	l, tsa := logtest.New(t, stampsBegin), logtest.NewAuthority(t, "TSA")
	old := tsa.Stamp(l, l.Now)
	addBeats(l, 200)
	l.Now = stampsBegin.Add(100 * time.Hour)
	addBeats(l, 200)
	l.AddStamp(old)
	l.AddStamp(tsa.Stamp(l, l.Now))
	if got := stampsOf(t, l, tsa.Roots); got.Trusted != 2 || got.Later.Seconds < 100*3600 {
		t.Errorf("got %+v", got.Later)
	}
}

func TestAFalseStampIsNamedAndAnchorsNothing(t *testing.T) {
	tsa, webServer := logtest.NewAuthority(t, "TSA"), logtest.NewAuthority(t, "Web", x509.ExtKeyUsageServerAuth)
	other := tsa.Stamp(logtest.New(t, stampsBegin), stampsBegin)
	for name, c := range map[string]struct {
		forge func(*logtest.Log, *evidence.Stamp)
		says  string
	}{
		"another log's stamp": {func(_ *logtest.Log, s *evidence.Stamp) { *s = other }, "another log"},
		"another log's token": {func(_ *logtest.Log, s *evidence.Stamp) { s.Token = other.Token }, "something else"},
		"the history that was replaced": {func(l *logtest.Log, s *evidence.Stamp) {
			replaced := l.Fork()
			addBeats(replaced, 1)
			l.Now = l.Now.Add(time.Minute)
			addBeats(l, 2)
			*s = tsa.Stamp(replaced, stampsBegin)
		}, "another history"},
		"an earlier time": {func(_ *logtest.Log, s *evidence.Stamp) {
			s.Token = bytes.Replace(s.Token, []byte("20240304090000Z"), []byte("20140304090000Z"), 1)
		}, "signature is false"},
		"a certificate for something else": {func(l *logtest.Log, s *evidence.Stamp) { *s = webServer.Stamp(l, stampsBegin) }, "not for timestamps"},
		"a bare hash": {func(_ *logtest.Log, s *evidence.Stamp) {
			digest := s.Checkpoint.Digest()
			s.Token = digest[:]
		}, "cannot be read"},
	} {
		l := logtest.New(t, stampsBegin)
		stamp := tsa.Stamp(l, stampsBegin)
		c.forge(l, &stamp)
		seq := l.AddStamp(stamp)
		got := stampsOf(t, l, slices.Concat(tsa.Roots, webServer.Roots))
		if got.Trusted != 0 || got.False != 1 || got.Faults[0].Seq != seq || !strings.Contains(got.Faults[0].Message, c.says) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestNoDamageToATokenChangesWhatItIsTrustedToSay(t *testing.T) {
	tsa, digest := logtest.NewAuthority(t, "TSA"), evidence.Sum([]byte("checkpoint"))
	der, trust := tsa.Token(digest, stampsBegin), evidence.NewTSATrust(tsa.Roots)
	for i := range der {
		changed := slices.Clone(der)
		changed[i] ^= 0x81
		token, err := evidence.OpenToken(changed, digest)
		if err == nil && trust.Trusts(token) && (!token.At.Equal(stampsBegin) || token.Authority != "TSA") {
			t.Errorf("with byte %d changed, it is trusted to say %v", i, token)
		}
		if _, err := evidence.OpenToken(der[:i], digest); err == nil {
			t.Errorf("its first %d bytes open", i)
		}
	}
}

func TestATokenOutlivesItsCertificateButMustBeFromItsLifetime(t *testing.T) {
	digest, year := evidence.Sum(nil), func(y int) time.Time { return time.Date(y, time.June, 1, 0, 0, 0, 0, time.UTC) }
	var roots []evidence.TSARoot
	var during, after []byte
	// A bubble's clock starts in 2000, so these certificates end with that year.
	synctest.Test(t, func(t *testing.T) {
		tsa := logtest.NewAuthority(t, "TSA")
		roots, during, after = tsa.Roots, tsa.Token(digest, year(2000)), tsa.Token(digest, year(2001))
	})
	trust := evidence.NewTSATrust(roots)
	for i, der := range [][]byte{during, after} {
		token, err := evidence.OpenToken(der, digest)
		if err != nil || trust.Trusts(token) != (i == 0) {
			t.Errorf("the token of %v: trusted %v, %v", token.At, trust.Trusts(token), err)
		}
	}
}

func TestACheckOfStampsGoesOnFromAnyEntryToTheSameResult(t *testing.T) {
	l, tsa := logtest.New(t, stampsBegin), logtest.NewAuthority(t, "TSA")
	state, saved := evidence.Trust(l.Key), []byte("{}")
	var stamps evidence.Stamps
	resume := func() {
		stamps = evidence.Stamps{}
		unread := json.Unmarshal(saved, &stamps)
		check := evidence.NewStampCheck(tsa.Roots, stamps)
		v, err := evidence.NewVerifier(state, l.Checkpoint(), evidence.Options{Stamps: check})
		if unread != nil || err != nil || v.Feed(evidence.ReadStream(bytes.NewReader(l.Stream(state.Tree.Size))), nil) != nil {
			t.Fatal(unread, err)
		}
		result, _ := v.Finish()
		state, stamps = result.State, check.Finish()
		saved, _ = json.Marshal(stamps)
	}
	for hours := range time.Duration(5) {
		l.Now = l.Now.Add(hours * time.Hour)
		stamp := tsa.Stamp(l, l.Now)
		addBeats(l, 2)
		resume()
		l.AddStamp(stamp)
		resume()
	}
	if whole := stampsOf(t, l, tsa.Roots); whole.Trusted != 5 || !whole.Equal(stamps) {
		t.Errorf("in one pass %+v, and in steps %+v", whole, stamps)
	}
}

func TestAFileOfRootsIsReadWholeOrRefused(t *testing.T) {
	one, two := logtest.NewAuthority(t, "One").RootPEM, logtest.NewAuthority(t, "Two").RootPEM
	block, _ := pem.Decode(one)
	for name, c := range map[string]struct {
		file  []byte
		roots int
	}{
		"DER":           {block.Bytes, 1},
		"notes and CRs": {bytes.ReplaceAll(slices.Concat([]byte("subject=One\n"), one, two), []byte("\n"), []byte("\r\n")), 2},
		"empty":         {nil, 0},
		"cut short":     {slices.Concat(one, two[:200]), 0},
		"a key":         {slices.Concat(one, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: []byte("x")})), 0},
		"too many":      {bytes.Repeat(one, evidence.MaxTSARoots+1), 0},
	} {
		if roots, err := evidence.ParseTSARoots(c.file); len(roots) != c.roots || (err == nil) != (c.roots > 0) {
			t.Errorf("%s: %d roots, %v", name, len(roots), err)
		}
	}
}
