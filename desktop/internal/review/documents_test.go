package review_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/reading/readingtest"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/textindex"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
	"example.com/counterfoil/sync/pack"
)

// A library is a review of a log in which one breach has a letter of two pages, a scan and a damaged file.
type library struct {
	*review.Review
	t      *testing.T
	log    *logtest.Log
	breach *record.Breach
	files  []string
}

func newLibrary(t *testing.T) *library {
	longAgo := time.Date(2015, 6, 2, 9, 0, 0, 0, time.UTC)
	l := &library{t: t, log: logtest.New(t, longAgo), breach: &record.Breach{Heading: "Late notice"}}
	l.files = []string{
		strings.Repeat("Preamble\n", 60) + "The fee of £5.00 wasn’t\ndisclosed in Zanzibar.",
		string(readingtest.PNG(t, 8, 8)), "PK\x03\x04cut short",
	}
	for i, name := range []string{"letter.txt", "scan.png", "broken.docx"} {
		file := evidence.Attachment{Name: name, SHA256: evidence.Sum([]byte(l.files[i])), Size: int64(len(l.files[i]))}
		l.breach.Attachments = append(l.breach.Attachments, file)
	}
	replicatest.Put(l.log, record.Create, l.breach)
	var err error
	l.Review, err = review.FromPack(t.Context(), t.TempDir(), replicatest.Passphrase, l.pack(), l.log.Key, nil, nil)
	must(t, err)
	t.Cleanup(func() { must(t, l.Close()) })
	return l
}

func (l *library) pack() *pack.Pack {
	p, err := pack.Open(l.log.Pack(l.files...), pack.Unlock{})
	must(l.t, err)
	l.t.Cleanup(func() { must(l.t, p.Close()) })
	return p
}

func (l *library) view() *view.View {
	v, err := l.View("")
	must(l.t, err)
	return v
}

func (l *library) index() int {
	read, err := l.IndexDocuments(l.t.Context(), nil)
	must(l.t, err)
	return read
}

func (l *library) search(typed string) review.Found {
	found, err := l.Search(l.view(), typed, nil, 10)
	must(l.t, errors.Join(err, found.DocumentsErr))
	return found
}

func (l *library) reopen() {
	must(l.t, l.Close())
	var err error
	l.Review, err = review.Open(l.Dir(), replicatest.Passphrase)
	must(l.t, err)
}

func TestSearchFindsThePageAndNamesWhatHasNoText(t *testing.T) {
	l := newLibrary(t)
	equal(t, "before indexing", l.search("zanzibar").Gaps(), "3 documents have yet to be read.")
	equal(t, "documents read", l.index(), 3)
	l.reopen()
	equal(t, "documents read again", l.index(), 0)

	found := l.search("zanzi fee")
	if len(found.Documents) != 1 {
		t.Fatalf("found %+v", found.Documents)
	}
	hit := found.Documents[0]
	equal(t, "the hit", hit.Name+", "+hit.Where()+", "+hit.Pin.Title, "letter.txt, Page 2, Late notice")
	equal(t, "the gaps", found.Gaps(), "2 documents have pages with no text to search: broken.docx, scan.png.")
	equal(t, "a scan by its name", l.search("scan").Documents[0].Where(), "Name")
	equal(t, "documents among breaches", len(l.search("zanzibar kind:breach").Documents), 0)

	must(t, l.ForgetProblems())
	equal(t, "documents tried again", l.index(), 1)
}

func TestADamagedIndexIsMadeAgain(t *testing.T) {
	l := newLibrary(t)
	l.index()
	l.reopen()
	must(t, os.WriteFile(filepath.Join(l.Dir(), "texts.db"), bytes.Repeat([]byte("x"), 1<<15), 0o600))
	equal(t, "documents read", l.index(), 3)
	equal(t, "hits", len(l.search("zanzibar").Documents), 1)
}

