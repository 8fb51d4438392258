// Package sealed writes and verifies a sealed file: a zip of a review's evidence, working
// papers and report, whose comment is the reviewer's signature over every byte before it.
// docs/format.md is the specification.
package sealed

import (
	"archive/zip"
	"crypto/sha256"
	_ "embed"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"time"

	"github.com/go-json-experiment/json"
	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/shared/evidence"
)

const (
	// firstLine begins the signed text. No checkpoint begins so, so neither can pass for the other.
	firstLine = "counterfoil-sealed/1\n"

	readmeFile = "SEALED.txt"
	papersFile = "papers.json"
	packFile   = "pack.zip"

	// lengthSize is the size of the field that ends a zip, and gives the length of its comment.
	lengthSize = 2
)

//go:embed README.txt
var readme []byte

// A Statement is what the reviewer signs.
type Statement struct {
	Title string    `json:"title,omitzero"`
	By    string    `json:"by"`
	At    time.Time `json:"at"`
	// Key is the reviewer's, and FirmKey is the one to which the reviewer held the pack.
	Key     evidence.Key `json:"key"`
	FirmKey evidence.Key `json:"firmKey"`
	// AcceptLoss are the entries that admit a loss which the reviewer accepted.
	AcceptLoss []int64 `json:"acceptLoss,omitempty"`
	// SHA256 is the hash of the file up to the length of its comment. [Write] sets it.
	SHA256 evidence.Hash `json:"sha256"`
	// Timestamps are RFC 3161 tokens for SHA256. [Write] sets them.
	Timestamps [][]byte `json:"timestamps,omitempty"`
}

// Contents are what is sealed.
type Contents struct {
	Papers, Report []byte
	Pack           func(io.Writer) error
	// Stamp, if it is set, returns tokens for the hash of the finished file.
	Stamp func(evidence.Hash) ([][]byte, error)
}

// Write writes a sealed file.
func Write(w io.Writer, signer note.Signer, s Statement, c Contents) error {
	hash := sha256.New()
	archive := zip.NewWriter(&withoutLength{w: io.MultiWriter(w, hash)})
	for _, file := range []struct {
		name    string
		content []byte
	}{{readmeFile, readme}, {"report.pdf", c.Report}, {papersFile, c.Papers}} {
		member, err := archive.CreateHeader(&zip.FileHeader{Name: file.name, Method: zip.Deflate, Modified: s.At})
		if err == nil {
			_, err = member.Write(file.content)
		}
		if err != nil {
			return err
		}
	}
	// The pack is not compressed again, so that it can be read in place.
	member, err := archive.CreateHeader(&zip.FileHeader{Name: packFile, Method: zip.Store, Modified: s.At})
	if err != nil {
		return err
	}
	if err := errors.Join(c.Pack(member), archive.Close()); err != nil {
		return err
	}
	s.SHA256 = evidence.Hash(hash.Sum(nil))
	if c.Stamp != nil {
		if s.Timestamps, err = c.Stamp(s.SHA256); err != nil {
			return err
		}
	}
	comment, err := sign(s, signer)
	if err != nil {
		return err
	}
	_, err = w.Write(append(binary.LittleEndian.AppendUint16(nil, uint16(len(comment))), comment...))
	return err
}

func sign(s Statement, signer note.Signer) ([]byte, error) {
	text, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	signed, err := note.Sign(&note.Note{Text: firstLine + string(text) + "\n"}, signer)
	if len(signed) > math.MaxUint16 {
		return nil, errors.New("the seal is too long for a zip's comment")
	}
	return signed, err
}

// withoutLength passes on all of a zip but its last field, which is not known until the rest has been signed.
type withoutLength struct {
	w    io.Writer
	held []byte
}

func (l *withoutLength) Write(p []byte) (int, error) {
	l.held = append(l.held, p...)
	ready := max(len(l.held)-lengthSize, 0)
	_, err := l.w.Write(l.held[:ready])
	l.held = append(l.held[:0], l.held[ready:]...)
	return len(p), err
}
