package pack

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

// manyAttachments returns a pack whose last entries list so many files, each of which holds its own number.
func manyAttachments(t *testing.T, count int) (*logtest.Log, files) {
	l, contents := exampleLog(t), files{}
	var listed []string
	for i := range count {
		content := strconv.Itoa(i)
		file := evidence.Attachment{SHA256: evidence.Sum([]byte(content))}
		contents[attachmentFile(file)] = content
		listed = append(listed, fmt.Sprintf(`{"name":"a.txt","sha256":"%s","size":%d}`, file.SHA256, len(content)))
		if len(listed) == 2000 || i == count-1 {
			addReview(l, uuid.Nil, strings.Join(listed, ","))
			listed = nil
		}
	}
	contents[minutesFile], contents[entriesFile] = minutes, string(l.Stream(0))
	return l, contents.with(checkpointFile, string(l.Checkpoint().Note))
}

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestALogThatIsNotSignedCannotFillMemoryWithAttachments(t *testing.T) {
	l, contents := manyAttachments(t, 6*maxUnsigned)
	addReview(l, uuid.Nil, "")
	contents[checkpointFile] = string(l.Checkpoint().Note) // The entries now fall one short of it.
	last := int64(len(l.Entries) - 2)
	var grown int64
	before := liveBytes()
	measure := func(c *evidence.Checked) {
		if c.Parsed.Seq == last {
			grown = liveBytes() - before
		}
	}
	_, err := (&Pack{contents}).Verify(t.Context(), l.Key, evidence.Options{Observe: measure}, nil)
	wantFailure(t, err, evidence.Truncated, last+1)
	t.Logf("memory grew by %d MiB", grown>>20)
	if grown == 0 || grown > 30<<20 {
		t.Errorf("memory grew by %d bytes", grown)
	}
	runtime.KeepAlive(l)
}

func TestEveryAttachmentOfASignedLogIsCheckedHoweverMany(t *testing.T) {
	l, contents := manyAttachments(t, maxUnsigned+1)
	observed := 0
	count := evidence.Options{Observe: func(*evidence.Checked) { observed++ }}
	_, err := (&Pack{contents}).Verify(t.Context(), l.Key, count, nil)
	if err != nil || observed != len(l.Entries) {
		t.Fatalf("%d of %d entries were observed: %v", observed, len(l.Entries), err)
	}
	delete(contents, attachmentFile(evidence.Attachment{SHA256: evidence.Sum([]byte(strconv.Itoa(maxUnsigned)))}))
	_, err = (&Pack{contents}).Verify(t.Context(), l.Key, evidence.Options{}, nil)
	wantFailure(t, err, evidence.Withheld, int64(len(l.Entries)-1))
}
