package pack

import (
	"archive/zip"
	"bytes"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/counterfoil/shared/evidence"
)

func TestPackOpensHoweverItWasZipped(t *testing.T) {
	l := exampleLog(t)
	f := filesOf(t, l)
	wrapped := f.renamed(func(name string) string { return "Example pack/" + name })
	for _, path := range append(
		wrapped.with("__MACOSX/Example pack/._key", "litter").with(".DS_Store", "litter").bothWays(t),
		saved(t, wrapped.zipped(t, member(t, "Example pack/", ""))),
		saved(t, wrapped.renamed(func(name string) string { return strings.ReplaceAll(name, "/", `\`) }).zipped(t)),
		saved(t, f.renamed(func(name string) string { return "./" + name }).zipped(t)),
	) {
		check(t, verify(t, path, l.Key, Unlock{}))
	}
}

func TestWhatIsNoPackIsAPlainError(t *testing.T) {
	f := filesOf(t, exampleLog(t))
	twoFolders := f.renamed(func(name string) string { return "a/" + name }).with("b/checkpoint", "")
	for _, path := range append(twoFolders.bothWays(t),
		t.TempDir(), saved(t, nil), saved(t, []byte("A letter.")), saved(t, files{"letter.txt": "Dear"}.zipped(t)),
	) {
		_, err := Open(path, Unlock{})
		wantPlainError(t, err, "not an evidence pack")
	}
	if _, err := Open(filepath.Join(t.TempDir(), "absent"), Unlock{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v for a path that does not exist", err)
	}
}

func TestPackWithoutItsCheckpointOrEntriesFails(t *testing.T) {
	l := exampleLog(t)
	s := specimen{filesOf(t, l), l.Key}
	s.refuses(t, s.without(checkpointFile), evidence.BadCheckpoint, -1)
	s.refuses(t, s.with(checkpointFile, strings.Repeat("x", 1<<20)), evidence.BadCheckpoint, -1)
	s.refuses(t, s.without(entriesFile), evidence.Truncated, 0)
	s.refuses(t, s.with(entriesFile, strings.Repeat("x", 2<<20)), evidence.Malformed, 0)
}

func TestDuplicateAndClimbingNamesFail(t *testing.T) {
	f := filesOf(t, exampleLog(t))
	for _, name := range []string{
		"entries.jsonl", "./entries.jsonl", "ENTRIES.jsonl", strings.Replace(minutesFile, "/", `\`, 1),
		"../x", `..\x`, "attachments/../../x", "/x", "C:/x", "__MACOSX/../checkpoint",
	} {
		_, err := Open(saved(t, f.zipped(t, member(t, name, "x"))), Unlock{})
		wantFailure(t, err, evidence.Malformed, evidence.NoSeq)
	}
}

func TestDamagedZipFails(t *testing.T) {
	l := exampleLog(t)
	f := filesOf(t, l)
	claiming := func(name string, size int, crc uint32) string {
		return saved(t, f.without(name).zipped(t, func(w *zip.Writer) {
			raw, err := w.CreateRaw(&zip.FileHeader{
				Name: name, CRC32: crc, CompressedSize64: uint64(len(f[name])), UncompressedSize64: uint64(size),
			})
			check(t, err)
			_, err = io.WriteString(raw, f[name])
			check(t, err)
		}))
	}
	entries, whole := f[entriesFile], f.zipped(t)
	sum := crc32.ChecksumIEEE([]byte(entries))
	check(t, verify(t, claiming(entriesFile, len(entries), sum), l.Key, Unlock{}))
	for _, path := range []string{
		claiming(entriesFile, len(entries), sum+1),
		claiming(entriesFile, 10, sum),
		claiming(entriesFile, len(entries)+1, sum),
		saved(t, whole[:len(whole)/2]),
	} {
		wantFailure(t, verify(t, path, l.Key, Unlock{}), evidence.Malformed, evidence.NoSeq)
	}
	wantFailure(t, verify(t, claiming(minutesFile, 3, 1), l.Key, Unlock{}), evidence.Changed, 3)
}

func TestLinksOutOfAFolderAreNotFollowed(t *testing.T) {
	l := exampleLog(t)
	for name, seq := range map[string]int64{entriesFile: evidence.NoSeq, checkpointFile: evidence.NoSeq, "attachments": 3, minutesFile: 3} {
		dir, outside := l.Pack(minutes), filepath.Join(t.TempDir(), "moved")
		check(t, os.Rename(filepath.Join(dir, name), outside))
		if err := os.Symlink(outside, filepath.Join(dir, name)); err != nil {
			t.Skipf("links cannot be made here: %v", err)
		}
		fault := evidence.Changed
		if seq == evidence.NoSeq {
			fault = evidence.Malformed
		}
		wantFailure(t, verify(t, dir, l.Key, Unlock{}), fault, seq)
	}
}

func TestEntriesCanBeReadAgainAndAbsentFilesSaySo(t *testing.T) {
	l := exampleLog(t)
	for _, path := range filesOf(t, l).bothWays(t) {
		p := opened(t, path)
		entries := p.Entries()
		for range 2 {
			var stream bytes.Buffer
			check(t, evidence.WriteStream(&stream, entries))
			if !bytes.Equal(stream.Bytes(), l.Stream(0)) {
				t.Error("the entries differ from the log's")
			}
		}
		if _, err := p.Attachment(evidence.Attachment{SHA256: evidence.Sum(nil)}); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("got %v for an absent attachment", err)
		}
	}
}

// Whatever is done to a zip or to its entries, it verifies only as the signed log.
func FuzzOnlyTheSignedLogVerifies(f *testing.F) {
	l := exampleLog(f)
	honest := filesOf(f, l)
	// Each fuzzing process has its own log, so an input is an edit rather than a pack.
	originals := [][]byte{written(f, contentsOf(l)), honest.zipped(f), l.Stream(0)}
	for kind := range uint8(len(originals)) {
		f.Add(kind, uint16(0), uint8(0), []byte{})
		f.Add(kind, uint16(900), uint8(4), []byte("null"))
	}
	path := saved(f, nil)
	f.Fuzz(func(t *testing.T, kind uint8, at uint16, cut uint8, insert []byte) {
		kind %= uint8(len(originals))
		original := originals[kind]
		from := int(at) % len(original)
		edited := bytes.Join([][]byte{original[:from], original[min(from+int(cut), len(original)):]}, insert)
		if kind == 2 {
			edited = honest.with(entriesFile, string(edited)).zipped(t)
		}
		check(t, os.WriteFile(path, edited, 0o600))
		err := verify(t, path, l.Key, Unlock{})
		if _, isVerdict := errors.AsType[*evidence.Failure](err); isVerdict || errors.Is(err, errNoPack) {
			return
		}
		check(t, err)
		var stream bytes.Buffer
		check(t, evidence.WriteStream(&stream, opened(t, path).Entries()))
		if !bytes.Equal(stream.Bytes(), l.Stream(0)) {
			t.Fatal("a changed log verified")
		}
	})
}

func TestAZipThatCannotBeReadInPlaceIsNoVerdict(t *testing.T) {
	pack := filesOf(t, exampleLog(t)).without(entriesFile)
	for mention, header := range map[string]zip.FileHeader{
		"Deflate64": {Method: 9}, "LZMA": {Method: 14}, "has a password": {Flags: 1}, "unzip it": {Method: 99, Flags: 1},
	} {
		header.Name = entriesFile
		zipped := pack.zipped(t, func(w *zip.Writer) {
			_, err := w.CreateRaw(&header)
			check(t, err)
		})
		_, err := Open(saved(t, zipped), Unlock{})
		wantPlainError(t, err, mention)
	}
}
