package replica

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/internal/index"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/vault"
)

const passphrase = "correct horse"

var (
	officer = uuid.New()
	errCut  = errors.New("connection cut")
)

// A server serves a log as a test has left it, honest or not.
type server struct {
	*logtest.Log
	files map[evidence.Hash]string
	// mangle, if set, changes the next stream.
	mangle func(stream []byte) io.Reader
	asked  []int64
}

func newServer(t *testing.T, breaches int) *server {
	s := &server{Log: logtest.New(t, time.Now().Add(-time.Minute)), files: map[evidence.Hash]string{}}
	for range breaches {
		s.breach(uuid.New(), `"title":"Late fee disclosure"`)
	}
	return s
}

func (s *server) breach(id uuid.UUID, members string) int64 {
	event := evidence.Event{
		Action: "breach.update", ActorRole: "principal-admin", ActorUserID: officer,
		SubjectType: "breach", SubjectID: id,
	}
	return s.Add(event, "", fmt.Sprintf(`{"id":%q,%s}`, id, members))
}

func (s *server) attach(content string) (evidence.Attachment, int64) {
	file := evidence.Attachment{Name: "notes.txt", SHA256: evidence.Sum([]byte(content)), Size: int64(len(content))}
	s.files[file.SHA256] = content
	return file, s.breach(uuid.New(), fmt.Sprintf(`"attachments":[{"name":"notes.txt","sha256":%q,"size":%d}]`, file.SHA256, file.Size))
}

func (s *server) Entries(_ context.Context, from int64, read func(evidence.Checkpoint, evidence.Entries) error) error {
	s.asked = append(s.asked, from)
	stream := io.Reader(bytes.NewReader(s.Stream(from)))
	if s.mangle != nil {
		stream, s.mangle = s.mangle(s.Stream(from)), nil
	}
	return read(s.Checkpoint(), evidence.ReadStream(stream))
}

func (s *server) Attachment(_ context.Context, file evidence.Attachment) (io.ReadCloser, error) {
	content, ok := s.files[file.SHA256]
	if !ok {
		return nil, fs.ErrNotExist
	}
	return io.NopCloser(strings.NewReader(content)), nil
}

