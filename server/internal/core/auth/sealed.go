package auth

import (
	"encoding/base64"
	"time"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/refusal"
)

// A Sealed is a sort of value that a browser or a program carries for the server, and can neither
// read nor change. No instance need remember it.
type Sealed[T any] struct {
	Purpose  string
	Lifetime time.Duration
}

type dated[T any] struct {
	Value   T
	Expires time.Time
}

var errLapsed = refusal.New(refusal.BadCredentials, "That took too long, or was begun in another browser. Start again.")

// Seal returns the value as unpadded base64url, which is different each time.
func (s Sealed[T]) Seal(g *Guard, value T) (string, error) {
	text, err := json.Marshal(dated[T]{value, g.Store.Now().Add(s.Lifetime)})
	return base64.RawURLEncoding.EncodeToString(g.Store.Keys.Seal(s.Purpose, text)), err
}

// Open refuses a text that is not of this sort, or has expired.
func (s Sealed[T]) Open(g *Guard, text string) (none T, err error) {
	sealed, _ := base64.RawURLEncoding.DecodeString(text)
	plain, err := g.Store.Keys.Unseal(s.Purpose, sealed)
	var opened dated[T]
	if err != nil || json.Unmarshal(plain, &opened) != nil || g.Store.Now().After(opened.Expires) {
		return none, errLapsed
	}
	return opened.Value, nil
}
