package evidence

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
)

// Hash is a SHA-256 digest, written as lower-case hex. In an [Event], the zero
// Hash stands for null.
type Hash [sha256.Size]byte

// Sum returns the hash of b.
func Sum(b []byte) Hash { return sha256.Sum256(b) }

// ParseHash reads 64 lower-case hex digits.
func ParseHash(s string) (Hash, error) {
	var h Hash
	err := h.UnmarshalText([]byte(s))
	return h, err
}

// IsZero reports whether h is all zeros.
func (h Hash) IsZero() bool { return h == Hash{} }

func (h Hash) String() string { return hex.EncodeToString(h[:]) }

// Fingerprint returns the first 128 bits of h, in groups to read aloud.
func (h Hash) Fingerprint() string {
	var groups []string
	for pair := range slices.Chunk(h[:16], 2) {
		groups = append(groups, hex.EncodeToString(pair))
	}
	return strings.Join(groups, " ")
}

// MarshalText implements [encoding.TextMarshaler].
func (h Hash) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, h[:]), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (h *Hash) UnmarshalText(text []byte) error {
	if !decodeLowerHex(h[:], text) {
		return fmt.Errorf("%.70q is not a SHA-256 hash in lower-case hex", text)
	}
	return nil
}

// nibbles maps a lower-case hex digit to its value, and all else to 0xff.
var nibbles = func() (table [256]byte) {
	for i := range table {
		table[i] = 0xff
	}
	for value, digit := range "0123456789abcdef" {
		table[digit] = byte(value)
	}
	return table
}()

// decodeLowerHex is stricter than [hex.Decode]: a value has one spelling.
func decodeLowerHex(dst, src []byte) bool {
	if len(src) != 2*len(dst) {
		return false
	}
	var seen byte
	for i := range dst {
		high, low := nibbles[src[2*i]], nibbles[src[2*i+1]]
		seen |= high | low
		dst[i] = high<<4 | low
	}
	return seen < 16
}
