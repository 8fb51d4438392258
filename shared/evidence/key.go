package evidence

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/google/uuid"
	"golang.org/x/mod/sumdb/note"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Origin returns the name of a tenant's first key, which is also the first line
// of the checkpoints that it signs.
func Origin(tenant uuid.UUID) string { return "counterfoil/" + tenant.String() }

var originPattern = regexp.MustCompile(`^counterfoil/([0-9a-f-]{36})(?:/[1-9][0-9]*)?$`)

// tenantOf returns the tenant that an origin names, or the zero UUID.
func tenantOf(origin string) uuid.UUID {
	match := originPattern.FindStringSubmatch(origin)
	if match == nil {
		return uuid.Nil
	}
	tenant, _ := uuid.Parse(match[1])
	return tenant
}

// A Key is the public key of one tenant's log, written as a note verifier key.
// Keys can be compared with ==. The zero Key verifies nothing.
type Key struct{ text string }

// ParseKey reads a verifier key.
func ParseKey(text string) (Key, error) {
	verifier, err := note.NewVerifier(text)
	if err != nil || tenantOf(verifier.Name()) == uuid.Nil {
		return Key{}, errors.New("not a Counterfoil verifier key, " +
			"which looks like counterfoil/<tenant id>+<8 hex digits>+<base64>")
	}
	return Key{text}, nil
}

var keyPattern = regexp.MustCompile(`counterfoil/[0-9a-f-]{36}(?:/[0-9]+)?\+[0-9a-f]{8}\+[A-Za-z0-9+/]{44}`)

// FindKey reads the one verifier key in a text, however an editor or a mail
// program left it: in UTF-8 or UTF-16, wrapped, quoted, or among other words.
func FindKey(saved []byte) (Key, error) {
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), saved)
	if err != nil {
		return Key{}, fmt.Errorf("read the key's text: %w", err)
	}
	if bytes.Contains(text, []byte("PRIVATE+KEY+")) {
		return Key{}, errors.New("this is a private signing key: use the firm's verifier key, and keep this one secret")
	}
	ascii := strings.Map(func(r rune) rune {
		if r <= ' ' || r > '~' {
			return -1
		}
		return r
	}, string(text))
	switch found := slices.Compact(keyPattern.FindAllString(ascii, -1)); len(found) {
	case 0:
		return ParseKey(ascii)
	case 1:
		return ParseKey(found[0])
	default:
		return Key{}, errors.New("there is more than one verifier key here: give only the one that you trust")
	}
}

func (k Key) String() string { return k.text }

// IsZero reports whether k is the zero Key.
func (k Key) IsZero() bool { return k.text == "" }

// Name returns the origin of the checkpoints that k signs.
func (k Key) Name() string {
	name, _, _ := strings.Cut(k.text, "+")
	return name
}

// Tenant returns the tenant whose log k signs.
func (k Key) Tenant() uuid.UUID { return tenantOf(k.Name()) }

// Fingerprint returns the first 128 bits of the SHA-256 of the key's text, in
// groups to read aloud. The key's own 32-bit id is too short to compare: a
// second key with the same id can be found in minutes.
func (k Key) Fingerprint() string { return Sum([]byte(k.text)).Fingerprint() }

// MarshalText implements [encoding.TextMarshaler].
func (k Key) MarshalText() ([]byte, error) { return []byte(k.text), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (k *Key) UnmarshalText(text []byte) (err error) {
	*k, err = ParseKey(string(text))
	return err
}

// errNotSigned means that a note bears no signature under the key's name and id,
// as opposed to one that is false.
var errNotSigned = errors.New("not signed by this key")

// open returns the text of a note that k has signed. With one key in the list,
// note.Open cannot succeed on the strength of another's signature.
func (k Key) open(signed []byte) (string, error) {
	verifier, err := note.NewVerifier(k.text)
	if err != nil {
		return "", err
	}
	opened, err := note.Open(signed, note.VerifierList(verifier))
	if _, unsigned := errors.AsType[*note.UnverifiedNoteError](err); unsigned {
		return "", errNotSigned
	} else if err != nil {
		return "", err
	}
	return opened.Text, nil
}

// noteText returns the text of a note without checking any signature.
func noteText(signed []byte) (string, error) {
	_, err := note.Open(signed, note.VerifierList())
	if unverified, ok := errors.AsType[*note.UnverifiedNoteError](err); ok {
		return unverified.Note.Text, nil
	}
	return "", errors.New("it is not a signed note")
}
