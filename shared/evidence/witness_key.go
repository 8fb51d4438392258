package evidence

import (
	"crypto"
	"crypto/ed25519"
	"encoding/base64"
	"errors"
	"io"
	"strings"
	"time"
	"unicode"

	"filippo.io/torchwood"
	"golang.org/x/mod/sumdb/note"
)

// MaxWitnesses bounds the witnesses of one log, and so the cosigned checkpoints that travel with it.
const MaxWitnesses = 16

const maxWitnessKey = 300

// A WitnessKey is a witness's public key, as C2SP tlog-cosignature writes it.
// Keys can be compared with ==.
type WitnessKey struct{ text string }

// ParseWitnessKey reads a witness's key.
func ParseWitnessKey(text string) (WitnessKey, error) {
	key := WitnessKey{strings.TrimSpace(text)}
	if _, err := key.verifier(); err != nil {
		return WitnessKey{}, err
	}
	return key, nil
}

var errWitnessKey = errors.New("not a witness's key, which looks like witness.example.com+<8 hex digits>+<base64>")

// verifier returns a verifier of the witness's cosignatures. It is taken from a
// signer, since torchwood offers no other way to make one.
func (k WitnessKey) verifier() (note.Verifier, error) {
	_, rest, _ := strings.Cut(k.text, "+")
	_, encoded, _ := strings.Cut(rest, "+")
	public, err := base64.StdEncoding.DecodeString(encoded)
	unprintable := strings.ContainsFunc(k.text, func(r rune) bool { return !unicode.IsPrint(r) })
	if err != nil || len(public) != 1+ed25519.PublicKeySize || len(k.text) > maxWitnessKey || unprintable {
		return nil, errWitnessKey
	}
	signer, err := torchwood.NewCosignatureSigner(k.Name(), publicHalf(public[1:]))
	if err != nil || signer.Verifier().String() != k.text {
		return nil, errWitnessKey
	}
	return signer.Verifier(), nil
}

type publicHalf ed25519.PublicKey

func (p publicHalf) Public() crypto.PublicKey { return ed25519.PublicKey(p) }

func (publicHalf) Sign(io.Reader, []byte, crypto.SignerOpts) ([]byte, error) {
	return nil, errors.ErrUnsupported
}

func (k WitnessKey) String() string { return k.text }

// Name returns the witness's name.
func (k WitnessKey) Name() string {
	name, _, _ := strings.Cut(k.text, "+")
	return name
}

// Cosigned returns when the witness signed the checkpoint, by its own clock, or
// the zero time if it did not. A false signature in its name is a [*Failure].
func (k WitnessKey) Cosigned(c Checkpoint) (at time.Time, err error) {
	verifier, err := k.verifier()
	if err != nil {
		return at, err
	}
	opened, err := note.Open(c.Note, note.VerifierList(verifier))
	if _, unsigned := errors.AsType[*note.UnverifiedNoteError](err); unsigned {
		return at, nil
	} else if err != nil {
		return at, fail(BadCheckpoint, NoSeq, "The cosignature of the witness %s is false.", k.Name())
	}
	seconds, err := torchwood.CosignatureTimestamp(opened.Sigs[0])
	at = time.Unix(seconds, 0).UTC()
	if err != nil || at.Year() < 1970 || at.Year() > 9999 {
		return time.Time{}, fail(BadCheckpoint, NoSeq, "The cosignature of the witness %s has no real date.", k.Name())
	}
	return at, nil
}

// MarshalText implements [encoding.TextMarshaler].
func (k WitnessKey) MarshalText() ([]byte, error) { return []byte(k.text), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (k *WitnessKey) UnmarshalText(text []byte) (err error) {
	*k, err = ParseWitnessKey(string(text))
	return err
}