func TestAnErasedFileTakesItsTextWithIt(t *testing.T) {
	l := newLibrary(t)
	l.index()
	before, letter := l.view(), l.search("zanzibar").Documents[0].Document
	pagesIndexed := func() int {
		index, err := textindex.Open(l.Replica.Vault())
		must(t, err)
		defer index.Close()
		found, err := index.Find(words.Parse("zanzibar"))
		must(t, err)
		return len(found)
	}
	closing := evidence.Event{Action: "breach.close", SubjectType: "breach", SubjectID: l.breach.ID, Final: true}
	l.log.Add(closing, "", string(record.Encode(l.breach)))
	l.log.Now = l.log.Now.AddDate(evidence.SweepAfterYears, 1, 0)
	l.log.Add(evidence.Event{Action: evidence.ActionSweep, SubjectType: "breach", SubjectID: l.breach.ID}, "", "")
	must(t, l.AddPack(t.Context(), l.pack(), nil))
	equal(t, "pages while the erasure is held back", pagesIndexed(), 1)
	must(t, l.ApplyErasures(t.Context(), l.Replica.State().Erasures...))
	equal(t, "pages after it", pagesIndexed(), 0)
	if _, err := l.OpenDocument(t.Context(), before, letter); err == nil || !strings.Contains(err.Error(), "erased") {
		t.Errorf("an older view opened it with %v", err)
	}
}

func TestAPassageMustBeOnThePageCited(t *testing.T) {
	l := newLibrary(t)
	all, err := l.Documents(l.view())
	must(t, err)
	letter, scan := all[1], all[2]
	for _, wrong := range []review.Quote{
		{Document: letter, Page: 1, Passage: "disclosed"}, {Document: letter, Page: 2, Passage: "£500"},
		{Document: letter, Page: 2, Passage: "invented", Transcribed: true}, {Document: letter, Page: 3},
	} {
		if _, err := l.Cite(t.Context(), l.view(), wrong); err == nil {
			t.Errorf("%q was cited on page %d", wrong.Passage, wrong.Page)
		}
	}
	finding, err := l.Papers.SaveFinding(papers.Finding{Title: "Fees", Rating: papers.High})
	must(t, err)
	for _, quote := range []review.Quote{
		{Document: letter, Page: 2, Passage: "£5.00 wasn't disclosed"}, {Document: scan, Page: 1, Passage: "Signed"},
	} {
		cited, err := l.Cite(t.Context(), l.view(), quote)
		must(t, err)
		finding, err = l.CiteInFinding(cited, finding.ID)
		must(t, err)
	}
	equal(t, "the letter", finding.Citations[0].String(), "letter.txt, page 2: “£5.00 wasn't disclosed”")
	equal(t, "the scan", finding.Citations[1].String(), "scan.png, page 1, as transcribed: “Signed”")
	equal(t, "entries cited", len(finding.Pins), 1)
}

func TestOutsideEvidenceIsMarkedSearchedAndMerged(t *testing.T) {
	mine, theirs := newLibrary(t), newLibrary(t)
	note := []byte("She recalled no training.")
	added, err := mine.Papers.AddOutside("interview.txt", "An interview", note)
	must(t, err)
	for want, content := range map[string][]byte{
		"already": note, "is empty": nil, "at most 20 MB": make([]byte, papers.MaxOutsideFile+1),
	} {
		if _, err := mine.Papers.AddOutside("a", "b", content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	must(t, mine.Papers.CopyTo(theirs.Papers))
	theirs.index()
	hits := theirs.search("training").Documents
	if len(hits) != 1 || hits[0].Outside.Source != "An interview" || !slices.Equal(hits[0].Pages, []int{1}) {
		t.Fatalf("found %+v", hits)
	}
	cited, err := theirs.Cite(t.Context(), theirs.view(), review.Quote{Document: hits[0].Document, Page: 1})
	must(t, err)
	mark, err := theirs.Papers.AddMark(cited.Note("Ask for the records."))
	must(t, err)
	equal(t, "the citation", mark.Citation.String(), "interview.txt (outside evidence), page 1")
	must(t, theirs.Papers.Delete(added.ID))
	equal(t, "hits once deleted", len(theirs.search("training").Documents), 0)
}
