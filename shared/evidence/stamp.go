package evidence

import (
	"bytes"
	"errors"

	"github.com/go-json-experiment/json"
	"golang.org/x/mod/sumdb/tlog"
)

// ActionTimestamp is the log's own event that holds a [Stamp].
const ActionTimestamp = "log.timestamp"

// A Stamp is the data of a log.timestamp event: an authority's word that an earlier checkpoint existed.
type Stamp struct {
	// Authority is where the writer asked. Nothing vouches for it.
	Authority  string     `json:"authority"`
	Checkpoint Checkpoint `json:"checkpoint"`
	// Proof shows that the entries before the event extend the checkpoint. It is empty if
	// the checkpoint is of them all. With it, a verifier need keep no earlier root.
	Proof tlog.TreeProof `json:"proof,omitempty"`
	// Token is an RFC 3161 timestamp of the checkpoint's [Checkpoint.Digest].
	Token []byte `json:"token"`
}

// Digest returns the hash of the signed note, which is what an authority stamps.
func (c Checkpoint) Digest() Hash { return Sum(c.Note) }

// ReadStamp reads the body of a log.timestamp event, and checks nothing in it.
func ReadStamp(body []byte) (Stamp, error) {
	var read struct {
		Data Stamp `json:"data"`
	}
	if err := json.Unmarshal(body, &read); err != nil || read.Data.Checkpoint.Size == 0 {
		return Stamp{}, errors.New("its data is not a checkpoint and a token")
	}
	return read.Data, nil
}

// fits checks all that needs no signature: that the checkpoint is of the log
// whose tree, just before the stamp, is given, and that the token mentions it.
func (s Stamp) fits(before Tree) error {
	c, digest := s.Checkpoint, s.Checkpoint.Digest()
	if tlog.CheckTree(s.Proof, before.Size, tlog.Hash(before.Root()), c.Size, tlog.Hash(c.Root)) != nil {
		return errors.New("its checkpoint is of another log, or of another history of this one")
	}
	if !bytes.Contains(s.Token, digest[:]) {
		return errOtherToken
	}
	return nil
}
