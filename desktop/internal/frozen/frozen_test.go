package frozen

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"os"
	"path"
	"testing"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/cli"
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

// asCommand makes the test binary act as this release's command line.
const asCommand = "COUNTERFOIL_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		os.Exit(cli.Run(os.Args[1:]))
	}
	servertest.Main(m)
}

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
	for _, kind := range record.AllKinds() {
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

	Questions    []papers.Question    `json:"questions"`
	Requests     []papers.Request     `json:"requests"`
	Dispositions []papers.Disposition `json:"dispositions"`
	Outsides     []papers.Outside     `json:"outsides"`
	Fingerprints []papers.Fingerprint `json:"fingerprints"`
	Seals        []papers.Seal        `json:"seals"`
	Addenda      []papers.Addendum    `json:"addenda"`
	// Sheets and Tests are those of the samples, and Versions are the history of every paper.
	Sheets   []papers.Sheet `json:"sheets"`
	Tests    []papers.Test  `json:"tests"`
	Versions []version      `json:"versions"`
}

type version struct {
	papers.Stamp
	Hash    evidence.Hash `json:"hash"`
	Deleted bool          `json:"deleted"`
	// SignOffs are in words.
	SignOffs string `json:"signOffs"`
}

func readPapers(t *testing.T, p *papers.Papers) (f file) {
	var errs [6]error
	f.Engagement, errs[0] = p.Engagement()
	f.Marks, errs[1] = p.Marks(uuid.Nil)
	f.Findings, errs[2] = p.Findings()
	f.Samples, errs[3] = p.Samples()
	f.Exports, errs[4] = p.Exports()
	f.Fingerprints, errs[5] = p.Fingerprints()
	c, err := p.Read()
	check(t, errors.Join(append(errs[:], err)...))
	f.Questions, f.Requests, f.Dispositions, f.Outsides = c.Questions, c.Requests, c.Dispositions, c.Outsides
	f.Seals, f.Addenda = c.Seals, c.Addenda
	for _, saved := range f.Samples {
		sheet, err := p.Worksheet(saved.ID)
		check(t, err)
		f.Sheets = append(f.Sheets, sheet.Sheet)
		for _, row := range sheet.Rows {
			f.Tests = append(f.Tests, row.Test)
		}
	}
	for _, item := range c.Items() {
		for _, v := range c.History(item.ID) {
			f.Versions = append(f.Versions, version{v.Stamp, v.Version, v.Deleted, c.SignOffs(item.ID).String()})
		}
	}
	for _, outside := range f.Outsides {
		_, err := p.OutsideContent(outside.File.SHA256)
		check(t, err)
	}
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

		if !isFirst(t) {
			folder.Kept("documents.json", documents(t, w))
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

// documents returns the files in a review, with what has been read of each for search.
func documents(t *testing.T, w *review.Review) []review.Document {
	v, err := w.View("")
	check(t, err)
	all, err := w.Documents(v)
	check(t, err)
	return all
}

// isFirst reports whether a subtest is of release 0.1, which stored less.
func isFirst(t *testing.T) bool { return path.Base(t.Name()) == firstRelease }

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
