package countersign

import (
	"bytes"
	"errors"
	"strings"

	"github.com/google/uuid"
	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/shared/evidence"
)

const namePrefix = "counterfoil-user/"

// A Key is the public key of one user on one computer, written as a note verifier
// key. Keys can be compared with ==. The zero Key verifies nothing.
type Key struct{ text string }

// ParseKey reads a user's verifier key.
func ParseKey(text string) (Key, error) {
	const length = len(namePrefix) + 36 + len("+") + 8 + len("+") + 44
	key := Key{text}
	_, err := note.NewVerifier(text)
	// In capitals, the hex digits would give one key a second name, which its revocation would not cover.
	_, afterName, _ := strings.Cut(text, "+")
	digits, _, _ := strings.Cut(afterName, "+")
	isRespelt := strings.ContainsAny(text, "\r\n") || digits != strings.ToLower(digits)
	if err != nil || len(text) != length || key.User() == uuid.Nil || isRespelt {
		return Key{}, errors.New("not a user's key, which looks like counterfoil-user/<user id>+<8 hex digits>+<base64>")
	}
	return key, nil
}

func (k Key) String() string { return k.text }

// User returns the user whom the key's name gives.
func (k Key) User() uuid.UUID {
	name, _, _ := strings.Cut(k.text, "+")
	user, err := uuid.Parse(strings.TrimPrefix(name, namePrefix))
	if err != nil || name != namePrefix+user.String() {
		return uuid.Nil
	}
	return user
}

// Fingerprint returns what people compare, as [evidence.Key.Fingerprint] does for a log's key.
func (k Key) Fingerprint() string { return evidence.Sum([]byte(k.text)).Fingerprint() }

// open returns the text of a note that k has signed.
func (k Key) open(signed []byte) (text string, ok bool) {
	verifier, err := note.NewVerifier(k.text)
	if err != nil {
		return "", false
	}
	opened, err := note.Open(signed, note.VerifierList(verifier))
	if err != nil {
		return "", false
	}
	return opened.Text, true
}

// A Signer holds the private half of a [Key].
type Signer struct {
	Key     Key
	private note.Signer
}

// NewSigner returns the user's signer that a secret seed of 32 bytes gives.
func NewSigner(user uuid.UUID, seed []byte) (Signer, error) {
	private, public, err := note.GenerateKey(bytes.NewReader(seed), namePrefix+user.String())
	if err != nil {
		return Signer{}, err
	}
	signer, err := note.NewSigner(private)
	return Signer{Key{public}, signer}, err
}

func (s Signer) sign(text string) (string, error) {
	signed, err := note.Sign(&note.Note{Text: text}, s.private)
	return string(signed), err
}

// Endorse returns the request by which the signer vouches that a later key is its own user's.
func (s Signer) Endorse(later Key) (Data, error) {
	signed, err := s.sign(endorsementText(s.Key, later))
	return Data{Key: later.text, Note: signed}, err
}

const endorsementLabel = "counterfoil-user-key/1\n"

func endorsementText(earlier, later Key) string {
	return endorsementLabel + earlier.text + "\n" + later.text + "\n"
}

// endorser returns the key that signed an endorsement of later, if the note is a true one.
func endorser(signed string, later Key) (_ Key, ok bool) {
	named, _, _ := strings.Cut(strings.TrimPrefix(signed, endorsementLabel), "\n")
	earlier := Key{named}
	text, ok := earlier.open([]byte(signed))
	return earlier, ok && text == endorsementText(earlier, later)
}
