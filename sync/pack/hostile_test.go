package pack

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"

	"filippo.io/age"
	"github.com/klauspost/compress/flate"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/memtest"
)

// A meter counts the bytes that a pack's files give up.
type meter struct {
	container
	read byteCount
}

type byteCount int

func (c *byteCount) Write(b []byte) (int, error) {
	*c += byteCount(len(b))
	return len(b), nil
}

func (m *meter) open(name string) (io.ReadCloser, error) {
	file, err := m.container.open(name)
	return struct {
		io.Reader
		io.Closer
	}{io.TeeReader(file, &m.read), file}, err
}

const bombSize = 1 << 30

// bomb adds a member that unpacks to a gigabyte of one byte, and claims the given size.
func bomb(t *testing.T, name string, fill byte, claim uint64) func(*zip.Writer) {
	var block bytes.Buffer
	packer, err := flate.NewWriter(&block, flate.DefaultCompression)
	check(t, err)
	_, err = packer.Write(bytes.Repeat([]byte{fill}, 1<<20))
	check(t, err)
	check(t, packer.Flush())
	packed := bytes.Repeat(block.Bytes(), bombSize>>20)
	return func(w *zip.Writer) {
		raw, err := w.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, CompressedSize64: uint64(len(packed)), UncompressedSize64: claim})
		check(t, err)
		_, err = raw.Write(packed)
		check(t, err)
	}
}

func TestAZipBombFailsBeforeItIsUnpacked(t *testing.T) {
	l := exampleLog(t)
	f := filesOf(t, l)
	for name, c := range map[string]struct {
		file  string
		fill  byte
		claim uint64
		fault evidence.Fault
		seq   int64
	}{
		"more than it claims":   {entriesFile, 'x', 100, evidence.Malformed, evidence.NoSeq},
		"an endless line":       {entriesFile, 'x', bombSize, evidence.Malformed, 0},
		"endless lines":         {entriesFile, '\n', bombSize, evidence.Malformed, 0},
		"an endless checkpoint": {checkpointFile, 'x', bombSize, evidence.BadCheckpoint, evidence.NoSeq},
		"endless cosignatures":  {cosignedFile, ' ', bombSize, evidence.BadCheckpoint, evidence.NoSeq},
		"an endless attachment": {minutesFile, 'x', bombSize, evidence.Changed, 3},
	} {
		t.Run(name, func(t *testing.T) {
			m := &meter{container: opened(t, saved(t, f.without(c.file).zipped(t, bomb(t, c.file, c.fill, c.claim)))).files}
			memtest.Under(t, 64*memtest.MiB, func() {
				_, err := (&Pack{m}).Verify(t.Context(), l.Key, evidence.Options{}, nil)
				wantFailure(t, err, c.fault, c.seq)
			})
			if m.read > 4*memtest.MiB {
				t.Errorf("%d bytes were unpacked", m.read)
			}
		})
	}
}

// listingOnly returns a zip whose directory lists one name many times, and states a count of one.
func listingOnly(t *testing.T, name string, times int) []byte {
	one := files{name: ""}.zipped(t)
	start, end := bytes.Index(one, []byte("PK\x01\x02")), bytes.Index(one, []byte("PK\x05\x06"))
	return bytes.Join([][]byte{one[:start], one[end:]}, bytes.Repeat(one[start:end], times))
}

func TestAnOverlongZipDirectoryIsRefusedInBoundedMemory(t *testing.T) {
	for name, times := range map[string]int{"a": 2 * maxMembers, strings.Repeat("a", 60_000): maxDirectory / 59_000} {
		zipped := listingOnly(t, name, times)
		memtest.Under(t, 192*memtest.MiB, func() {
			_, err := readDirectory(bytes.NewReader(zipped), int64(len(zipped)))
			wantPlainError(t, err, "too many files")
		})
	}
}

func TestAHugeWorkFactorIsRefusedBeforeAnyWork(t *testing.T) {
	recipient, err := age.NewScryptRecipient("an example passphrase")
	check(t, err)
	recipient.SetWorkFactor(1)
	var sealed bytes.Buffer
	w, err := age.Encrypt(&sealed, recipient)
	check(t, err)
	check(t, w.Close())
	path := saved(t, bytes.Replace(sealed.Bytes(), []byte(" 1\n"), []byte(" 21\n"), 1))
	memtest.Under(t, memtest.MiB, func() { _, err = Open(path, typing("an example passphrase")) })
	if wantFailure(t, err, evidence.Malformed, evidence.NoSeq); !strings.Contains(err.Error(), "work factor too large") {
		t.Errorf("%q does not give the cause", err)
	}
}