func cutAt(n int) func([]byte) io.Reader {
	return func(stream []byte) io.Reader {
		return io.MultiReader(bytes.NewReader(stream[:n]), iotest.ErrReader(errCut))
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func synced(t *testing.T, s *server, settings Settings) *Replica {
	t.Parallel()
	r, err := CreateIn(filepath.Join(t.TempDir(), "a répliqué #1?"), passphrase, s.Key, settings)
	check(t, err)
	t.Cleanup(func() { r.Close() })
	check(t, r.Sync(t.Context(), s, nil))
	return r
}

func reopen(t *testing.T, r *Replica) *Replica {
	again, err := Open(r.vault)
	check(t, err)
	t.Cleanup(func() { again.Close() })
	return again
}

// wantStatus syncs, and requires the status, and that the replica is whole and of the given size.
func wantStatus(t *testing.T, r *Replica, s *server, status Status, size int64) {
	t.Helper()
	err := r.Sync(t.Context(), s, nil)
	failed, _ := errors.AsType[*StatusError](err)
	if status == Verified && err != nil || status != Verified && (failed == nil || failed.Status != status) {
		t.Fatalf("sync: %v; want %s", err, status)
	}
	r = reopen(t, r)
	check(t, r.Check(t.Context(), nil))
	if state := r.State(); state.Status != status || state.Size() != size {
		t.Fatalf("%s with %d entries; want %s with %d", state.Status, state.Size(), status, size)
	}
}

func TestSyncAsksOnlyForWhatIsNewAndFollowsANewKey(t *testing.T) {
	s := newServer(t, 3)
	r := synced(t, s, Settings{})
	s.Rotate()
	s.breach(uuid.New(), `"title":"Another"`)
	wantStatus(t, r, s, Verified, 6)
	wantStatus(t, r, s, Verified, 6)
	if fmt.Sprint(s.asked) != "[0 4 6]" {
		t.Errorf("asked from %v", s.asked)
	}
}

func TestACutSyncShowsNothingNewAndResumes(t *testing.T) {
	s := newServer(t, 1)
	r := synced(t, s, Settings{})
	for range 4 {
		s.breach(uuid.New(), `"title":"Staged"`)
	}
	s.mangle = cutAt(len(s.Stream(2)) - 10)
	if err := r.Sync(t.Context(), s, nil); !errors.Is(err, errCut) {
		t.Fatal(err)
	}
	r = reopen(t, r)
	count, _ := r.Log().Count(Filter{})
	if hits, _ := r.Log().Search("staged", 10); count != 2 || len(hits) != 0 || r.State().Status != Verified {
		t.Fatalf("%d entries and %d hits are visible, status %s", count, len(hits), r.State().Status)
	}
	wantStatus(t, r, s, Verified, 6)
	if last := s.asked[len(s.asked)-1]; last != 5 {
		t.Errorf("resumed from %d", last)
	}
}

func TestStagedEntriesOfAnAbandonedHistoryAreNoDivergence(t *testing.T) {
	s := newServer(t, 1)
	r := synced(t, s, Settings{})
	restored := &server{Log: s.Fork()}
	for range 3 {
		s.breach(uuid.New(), `"title":"Lost"`)
		restored.breach(uuid.New(), `"title":"Kept"`)
	}
	s.mangle = cutAt(len(s.Stream(2)) - 10)
	if err := r.Sync(t.Context(), s, nil); !errors.Is(err, errCut) {
		t.Fatal(err)
	}
	wantStatus(t, r, restored, Verified, 5)
}

func TestAStreamGarbledAnywhereIsFetchedAgain(t *testing.T) {
	s := newServer(t, 1)
	r := synced(t, s, Settings{})
	for at := 0; at < 800; at += 37 {
		seq := s.breach(uuid.New(), `"title":"Garbled"`)
		s.mangle = func(stream []byte) io.Reader {
			stream[at] ^= 1
			return bytes.NewReader(stream)
		}
		if err := r.Sync(t.Context(), s, nil); err != nil || r.State().Size() != seq+1 {
			t.Fatalf("byte %d: %v", at, err)
		}
	}
	check(t, r.Check(t.Context(), nil))
}

func TestARewriteOfAnyLengthDivergesForGood(t *testing.T) {
	for name, length := range map[string]int{"shorter": 1, "as long": 2, "longer": 3} {
		t.Run(name, func(t *testing.T) {
			s := newServer(t, 1)
			rewritten := &server{Log: s.Fork()}
			s.breach(uuid.New(), `"severity":"material"`)
			s.breach(uuid.New(), `"severity":"material"`)
			for range length {
				rewritten.breach(uuid.New(), `"severity":"minor"`)
			}
			r := synced(t, s, Settings{})
			wantStatus(t, r, rewritten, Diverged, 4)
			for name, want := range map[string]evidence.Checkpoint{OursFile: s.Checkpoint(), TheirsFile: rewritten.Checkpoint()} {
				if saved, _ := os.ReadFile(filepath.Join(r.vault.Dir(), name)); !bytes.Equal(saved, want.Note) {
					t.Errorf("%s holds %q", name, saved)
				}
			}
			wantStatus(t, r, s, Diverged, 4)
		})
	}
}

func TestAnUnendorsedKeyDiverges(t *testing.T) {
	s := newServer(t, 1)
	r := synced(t, s, Settings{})
	s.Rekey()
	s.breach(uuid.New(), `"title":"Under another key"`)
	wantStatus(t, r, s, Diverged, 2)
}

func TestAServerThatIsBehindCostsNothingAndCanCatchUp(t *testing.T) {
	s := newServer(t, 1)
	backup := &server{Log: s.Fork()}
	s.breach(uuid.New(), `"title":"After the backup"`)
	r := synced(t, s, Settings{})
	wantStatus(t, r, backup, Behind, 3)
	wantStatus(t, r, s, Verified, 3)
}

func TestEveryIncidentIsKeptForGoodAndOnlyOnce(t *testing.T) {
	s := newServer(t, 1)
	backup := &server{Log: s.Fork()}
	s.breach(uuid.New(), `"title":"After the backup"`)
	r := synced(t, s, Settings{})
	wantStatus(t, r, backup, Behind, 3)
	wantStatus(t, r, s, Verified, 3)
	wantStatus(t, r, backup, Behind, 3)
	entry := &s.Log.Entries[s.breach(uuid.New(), `"title":"Kept back"`)]
	body := entry.Body
	entry.Body = nil
	wantStatus(t, r, s, Withheld, 3)
	entry.Body = body
	wantStatus(t, r, s, Verified, 4)

	state := reopen(t, r).State()
	if got := state.Incidents; len(got) != 2 || got[0].Status != Behind || !got[0].Last.After(got[0].First) || got[1].Status != Withheld {
		t.Errorf("the incidents are %+v", got)
	}
	if got := state.Held; len(got) != 2 || got[0].Size != 3 || got[1].Size != 4 {
		t.Errorf("the replica has held %+v", got)
	}
}

func TestAStateFromTheFirstReleaseKeepsItsStatusAsAnIncident(t *testing.T) {
	s := newServer(t, 1)
	r := synced(t, s, Settings{})
	check(t, r.write(t.Context(), func(w *writer) error {
		old := w.saved
		old.Status, old.Detail, old.Held = Withheld, "Entry 2 is withheld.", nil
		return w.commit(old, nil)
	}))
	wantStatus(t, r, s, Verified, 2)
	state := reopen(t, r).State()
	if len(state.Incidents) != 1 || state.Incidents[0].Detail != "Entry 2 is withheld." || len(state.Held) != 1 {
		t.Errorf("got %+v, held since %+v", state.Incidents, state.Held)
	}
}

func TestWithheldPartsAndFilesAreNamedAndCanBeSuppliedLater(t *testing.T) {
	s := newServer(t, 1)
	r := synced(t, s, Settings{})
	file, seq := s.attach(strings.Repeat("x", chunkSize+1))
	s.attach("")
	entry, content := &s.Log.Entries[seq], s.files[file.SHA256]
	body := entry.Body
	for _, hide := range []func(){
		func() { entry.Body = nil },
		func() { entry.Body = body; delete(s.files, file.SHA256) },
		func() { s.files[file.SHA256] = content[1:] + "y" },
	} {
		hide()
		wantStatus(t, r, s, Withheld, 2)
		if !strings.Contains(r.State().Detail, "Entry 2") {
			t.Errorf("the detail is %q", r.State().Detail)
		}
	}
	s.files[file.SHA256] = content
	wantStatus(t, r, s, Verified, 4)
	if got, err := r.Log().Attachment(file); string(got) != content {
		t.Errorf("read back %d bytes: %v", len(got), err)
	}
}

func TestErasureIsAppliedAtOnceOrOnHoldWhenAgreed(t *testing.T) {
	for _, hold := range []bool{false, true} {
		t.Run(fmt.Sprint("hold=", hold), func(t *testing.T) {
			s := newServer(t, 1)
			profile := evidence.Event{Action: "profile.create", SubjectType: evidence.SubjectProfile, SubjectID: officer}
			s.Add(profile, "", fmt.Sprintf(`{"id":%q,"email":"leaver@example.com"}`, officer))
			// These put the profile in a stored segment.
			for range index.MaxEntries {
				s.Add(evidence.Event{Action: evidence.ActionHeartbeat, SubjectType: evidence.SubjectLog, SubjectID: s.Key.Tenant()}, "", "")
			}
			r := synced(t, s, Settings{Hold: hold})
			profile.Action = evidence.ActionErase
			cover := s.Add(profile, "", "")
			wantStatus(t, r, s, Verified, cover+1)

			if pending, err := r.Erasures(); hold {
				if hits, _ := r.Log().Search("leaver", 5); err != nil || len(pending) != 1 || pending[0].Parts != 2 || len(hits) != 1 {
					t.Fatalf("pending %v, hits %d, %v", pending, len(hits), err)
				}
				check(t, r.ApplyErasures(t.Context(), cover))
			}
			wantStatus(t, r, s, Verified, cover+1)
			breach, _ := r.Log().Entry(1)
			if breach.Client != nil || breach.Body == nil || len(r.State().Erasures) != 0 {
				t.Errorf("entry 1 is %s, and %v are pending", breach.AppendLines(nil), r.State().Erasures)
			}
			if hits, err := r.Log().Search("leaver", 5); len(hits) != 0 || err != nil {
				t.Errorf("a search gives %d hits, %v", len(hits), err)
			}
			var traces int
			check(t, r.reader.QueryRow(`SELECT count(*) FROM sqlite_dbpage WHERE instr(data, CAST('leaver' AS BLOB))`).Scan(&traces))
			if traces > 0 {
				t.Errorf("%d pages of the decrypted file still hold the email", traces)
			}
		})
	}
}

func TestAnUnlawfulSweepDeletesNothing(t *testing.T) {
	s, id := newServer(t, 0), uuid.New()
	s.breach(id, `"title":"Inconvenient"`)
	r := synced(t, s, Settings{})
	s.Add(evidence.Event{Action: evidence.ActionSweep, SubjectType: "breach", SubjectID: id}, "", "")
	wantStatus(t, r, s, Verified, 3)
	catalogue, err := r.Log().Catalogue()
	check(t, err)
	if entry, err := r.Log().Entry(catalogue.Seq(record.Breaches, id)); err != nil || !bytes.Contains(entry.Body, []byte("Inconvenient")) {
		t.Errorf("the breach is gone: %v", err)
	}
}

func TestALossStopsSyncingUntilAccepted(t *testing.T) {
	s := newServer(t, 1)
	r := synced(t, s, Settings{})
	s.Add(evidence.Event{Action: evidence.ActionLoss, SubjectType: evidence.SubjectLog, SubjectID: s.Key.Tenant()}, `{"reason":"Fire"}`, "")
	wantStatus(t, r, s, Withheld, 2)
	loss := *r.State().Loss
	check(t, r.Configure(t.Context(), func(s *Settings) { s.AcceptLoss = []int64{loss} }))
	wantStatus(t, r, s, Verified, 3)
	if warnings := r.State().Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "Fire") {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestStaleLogsAndBackdatedEntriesDrawWarnings(t *testing.T) {
	s := newServer(t, 1)
	r := synced(t, s, Settings{Account: Account{Firm: "example"}})
	r.Now = func() time.Time { return time.Now().AddDate(0, 0, 3) }
	check(t, r.Sync(t.Context(), s, nil))
	s.breach(uuid.New(), `"title":"Dated three days ago"`)
	check(t, r.Sync(t.Context(), s, nil))
	warnings := strings.Join(r.State().Warnings(), " ")
	if !strings.Contains(warnings, "stale") || !strings.Contains(warnings, "backdated") {
		t.Errorf("warnings: %q", warnings)
	}
	var last int64
	for range maxNotes + 1 {
		last = s.breach(uuid.New(), `"title":"Dated three days ago"`)
		check(t, r.Sync(t.Context(), s, nil))
	}
	notes := r.State().Notes
	if len(notes) != maxNotes || !strings.HasPrefix(notes[0], "Entry 2 ") ||
		!strings.HasPrefix(notes[maxNotes-1], fmt.Sprint("Entry ", last, " ")) {
		t.Errorf("after many more, the notes are %q", notes)
	}
}

func TestAnyChangeToTheStoredCopyIsDamage(t *testing.T) {
	for name, statement := range map[string]string{
		"body":          `UPDATE entries SET body = CAST(replace(body, 'Late', 'Fair') AS BLOB) WHERE seq = 1`,
		"missing body":  `UPDATE entries SET body = NULL WHERE seq = 1`,
		"missing entry": `DELETE FROM entries WHERE seq = 1`,
		"event's hash":  `UPDATE entries SET hash = zeroblob(32) WHERE seq = 1`,
		"directory":     `UPDATE segments SET directory = CAST(replace(directory, 'Late', 'Fair') AS BLOB)`,
		"segment's end": `UPDATE segments SET below = below - 1`,
		"search words":  `UPDATE words SET words = CAST(replace(words, 'late', 'fair') AS BLOB)`,
		"missing words": `DELETE FROM words`,
		"listing":       `DELETE FROM listings`,
		"attachment":    `UPDATE chunks SET data = CAST('minutez' AS BLOB)`,
		"trails":        `UPDATE state SET trails = zeroblob(17)`,
		"state":         `UPDATE state SET state = x'00'`,
	} {
		t.Run(name, func(t *testing.T) {
			s := newServer(t, index.MaxEntries)
			s.attach("minutes")
			r := synced(t, s, Settings{})
			db := r.file.Writer()
			_, err := db.Exec(statement)
			check(t, errors.Join(err, db.Close()))

			r = reopen(t, r)
			if err := r.Check(t.Context(), nil); !errors.Is(err, ErrDamaged) || r.State().Status != Damaged {
				t.Fatalf("check: %v", err)
			}
			if _, err := r.Log().Count(Filter{}); !errors.Is(err, ErrDamaged) || !errors.Is(r.Sync(t.Context(), s, nil), ErrDamaged) {
				t.Errorf("a damaged replica was read or synced: %v", err)
			}
		})
	}
}

func TestTheFileIsEncryptedAndReadersCannotWrite(t *testing.T) {
	r := synced(t, newServer(t, 50), Settings{})
	path := filepath.Join(r.vault.Dir(), "replica.db")
	stored, err := os.ReadFile(path)
	if err != nil || bytes.Contains(stored, []byte("Late fee")) || bytes.Contains(stored, []byte("SQLite")) {
		t.Errorf("the file is not encrypted: %v", err)
	}
	if err := r.reader.QueryRow(`DELETE FROM entries RETURNING seq`).Scan(new(int)); err == nil {
		t.Error("a reader wrote")
	}
	if _, err := vault.Open(r.vault.Dir(), "wrong horse"); !errors.Is(err, vault.ErrPassphrase) {
		t.Errorf("a wrong passphrase gave %v", err)
	}
	clear(stored[:100])
	check(t, os.WriteFile(path, stored, 0o600))
	if status := reopen(t, r).State().Status; status != Damaged {
		t.Errorf("a spoilt file opened as %s", status)
	}
}

func TestSearchFindsPastVersionsAndTakesNothingAsSyntax(t *testing.T) {
	s, id := newServer(t, 0), uuid.New()
	old := s.breach(id, `"title":"O'Brien-Żak: mis-selling \"AND\" fees"`)
	s.breach(id, `"title":"Renamed"`)
	log := synced(t, s, Settings{}).Log()
	for typed, want := range map[string]int{
		`o'brien-zak:`: 1, `mis-sell "AND`: 1, `fees OR nothing`: 0, `title`: 0, `* ( NEAR(`: 0, "\x00^-": 0,
	} {
		if hits, err := log.Search(typed, 5); err != nil || len(hits) != want || want == 1 && hits[0].Parsed.Seq != old {
			t.Errorf("%q: %d hits, %v", typed, len(hits), err)
		}
	}
}

func TestAReplicaExportsAPackAndProofsThatVerify(t *testing.T) {
	s := newServer(t, 2*pageSize)
	s.attach("minutes")
	r := synced(t, s, Settings{})
	var zipped bytes.Buffer
	check(t, r.WritePack(t.Context(), &zipped))
	path := filepath.Join(t.TempDir(), "pack.zip")
	check(t, os.WriteFile(path, zipped.Bytes(), 0o600))
	p, err := pack.Open(path, pack.Unlock{})
	check(t, err)
	defer p.Close()
	_, err = p.Verify(t.Context(), s.Key, evidence.Options{}, nil)
	check(t, errors.Join(err, r.Sync(t.Context(), FromPack(p), nil)))

	proof, err := r.Prove(t.Context(), 7)
	check(t, err)
	if checked, err := proof.Verify(s.Key); err != nil || checked.Parsed.Seq != 7 || checked.Client != nil {
		t.Errorf("got %+v, %v", checked.Parsed, err)
	}
}
