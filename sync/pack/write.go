package pack

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"io"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/klauspost/compress/flate"

	"example.com/counterfoil/shared/evidence"
)

//go:embed README.txt
var readme []byte

// Contents is what goes into a pack.
type Contents struct {
	Key        evidence.Key
	Checkpoint evidence.Checkpoint
	// Entries is iterated once.
	Entries evidence.Entries
	// Attachment opens a file that a body lists. It is called once for each, after
	// Entries has ended. If it is nil, there are no files to be had.
	Attachment func(evidence.Attachment) (io.ReadCloser, error)
	// Proofs is non-nil only for an AR's slice, and then has one for each entry.
	Proofs []evidence.Inclusion
}

// Write streams a pack to w as a zip. Its memory grows only with the number of
// distinct attachments. It checks each entry and file against its own hashes, and
// drops the client parts of a slice. After an error, w does not hold a whole zip.
func Write(w io.Writer, c Contents) error {
	z := newZipWriter(w)
	var attachments listing
	z.addBytes(readmeFile, readme)
	z.addBytes(keyFile, []byte(c.Key.String()+"\n"))
	z.addBytes(checkpointFile, c.Checkpoint.Note)
	if len(c.Checkpoint.Cosigned) > 0 && c.Proofs == nil {
		z.addBytes(cosignedFile, []byte(evidence.EncodeCosigned(c.Checkpoint.Cosigned, "\n")))
	}
	z.add(entriesFile, func(w io.Writer) error { return evidence.WriteStream(w, c.inspected(&attachments)) })
	if c.Proofs != nil {
		z.add(proofsFile, c.writeProofs)
	}
	for _, file := range attachments.due(c.open) {
		z.add(attachmentFile(file.Attachment), func(w io.Writer) error { return file.copy(w, c.open) })
	}
	return z.finish()
}

func (c Contents) open(a evidence.Attachment) (io.ReadCloser, error) {
	if c.Attachment == nil {
		return nil, absent(attachmentFile(a))
	}
	return c.Attachment(a)
}

// inspected returns the entries, and notes the files that they list. It ends in
// an error unless there are just as many as the checkpoint or the proofs promise.
func (c Contents) inspected(attachments *listing) evidence.Entries {
	want := c.Checkpoint.Size
	if c.Proofs != nil {
		want = int64(len(c.Proofs))
	}
	return func(yield func(evidence.Entry, error) bool) {
		var count int64
		for entry, err := range c.Entries {
			if err == nil && count == want {
				err = fmt.Errorf("there are more entries than the %d that are signed for", want)
			}
			if err == nil {
				entry, err = c.inspect(count, entry, attachments)
			}
			count++
			if !yield(entry, err) || err != nil {
				return
			}
		}
		if count < want {
			yield(evidence.Entry{}, fmt.Errorf("there are only %d of the %d entries that are signed for", count, want))
		}
	}
}

func (c Contents) inspect(index int64, entry evidence.Entry, attachments *listing) (evidence.Entry, error) {
	seq := index
	if c.Proofs != nil {
		seq, entry.Client = c.Proofs[index].Seq, nil
	}
	checked, err := evidence.Inspect(seq, entry)
	attachments.add(&checked)
	return entry, err
}

func (c Contents) writeProofs(w io.Writer) error {
	for _, proof := range c.Proofs {
		line, err := json.Marshal(proof)
		if err != nil {
			return err
		}
		if _, err := w.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	return nil
}

// A zipWriter keeps the sum of each file that it adds, and its first error.
type zipWriter struct {
	zip  *zip.Writer
	now  time.Time
	sums bytes.Buffer
	err  error
}

func newZipWriter(w io.Writer) *zipWriter {
	z := &zipWriter{zip: zip.NewWriter(w), now: time.Now().UTC()}
	// Members are written one at a time, so they can share a compressor.
	compressor, err := flate.NewWriter(nil, flate.BestSpeed)
	z.zip.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		compressor.Reset(w)
		return compressor, nil
	})
	z.err = err
	return z
}

func (z *zipWriter) add(name string, write func(io.Writer) error) {
	if z.err != nil {
		return
	}
	digest := sha256.New()
	member, err := z.zip.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: z.now})
	if err == nil {
		err = write(io.MultiWriter(member, digest))
	}
	if err != nil {
		z.err = fmt.Errorf("write the pack's %s: %w", name, err)
	}
	fmt.Fprintf(&z.sums, "%x  %s\n", digest.Sum(nil), name)
}

func (z *zipWriter) addBytes(name string, content []byte) {
	z.add(name, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func (z *zipWriter) finish() error {
	z.addBytes(sumsFile, z.sums.Bytes())
	if z.err != nil {
		return z.err
	}
	return z.zip.Close()
}
