package evidence

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/mod/sumdb/note"
)

// LogFacts is the data of a log.rotate-key or log.loss event.
type LogFacts struct {
	// Endorsement is the old key's note that names the new one.
	Endorsement string `json:"endorsement,omitzero"`
	Reason      string `json:"reason,omitzero"`
	// Checkpoint is the signed checkpoint that a loss abandons.
	Checkpoint string `json:"checkpoint,omitzero"`
	// Ranges are the entries whose parts a loss admits are gone.
	Ranges []Range `json:"ranges,omitzero"`
	// Attachments are the files that it admits are gone.
	Attachments []Hash `json:"attachments,omitzero"`
}

// Endorse returns the note by which the old key hands over to next, in the event
// that will have the given seq and prevHash.
func Endorse(old note.Signer, next Key, seq int64, prevHash Hash) (string, error) {
	signed, err := note.Sign(&note.Note{Text: endorsementText(next, seq, prevHash)}, old)
	return string(signed), err
}

func endorsementText(next Key, seq int64, prevHash Hash) string {
	return fmt.Sprintf("counterfoil-key\n%s\n%d\n%s\n", next, seq, prevHash)
}

// An Era is the stretch of a log in which one key signs.
type Era struct {
	// After is the seq of the event that brought the key in, or [NoSeq].
	After int64 `json:"after"`
	Key   Key   `json:"key"`
}

// Succession is a log's keys, from the one that the user trusts onwards.
type Succession []Era

// Current returns the newest key.
func (s Succession) Current() Key { return s[len(s)-1].Key }

// Check returns a [*Failure] unless the key in force at the checkpoint's size signed it.
func (s Succession) Check(c Checkpoint) error {
	for _, era := range slices.Backward(s) {
		if c.Size > era.After {
			return c.SignedBy(era.Key)
		}
	}
	return fail(WrongKey, NoSeq, "The checkpoint of %s entries is older than the key that you trust: "+
		"verify with the firm's earlier key.", Number(c.Size))
}

// followLogEvent takes in a rotation or a loss.
func (v *Verifier) followLogEvent(e *Event, line []byte) error {
	if line == nil {
		return failAt(Withheld, e, "is missing its body, which can never be erased.")
	}
	facts, unreadable := readLogFacts(line)

	if e.Action == ActionLoss {
		// Every log.loss needs the user's acceptance, even one whose data is missing or cannot be read.
		if !v.options.AnyLoss && !slices.Contains(v.options.AcceptLoss, e.Seq) {
			return failAt(LossNotAccepted, e, "admits that evidence was lost: %.200q.", facts.Reason)
		}
		v.state.Losses = append(v.state.Losses, facts.loss(e.Seq))
		if facts.Endorsement == "" && facts.Checkpoint == "" {
			return nil
		}
	}
	next, err := endorsedKey(e, facts.Endorsement)
	if err = errors.Join(unreadable, err); err != nil {
		return failAt(Malformed, e, "changes the log's key, but %v.", err)
	}
	return v.rotate(e, next, facts)
}

func endorsedKey(e *Event, endorsement string) (Key, error) {
	text, _ := noteText([]byte(endorsement))
	if lines := strings.Split(text, "\n"); len(lines) > 1 {
		next, err := ParseKey(lines[1])
		if err == nil && next.Tenant() == e.TenantID && text == endorsementText(next, e.Seq, e.PrevHash) {
			return next, nil
		}
	}
	return Key{}, errors.New("its endorsement does not name a key of this firm at this place in the log")
}

// rotate follows a change of key. The user may trust a key from the middle of the
// log's life, so changes that come before it are neither checked nor followed;
// one of them must then bring that key in.
func (v *Verifier) rotate(e *Event, next Key, facts LogFacts) error {
	keys := v.state.Keys
	_, err := keys.Current().open([]byte(facts.Endorsement))
	anchored := v.resumed || keys[len(keys)-1].After != NoSeq
	switch {
	case err == nil && v.unendorsed == nil:
		v.state.Keys = append(keys, Era{After: e.Seq, Key: next})
		return checkName(e, facts, keys.Current(), next)
	case !anchored && next == keys.Current():
		v.state.Keys, v.unendorsed = Succession{{After: e.Seq, Key: next}}, nil
	case v.unendorsed == nil:
		v.unendorsed = failAt(WrongKey, e, "changes the log's key, and the key in force did not endorse that.")
		if anchored {
			return v.unendorsed
		}
	}
	return nil
}
