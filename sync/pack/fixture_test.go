package pack

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

const minutes = "Minutes of an example review."

var (
	exampleAR   = uuid.MustParse("00000000-0000-4000-8000-00000000000a")
	officer     = uuid.MustParse("00000000-0000-4000-8000-00000000000b")
	minutesFile = "attachments/" + evidence.Sum([]byte(minutes)).String()
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// exampleLog has six entries. 1, 3 and 5 are the AR's; 3 and 4 list the minutes.
func exampleLog(t testing.TB) *logtest.Log {
	l := logtest.New(t, time.Date(2024, 5, 1, 9, 0, 0, 0, time.UTC))
	addReview(l, exampleAR, "")
	addReview(l, uuid.Nil, "")
	addReview(l, exampleAR, listMinutes(len(minutes)))
	addReview(l, uuid.Nil, listMinutes(len(minutes)))
	l.Add(evidence.Event{
		Action: evidence.ActionExport, ActorRole: "ar-user", ActorUserID: officer,
		ARID: exampleAR, SubjectType: evidence.SubjectAccess, SubjectID: officer,
	}, `{"slice":true}`, "")
	return l
}

func listMinutes(size int) string {
	return fmt.Sprintf(`{"name":"minutes.txt","sha256":"%s","size":%d}`, evidence.Sum([]byte(minutes)), size)
}

func addReview(l *logtest.Log, ar uuid.UUID, attachments string) int64 {
	id := uuid.UUID{15: byte(len(l.Entries))}
	return l.Add(evidence.Event{
		Action: "review.create", ActorRole: "officer", ActorUserID: officer, ARID: ar, SubjectType: "review", SubjectID: id,
	}, "", fmt.Sprintf(`{"id":%q,"attachments":[%s]}`, id, attachments))
}

func contentsOf(l *logtest.Log) Contents {
	return Contents{
		Key: l.Key, Checkpoint: l.Checkpoint(), Entries: evidence.ReadStream(bytes.NewReader(l.Stream(0))),
		Attachment: func(evidence.Attachment) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(minutes)), nil },
	}
}

func written(t testing.TB, c Contents) []byte {
	t.Helper()
	var zipped bytes.Buffer
	check(t, Write(&zipped, c))
	return zipped.Bytes()
}

// files is a pack's content by name, for a test to edit. It is also a container.
type files map[string]string

func (f files) has(name string) bool {
	_, found := f[name]
	return found
}

func (f files) open(name string) (io.ReadCloser, error) {
	if !f.has(name) {
		return nil, absent(name)
	}
	return io.NopCloser(strings.NewReader(f[name])), nil
}

func (files) Close() error { return nil }

func filesIn(t testing.TB, fsys fs.FS) files {
	found := files{}
	check(t, fs.WalkDir(fsys, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(fsys, name)
		found[name] = string(content)
		return err
	}))
	return found
}

func filesOf(t testing.TB, l *logtest.Log) files { return filesIn(t, os.DirFS(l.Pack(minutes))) }

func unzipped(t testing.TB, zipped []byte) files {
	r, err := zip.NewReader(bytes.NewReader(zipped), int64(len(zipped)))
	check(t, err)
	return filesIn(t, r)
}

func (f files) with(name, content string) files {
	edited := maps.Clone(f)
	edited[name] = content
	return edited
}

func (f files) without(name string) files {
	edited := maps.Clone(f)
	delete(edited, name)
	return edited
}

func (f files) renamed(rename func(string) string) files {
	edited := files{}
	for name, content := range f {
		edited[rename(name)] = content
	}
	return edited
}

func (f files) folder(t testing.TB) string {
	dir := t.TempDir()
	for name, content := range f {
		check(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	return dir
}

// zipped stores the files uncompressed, and then lets each of more add members.
func (f files) zipped(t testing.TB, more ...func(*zip.Writer)) []byte {
	var zipped bytes.Buffer
	w := zip.NewWriter(&zipped)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		member(t, name, f[name])(w)
	}
	for _, add := range more {
		add(w)
	}
	check(t, w.Close())
	return zipped.Bytes()
}

func member(t testing.TB, name, content string) func(*zip.Writer) {
	return func(w *zip.Writer) {
		file, err := w.CreateHeader(&zip.FileHeader{Name: name})
		check(t, err)
		_, err = io.WriteString(file, content)
		check(t, err)
	}
}

func (f files) bothWays(t testing.TB) []string { return []string{f.folder(t), saved(t, f.zipped(t))} }

func saved(t testing.TB, content []byte) string {
	path := filepath.Join(t.TempDir(), "saved")
	check(t, os.WriteFile(path, content, 0o600))
	return path
}

func opened(t testing.TB, path string) *Pack {
	t.Helper()
	p, err := Open(path, Unlock{})
	check(t, err)
	t.Cleanup(func() { p.Close() })
	return p
}

func verify(t testing.TB, path string, key evidence.Key, u Unlock) error {
	p, err := Open(path, u)
	if err != nil {
		return err
	}
	defer p.Close()
	_, err = p.Verify(t.Context(), key, evidence.Options{}, nil)
	return err
}

func wantFailure(t testing.TB, err error, fault evidence.Fault, seq int64) {
	t.Helper()
	f, ok := errors.AsType[*evidence.Failure](err)
	if !ok || f.Fault != fault || f.Seq != seq {
		t.Fatalf("got %#v, want a failure of kind %s at %d", err, fault, seq)
	}
	if seq != evidence.NoSeq && !strings.Contains(f.Message, fmt.Sprintf("Entry %d ", seq)) {
		t.Errorf("%q does not name entry %d", f.Message, seq)
	}
}

func wantPlainError(t testing.TB, err error, mention string) {
	t.Helper()
	if _, isVerdict := errors.AsType[*evidence.Failure](err); err == nil || isVerdict || !strings.Contains(err.Error(), mention) {
		t.Fatalf("got %#v, want a plain error that mentions %q", err, mention)
	}
}
