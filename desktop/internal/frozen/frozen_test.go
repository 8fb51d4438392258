package frozen

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"testing"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/server/servertest"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/frozentest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
)

const (
	passphrase = "example passphrase"
	// letter is the content of the one attachment.
	letter = "An invented letter to a customer.\n"
)

func TestMain(m *testing.M) { servertest.Main(m) }

// A holding is all that a replica gives its owner.
type holding struct {
	Settings   replica.Settings    `json:"settings"`
	Key        evidence.Key        `json:"key"`
	Checkpoint evidence.Checkpoint `json:"checkpoint"`
	Status     replica.Status      `json:"status"`
	// Entries is the hash of the entry stream, Erased the entries with no body left, and Waiting the erasures held back.
	Entries evidence.Hash `json:"entries"`
	Erased  []int64       `json:"erased"`
	Waiting []int64       `json:"waiting"`
	// Records are by kind, and Found are the entries that each search gives.
	Records map[string][]jsontext.Value `json:"records"`
	Found   map[string][]int64          `json:"found"`
}

func readReplica(t *testing.T, w *review.Review) holding {
	state, log, stream := w.Replica.State(), w.Replica.Log(), sha256.New()
	h := holding{
		Settings: state.Settings, Key: state.Key, Checkpoint: state.Checkpoint, Status: state.Status, Waiting: state.Erasures,
		Records: map[string][]jsontext.Value{}, Found: map[string][]int64{},
	}
	for entry, err := range log.Entries(replica.Filter{}) {
		check(t, err)
		stream.Write(entry.AppendLines(nil))
		if entry.Body == nil && entry.Parsed.AboutRecord() {
			h.Erased = append(h.Erased, entry.Parsed.Seq)
		}
	}
	h.Entries = evidence.Hash(stream.Sum(nil))
	v, err := w.View("")
	check(t, err)
	for _, kind := range record.Kinds() {
		records, err := v.List(kind, uuid.Nil)
		check(t, err)
		for _, r := range records {
			h.Records[kind.Name] = append(h.Records[kind.Name], record.Encode(r))
		}
	}
	// These reach both the stored segment and the entries after it.
	for _, words := range []string{"CAFE fin", "fee", "commission disclosed"} {
		hits, err := log.Search(words, 10) //nolint:staticcheck // What 0.1.0 offered must still work.
		check(t, err)
		for _, hit := range hits {
			h.Found[words] = append(h.Found[words], hit.Parsed.Seq)
		}
	}
	return h
}

// A file is all that working papers hold.
type file struct {
	Engagement papers.Engagement `json:"engagement"`
	Marks      []papers.Mark     `json:"marks"`
	Findings   []papers.Finding  `json:"findings"`
	Samples    []papers.Saved    `json:"samples"`
	Exports    []papers.Export   `json:"exports"`
}

func readPapers(t *testing.T, p *papers.Papers) (f file) {
	var errs [5]error
	f.Engagement, errs[0] = p.Engagement()
	f.Marks, errs[1] = p.Marks(uuid.Nil)
	f.Findings, errs[2] = p.Findings()
	f.Samples, errs[3] = p.Samples()
	f.Exports, errs[4] = p.Exports()
	check(t, errors.Join(errs[:]...))
	return f
}

func TestEachReleasesReplicaPapersAndBackupOpenWhole(t *testing.T) {
	frozentest.Each(t, func(t *testing.T, folder frozentest.Folder) {
		w, err := review.Open(folder.Path("replica"), passphrase)
		check(t, err)
		defer w.Close()
		check(t, w.Replica.Check(t.Context(), nil))
		folder.Kept("replica.json", readReplica(t, w))
		folder.Kept("papers.json", readPapers(t, w.Papers))
		content, err := w.Replica.Log().Attachment(evidence.Attachment{SHA256: evidence.Sum([]byte(letter)), Size: int64(len(letter))})
		if string(content) != letter {
			t.Errorf("the attachment is %q: %v", content, err)
		}

		// Both files can still be written.
		check(t, w.Replica.ApplyErasures(t.Context(), w.Replica.State().Erasures...))
		check(t, w.Replica.Check(t.Context(), nil))
		_, err = w.Papers.AddMark(papers.Mark{Type: papers.Note, Text: "Years later."})
		check(t, err)

		fresh := handOn(t, w, folder)
		_, err = fresh.Papers.Restore(bytes.NewReader(folder.Read("papers.age")), passphrase)
		check(t, err)
		folder.Kept("papers.json", readPapers(t, fresh.Papers))
	})
}

// handOn exports a replica as a pack, and makes another from that.
func handOn(t *testing.T, w *review.Review, folder frozentest.Folder) *review.Review {
	var zip bytes.Buffer
	check(t, w.Replica.WritePack(t.Context(), &zip))
	folder.Write("pack.zip", zip.Bytes())
	p, err := pack.Open(folder.Path("pack.zip"), pack.Unlock{})
	check(t, err)
	defer p.Close()
	fresh, err := review.FromPack(t.Context(), folder.Path("fresh"), passphrase, p, w.Replica.State().Key, nil, nil)
	check(t, err)
	t.Cleanup(func() { check(t, fresh.Close()) })
	return fresh
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
