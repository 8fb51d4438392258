package papers

import (
	"cmp"
	"encoding/hex"
	"errors"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
)

// A Fingerprint is that of a user's own key, as the user gave it to a reviewer. It comes
// from outside the log, which is what makes it worth comparing with the log.
type Fingerprint struct {
	ID   uuid.UUID `json:"id"`
	User uuid.UUID `json:"userId"`
	Text string    `json:"fingerprint"`
	// How says how it was got, such as "Read from her screen".
	How string `json:"how"`
}

func (f Fingerprint) key() (kind, uuid.UUID) { return fingerprintKind, f.ID }

func (f Fingerprint) title() string { return "Key " + f.Text }

func (f Fingerprint) check() error {
	if inGroups(f.Text) != f.Text || f.Text == "" {
		return errors.New("a fingerprint is 32 hex digits, in eight groups of four")
	}
	const what = "how you got the fingerprint"
	return cmp.Or(checkGiven(what, f.How), checkLine(what, f.How))
}

// Is reports whether it is the fingerprint of a key, and that key is in its user's name.
func (f Fingerprint) Is(key countersign.Key) bool {
	return key.User() == f.User && key.Fingerprint() == f.Text
}

// inGroups returns a fingerprint as it is always shown, however it was spaced, or "" if the text is not one.
func inGroups(text string) string {
	var sum evidence.Hash
	digits, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil || len(digits) != len(sum)/2 {
		return ""
	}
	copy(sum[:], digits)
	return sum.Fingerprint()
}

// AddFingerprint keeps a fingerprint that a user gave. Giving it again only replaces how.
func (p *Papers) AddFingerprint(user uuid.UUID, text, how string) (Fingerprint, error) {
	f := Fingerprint{User: user, Text: inGroups(text), How: how}
	f.ID = fingerprintID(user, f.Text)
	return f, p.put(f)
}

// Fingerprints returns all that users have given.
func (p *Papers) Fingerprints() ([]Fingerprint, error) { return list[Fingerprint](p) }

// WithdrawFingerprint takes back a fingerprint that was recorded by mistake. It stays in the papers' history.
func (p *Papers) WithdrawFingerprint(user uuid.UUID, text string) error {
	return p.Delete(fingerprintID(user, inGroups(text)))
}

func fingerprintID(user uuid.UUID, text string) uuid.UUID { return uuid.NewSHA1(user, []byte(text)) }
