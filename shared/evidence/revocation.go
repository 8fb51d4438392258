package evidence

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"golang.org/x/mod/sumdb/note"
)

// ActionRevokeKey is the log's own event that publishes a [Revocation]. Its data is a [KeyRevoked].
const ActionRevokeKey = "log.revoke-key"

// KeyRevoked is the data of a log.revoke-key event.
type KeyRevoked struct {
	Revocation Revocation `json:"revocation"`
	Reason     string     `json:"reason,omitzero"`
}

// A Revocation is a firm's word that a key vouches for no entry from From on, and hands over to
// Successor alone. A thief can sign one too, so a reviewer gets it from the firm, as they do a key.
type Revocation struct {
	Key       Key
	From      int64
	Successor Key
	// Note is the text, which both keys have signed.
	Note string
}

const revocationHeader = "counterfoil-revocation"

func (r Revocation) text() string {
	return fmt.Sprintf("%s\n%s\n%d\n%s\n", revocationHeader, r.Key, r.From, r.Successor)
}

// Sign returns the revocation with its note.
func (r Revocation) Sign(revoked, successor note.Signer) (Revocation, error) {
	signed, err := note.Sign(&note.Note{Text: r.text()}, revoked, successor)
	if err != nil {
		return Revocation{}, fmt.Errorf("sign revocation: %w", err)
	}
	return ParseRevocation(signed)
}

// ParseRevocation reads a revocation, and checks both its signatures.
func ParseRevocation(signed []byte) (Revocation, error) {
	errNot := errors.New("not a revocation, whose first line is " + revocationHeader)
	text, _ := noteText(signed)
	lines := strings.Split(text, "\n")
	if len(lines) != 5 || len(signed) > MaxCheckpoint {
		return Revocation{}, errNot
	}
	key, err1 := ParseKey(lines[1])
	from, err2 := strconv.ParseUint(lines[2], 10, 53)
	successor, err3 := ParseKey(lines[3])
	r := Revocation{Key: key, From: int64(from), Successor: successor, Note: string(signed)}
	if errors.Join(err1, err2, err3) != nil || text != r.text() || key == successor || key.Tenant() != successor.Tenant() {
		return Revocation{}, errNot
	}
	for _, signer := range []Key{key, successor} {
		if _, err := signer.open(signed); err != nil {
			return Revocation{}, fmt.Errorf("the revocation is not signed by the key %s", signer.Fingerprint())
		}
	}
	return r, nil
}

func (r Revocation) String() string {
	return fmt.Sprintf("The firm has revoked the key %s from entry %s on, in favour of %s.",
		r.Key.Fingerprint(), Number(r.From), r.Successor.Fingerprint())
}

// MarshalText implements [encoding.TextMarshaler].
func (r Revocation) MarshalText() ([]byte, error) { return []byte(r.Note), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (r *Revocation) UnmarshalText(text []byte) (err error) {
	*r, err = ParseRevocation(text)
	return err
}

// Honours returns a [*Failure] if a log of these keys and this size rests on what a key signed after its revocation.
func (s Succession) Honours(revocations []Revocation, size int64) error {
	for _, r := range revocations {
		i := slices.IndexFunc(s, func(era Era) bool { return era.Key == r.Key })
		switch {
		case i < 0:
		case i == len(s)-1 && size > r.From:
			return fail(Revoked, r.From, "The checkpoint of %s entries is signed by a revoked key. %s", Number(size), r)
		case i < len(s)-1 && s[i+1].Key != r.Successor:
			return fail(Revoked, s[i+1].After, "In entry %s a revoked key hands over to the key %s. %s",
				Number(s[i+1].After), s[i+1].Key.Fingerprint(), r)
		}
	}
	return nil
}

// Cautions warns of a log that only a revoked key signs, even if [Succession.Honours] passes it.
func (s Succession) Cautions(revocations []Revocation) (warnings []string) {
	for _, r := range revocations {
		if r.Key == s.Current() {
			warnings = append(warnings, r.String()+" That key signed this checkpoint, and a thief could have signed "+
				"one like it. Rely on it only if you had it before the theft.")
		}
	}
	return warnings
}

// Endorses returns the key to which k hands over in the entry, if it does.
func (k Key) Endorses(c *Checked) (next Key, ok bool) {
	facts, _ := readLogFacts(c.Body) // What cannot be read endorses nothing.
	next, misplaced := endorsedKey(&c.Parsed, facts.Endorsement)
	_, unsigned := k.open([]byte(facts.Endorsement))
	return next, misplaced == nil && unsigned == nil
}

// noteRevocation keeps what a log.revoke-key event publishes.
func (v *Verifier) noteRevocation(c *Checked) {
	var body struct {
		Data KeyRevoked `json:"data"`
	}
	err := json.Unmarshal(c.Body, &body)
	r := body.Data.Revocation
	switch {
	case err == nil && r.Key.Tenant() == v.tenant:
		if !slices.Contains(v.state.Revoked, r) {
			v.state.Revoked = append(v.state.Revoked, r)
		}
	case !v.badRevocation:
		v.badRevocation = true
		v.warnings = append(v.warnings, c.Parsed.Cite()+" holds no true revocation. Ask the firm which key it revoked.")
	}
}
