// Package logtest writes small signed logs for tests: honest ones, and the
// validly signed lies of a dishonest server.
//
// Deprecated: Not for other programs. It is public only so that Counterfoil's own tests can share it.
package logtest

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"
	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/shared/evidence"
)

// A Log is a log in memory, with its signing key.
type Log struct {
	// Key is the first key, which a verifier would be given.
	Key     evidence.Key
	Entries []evidence.Entry
	// Now is the time of the next event. Each event moves it on a second.
	Now time.Time

	t        testing.TB
	signer   note.Signer
	chain    evidence.Chain
	arCounts map[uuid.UUID]int64
}

// New returns a log that holds its tenant.created event, dated start.
func New(t testing.TB, start time.Time) *Log {
	tenant := uuid.New()
	tenant[0] |= 0x80 // So it always sorts after the ids of records, which begin with the time.
	l := &Log{t: t, Now: start, chain: evidence.Chain{Tenant: tenant}, arCounts: map[uuid.UUID]int64{}}
	l.Key = l.Rekey()
	l.Add(evidence.Event{Action: evidence.ActionTenantCreated, SubjectType: "tenant", SubjectID: tenant},
		"", fmt.Sprintf(`{"id":%q,"legalName":"Example Network Ltd"}`, tenant))
	return l
}

func must[T any](l *Log, value T, err error) T {
	if err != nil {
		l.t.Fatal(err)
	}
	return value
}

// Add appends an event and returns its seq. With neither data nor record, both
// JSON, it has no body. An event with no role is the system's; any other gets a
// client part. A StepUpSeq of 0 is null.
func (l *Log) Add(e evidence.Event, data, record string) int64 {
	var body, client []byte
	if data != "" || record != "" {
		text, err := evidence.NewBody(orNil(data), orNil(record))
		body = must(l, text, err)
	}
	if e.ActorRole == "" {
		e.ActorRole = evidence.RoleSystem
	} else {
		text, err := evidence.NewClient("192.0.2.1", "logtest")
		client = must(l, text, err)
	}
	return l.AddParts(e, body, client)
}

// AddParts is like [Log.Add], but takes the parts as they are, well formed or not.
func (l *Log) AddParts(e evidence.Event, body, client []byte) int64 {
	e.At, e.ARSeq = l.Now, evidence.NoSeq
	if e.StepUpSeq == 0 {
		e.StepUpSeq = evidence.NoSeq
	}
	if e.ARID != uuid.Nil {
		e.ARSeq = l.arCounts[e.ARID]
		l.arCounts[e.ARID]++
	}
	l.Now = l.Now.Add(time.Second)
	l.Entries = append(l.Entries, l.chain.Append(&e, body, client))
	return e.Seq
}

func orNil(s string) []byte {
	if s == "" {
		return nil
	}
	return []byte(s)
}

// Rekey changes the signing key without endorsing the new one, and returns it.
func (l *Log) Rekey() evidence.Key { return l.rekeyAs(evidence.Origin(l.chain.Tenant)) }

func (l *Log) rekeyAs(origin string) evidence.Key {
	private, public, err := note.GenerateKey(rand.Reader, origin)
	signer, err := note.NewSigner(must(l, private, err))
	l.signer = must(l, signer, err)
	key, err := evidence.ParseKey(public)
	return must(l, key, err)
}

// Rotate appends an endorsed change of key, and returns the new key.
func (l *Log) Rotate() evidence.Key {
	old := l.signer
	next := l.Rekey()
	endorsement, err := evidence.Endorse(old, next, l.chain.Tree.Size, l.chain.Last)
	l.Add(evidence.Event{Action: evidence.ActionRotateKey, SubjectType: evidence.SubjectLog, SubjectID: l.chain.Tenant},
		fmt.Sprintf(`{"endorsement":%q}`, must(l, endorsement, err)), "")
	return next
}

// Revoke changes the key, and publishes a revocation of the old one from an entry on. old is the key in force.
func (l *Log) Revoke(old evidence.Key, from int64) evidence.Revocation {
	revoked := l.signer
	r := evidence.Revocation{Key: old, From: from, Successor: l.Rotate()}
	r, err := r.Sign(revoked, l.signer)
	l.Add(evidence.Event{Action: evidence.ActionRevokeKey, SubjectType: evidence.SubjectLog, SubjectID: l.chain.Tenant},
		fmt.Sprintf(`{"revocation":%q}`, must(l, r, err).Note), "")
	return r
}

// Abandon appends a loss that gives up the checkpoint and moves to a key named
// origin, and returns its seq.
func (l *Log) Abandon(c evidence.Checkpoint, origin string) int64 {
	old := l.signer
	endorsement, err := evidence.Endorse(old, l.rekeyAs(origin), l.chain.Tree.Size, l.chain.Last)
	return l.Add(evidence.Event{Action: evidence.ActionLoss, SubjectType: evidence.SubjectLog, SubjectID: l.chain.Tenant},
		fmt.Sprintf(`{"checkpoint":%q,"endorsement":%q,"reason":"Disk failure"}`, c.Note, must(l, endorsement, err)), "")
}

// Fork returns a copy of the log, under the same key, that can go its own way.
func (l *Log) Fork() *Log {
	fork := *l
	fork.Entries, fork.arCounts, fork.chain.Tree = slices.Clone(l.Entries), maps.Clone(l.arCounts), l.chain.Tree.Clone()
	return &fork
}

// Checkpoint signs the entries as they now stand, even if a test has edited them.
func (l *Log) Checkpoint() evidence.Checkpoint {
	var tree evidence.Tree
	for _, entry := range l.Entries {
		tree.Append(evidence.Sum(entry.Event))
	}
	checkpoint, err := evidence.SignCheckpoint(l.signer, tree)
	return must(l, checkpoint, err)
}

// Stream returns the entry stream from the given seq on.
func (l *Log) Stream(from int64) []byte {
	var stream []byte
	for _, entry := range l.Entries[min(from, int64(len(l.Entries))):] {
		stream = entry.AppendLines(stream)
	}
	return stream
}

// Verify returns the verdict on the log as it stands.
func (l *Log) Verify(key evidence.Key, goal evidence.Checkpoint, options evidence.Options) (evidence.Result, error) {
	v, err := evidence.NewVerifier(evidence.Trust(key), goal, options)
	if err == nil {
		err = v.Feed(evidence.ReadStream(bytes.NewReader(l.Stream(0))), nil)
	}
	if err != nil {
		return evidence.Result{}, err
	}
	return v.Finish()
}

// Pack writes the log as an unpacked pack in a temporary folder, with the given
// attachments, and returns the folder.
func (l *Log) Pack(attachments ...string) string {
	dir := l.t.TempDir()
	files := map[string][]byte{"entries.jsonl": l.Stream(0), "checkpoint": l.Checkpoint().Note,
		"key": []byte(l.Key.String() + "\n")}
	for _, content := range attachments {
		files["attachments/"+evidence.Sum([]byte(content)).String()] = []byte(content)
	}
	must(l, dir, os.Mkdir(filepath.Join(dir, "attachments"), 0o700))
	for name, content := range files {
		must(l, name, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	return dir
}

// Outside returns the path of a file in the outside test data, and skips the test
// if COUNTERFOIL_TESTDATA does not name that folder.
func Outside(t testing.TB, name string) string {
	dir := os.Getenv("COUNTERFOIL_TESTDATA")
	if dir == "" {
		t.Skip("COUNTERFOIL_TESTDATA is not set")
	}
	return filepath.Join(dir, name)
}
