package auth

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"example.com/counterfoil/shared/refusal"
)

// HashMemory is argon2id's memory, in KiB. Each hash states its own parameters, so
// they can rise without locking anyone out. Only a test's main function lowers it.
var HashMemory uint32 = 19 << 10

const (
	argonPasses = 2
	hashPrefix  = "$argon2id$v=19$"
)

// hashing bounds the memory that a burst of sign-ins can take: the rest queue.
var hashing = make(chan struct{}, 4)

func derive(ctx context.Context, password string, salt []byte, memory, passes uint32) ([]byte, error) {
	select {
	case hashing <- struct{}{}:
		defer func() { <-hashing }()
		return argon2.IDKey([]byte(norm.NFC.String(password)), salt, passes, memory, 1, 32), nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// HashPassword returns a password's hash in PHC form.
func HashPassword(ctx context.Context, password string) (string, error) {
	salt := make([]byte, 16)
	rand.Read(salt)
	hash, err := derive(ctx, password, salt, HashMemory, argonPasses)
	b64 := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("%sm=%d,t=%d,p=1$%s$%s", hashPrefix, HashMemory, argonPasses, b64(salt), b64(hash)), err
}

// passwordMatches takes as long for an account that does not exist, whose stored hash is "".
func passwordMatches(ctx context.Context, stored, password string) (bool, error) {
	var memory, passes uint32
	var encoded string
	_, err := fmt.Sscanf(stored, hashPrefix+"m=%d,t=%d,p=1$%s", &memory, &passes, &encoded)
	if err != nil || memory > 1<<18 || passes < 1 || passes > 16 {
		memory, passes, encoded = HashMemory, argonPasses, ""
	}
	saltText, hashText, _ := strings.Cut(encoded, "$")
	salt, _ := base64.RawStdEncoding.DecodeString(saltText)
	want, _ := base64.RawStdEncoding.DecodeString(hashText)
	got, err := derive(ctx, password, salt, memory, passes)
	return err == nil && subtle.ConstantTimeCompare(got, want) == 1, err
}

// MinPassword is the least length of a password, in characters.
const MinPassword = 12

var guessable = []string{
	"password", "passw0rd", "counterfoil", "qwerty", "uiop", "asdfgh", "letmein",
	"welcome", "compliance", "12345", "67890", "abcdef",
}

// checkStrength refuses a password that is too short or too repetitive
// once names and common words are taken out of it.
func checkStrength(password string, c *Caller) error {
	if n := utf8.RuneCountInString(password); n < MinPassword || len(password) > 1024 {
		return refusal.Field("password", "A password needs at least %d characters, and at most 1,024 bytes. "+
			"Three or four unrelated words make a good one.", MinPassword)
	}
	rest := strings.ToLower(password)
	own := strings.FieldsFunc(strings.ToLower(c.Name+" "+c.Email+" "+c.Firm.LegalName), func(r rune) bool {
		return !unicode.IsLetter(r)
	})
	for _, word := range slices.Concat(guessable, own) {
		if len(word) > 3 {
			rest = strings.ReplaceAll(rest, word, "")
		}
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values([]rune(rest)))); len(distinct) < 7 {
		return refusal.Field("password",
			"That password is too easy to guess. Avoid your name, the firm's, common words and repeats.")
	}
	return nil
}
