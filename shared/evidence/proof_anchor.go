package evidence

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"golang.org/x/mod/sumdb/tlog"
)

// A ProofAnchor puts a proof's entry under another checkpoint, which bears a witness's cosignature or has a token.
type ProofAnchor struct {
	Checkpoint Checkpoint  `json:"checkpoint"`
	Path       []tlog.Hash `json:"path"`
	Token      []byte      `json:"token,omitzero"`
}

// An anchor travels as a signature line of the proof's checkpoint, where a verifier
// that does not know of it ignores it. Four bytes stand where a key's id would.
const (
	anchorLine  = "— counterfoil/anchor "
	anchorKeyID = "\x00\x00\x00\x00"
)

// Attach adds an anchor to the proof, unless it does not hold the entry or there is no room for it.
func (p *Proof) Attach(a ProofAnchor) (attached bool) {
	text, err := json.Marshal(a)
	if err != nil || a.check(*p) != nil {
		return false
	}
	line := anchorLine + base64.StdEncoding.EncodeToString([]byte(anchorKeyID+string(text))) + "\n"
	longer, err := ParseCheckpoint(slices.Concat(p.Checkpoint.Note, []byte(line)))
	if err == nil {
		p.Checkpoint = longer
	}
	return err == nil
}

func (a ProofAnchor) check(p Proof) error {
	_, err := Inclusion{Path: a.Path, Seq: p.Inclusion.Seq}.check(p.Entry, a.Checkpoint)
	return err
}

func (p Proof) anchors() (anchors []ProofAnchor, err error) {
	for line := range strings.Lines(string(p.Checkpoint.Note)) {
		encoded, isAnchor := strings.CutPrefix(line, anchorLine)
		if !isAnchor {
			continue
		}
		var a ProofAnchor
		text, err := base64.StdEncoding.DecodeString(encoded)
		if err != nil || json.Unmarshal([]byte(strings.TrimPrefix(string(text), anchorKeyID)), &a) != nil {
			return nil, fail(Malformed, NoSeq, "Anchor %d of the proof cannot be read.", len(anchors)+1)
		}
		if err := a.check(p); err != nil {
			return nil, err
		}
		anchors = append(anchors, a)
	}
	return anchors, nil
}

// Vouched is who, other than the firm, has seen a proof's entry.
type Vouched struct {
	Witnessed []Witnessed
	Stamped   []Stamped
	// Untrusted counts the tokens that lead to none of the roots.
	Untrusted int
}

// Vouched checks the cosignatures and timestamps of a proof that has been verified. Its error is a [*Failure].
func (p Proof) Vouched(witnesses []WitnessKey, roots []TSARoot) (v Vouched, err error) {
	anchors, err := p.anchors()
	if err != nil {
		return Vouched{}, err
	}
	trust, cosigned := NewTSATrust(roots), []Checkpoint{p.Checkpoint}
	for _, a := range anchors {
		if a.Token == nil {
			cosigned = append(cosigned, a.Checkpoint)
			continue
		}
		token, err := OpenToken(a.Token, a.Checkpoint.Digest())
		switch {
		case err != nil:
			return Vouched{}, FalseStampOf("The proof", err)
		case trust.Trusts(token):
			v.Stamped = append(v.Stamped, Stamped{Authority: token.Authority, Size: a.Checkpoint.Size, At: token.At})
		default:
			v.Untrusted++
		}
	}
	check, err := NewWitnessCheck(witnesses, cosigned)
	if err != nil {
		return Vouched{}, err
	}
	for i := range check.found {
		check.found[i].met = true // The entry is under each, which is all that a proof claims.
	}
	v.Witnessed, _, err = check.Finish()
	return v, err
}

// FalseStampOf is the verdict on a file for whose token [OpenToken] gave the error.
func FalseStampOf(file string, why error) *Failure {
	return &Failure{Fault: FalseStamp, Seq: NoSeq, Message: fmt.Sprintf("%s has a false timestamp: %v.", file, why)}
}
