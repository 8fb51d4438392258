package evidence

import (
	"crypto/sha256"
	"encoding/binary"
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

// decodeLowerHex is stricter than [hex.Decode]: a value has one spelling. It takes a multiple of eight digits.
func decodeLowerHex(dst, src []byte) bool {
	if len(src) != 2*len(dst) {
		return false
	}
	var bad uint64
	for ; len(src) >= 8 && len(dst) >= 4; src, dst = src[8:], dst[4:] {
		value, wrong := eightDigits(binary.BigEndian.Uint64(src))
		binary.BigEndian.PutUint32(dst, value)
		bad |= wrong
	}
	return bad == 0 && len(src) == 0
}

// A byte times ones is that byte in each of a word's eight places, and highs has the high bit of each.
const ones, highs = 0x0101010101010101, 0x8080808080808080

// eightDigits reads the lower-case hex digits in a word, all at once. wrong is zero only if each is one.
func eightDigits(word uint64) (value uint32, wrong uint64) {
	// Of the digits, only the letters have bit 6 set, and each is nine more than its low four bits.
	nibbles := (word&(ones*0x0f) + (word>>6&ones)*9) & (ones * 0x0f)
	// Spelling the values again must give the same word. Adding 6 carries into bit 4 for a letter.
	letters := (nibbles + ones*6) >> 4 & ones
	wrong = word ^ (nibbles + ones*'0' + letters*('a'-'0'-10))
	pairs := (nibbles>>4 | nibbles) & 0x00ff00ff00ff00ff
	fours := (pairs>>8 | pairs) & 0x0000ffff0000ffff
	return uint32(fours>>16 | fours), wrong
}
