package evidence

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/mod/sumdb/tlog"
)

// ProofHeader is the first line of a C2SP tlog-proof.
const ProofHeader = "c2sp.org/tlog-proof@v1"

// MaxProof is the greatest length of a proof file, in bytes.
const MaxProof = 5 << 20

// maxProofLines is more than the head of any proof has. What lies beyond is not a hash.
const maxProofLines = 100

// A Proof is one entry with all that a third party needs to check it. Its text
// is a C2SP tlog-proof whose extra data is the entry's three lines.
type Proof struct {
	Entry      Entry
	Inclusion  Inclusion
	Checkpoint Checkpoint
}

// Text returns the proof as a file holds it.
func (p Proof) Text() []byte {
	text := fmt.Appendf(nil, "%s\nextra %s\nindex %d\n",
		ProofHeader, base64.StdEncoding.EncodeToString(p.Entry.AppendLines(nil)), p.Inclusion.Seq)
	for _, hash := range p.Inclusion.Path {
		text = fmt.Appendln(text, hash)
	}
	return append(append(text, '\n'), p.Checkpoint.Note...)
}

// ParseProof is the inverse of [Proof.Text]. Its error is a [*Failure].
func ParseProof(text []byte) (Proof, error) {
	var p Proof
	if len(text) > MaxProof {
		return p, fail(Malformed, NoSeq, "The proof cannot be read: it is longer than 5 MiB.")
	}
	head, signed, _ := bytes.Cut(text, []byte("\n\n"))
	err := p.parseHead(strings.SplitN(string(head), "\n", maxProofLines))
	if err != nil {
		return p, fail(Malformed, NoSeq, "The proof cannot be read: %v.", err)
	}
	p.Checkpoint, err = ParseCheckpoint(signed)
	return p, err
}

func (p *Proof) parseHead(lines []string) error {
	if len(lines) < 3 || lines[0] != ProofHeader {
		return errors.New("it does not begin as a tlog-proof does")
	}
	extra, hasExtra := strings.CutPrefix(lines[1], "extra ")
	stream, err := base64.StdEncoding.Strict().DecodeString(extra)
	if !hasExtra || err != nil || bytes.Count(stream, []byte{'\n'}) != 3 {
		return errors.New("it does not carry an entry")
	}
	for entry, err := range ReadStream(bytes.NewReader(stream)) {
		if err != nil {
			return err
		}
		p.Entry = entry.Clone()
	}
	index, hasIndex := strings.CutPrefix(lines[2], "index ")
	if p.Inclusion.Seq, err = strconv.ParseInt(index, 10, 64); !hasIndex || err != nil {
		return errors.New("it has no index")
	}
	for _, line := range lines[3:] {
		hash, err := tlog.ParseHash(line)
		if err != nil {
			return errors.New("a line of its path is not a hash")
		}
		p.Inclusion.Path = append(p.Inclusion.Path, hash)
	}
	return nil
}

// Verify checks the proof against the key that signed its checkpoint.
func (p Proof) Verify(key Key) (Checked, error) {
	if err := p.Checkpoint.SignedBy(key); err != nil {
		return Checked{}, err
	}
	return p.Inclusion.check(p.Entry, p.Checkpoint)
}
