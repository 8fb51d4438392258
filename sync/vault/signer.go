package vault

import (
	"bytes"
	"crypto/ed25519"
	"crypto/hkdf"
	"crypto/sha256"
	"fmt"

	"github.com/google/uuid"
	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
)

// Signer returns the vault's own signing key, under the name of a log. It is derived
// from the vault's secret, so it is stored nowhere, and lasts as long as the vault.
func (v *Vault) Signer(origin string) (note.Signer, evidence.Key, error) {
	seed, err := v.seed(origin)
	if err != nil {
		return nil, evidence.Key{}, err
	}
	private, public, err := note.GenerateKey(bytes.NewReader(seed), origin)
	if err != nil {
		return nil, evidence.Key{}, err
	}
	key, err := evidence.ParseKey(public)
	if err != nil {
		return nil, evidence.Key{}, err
	}
	signer, err := note.NewSigner(private)
	return signer, key, err
}

// UserSigner returns the key with which a user countersigns from this vault, derived
// likewise. generation counts from 0, and each gives another key.
func (v *Vault) UserSigner(user uuid.UUID, generation int) (countersign.Signer, error) {
	seed, err := v.seed(fmt.Sprintf("user %s, generation %d", user, generation))
	if err != nil {
		return countersign.Signer{}, err
	}
	return countersign.NewSigner(user, seed)
}

func (v *Vault) seed(purpose string) ([]byte, error) {
	return hkdf.Key(sha256.New, v.secret, nil, "counterfoil signing key for "+purpose, ed25519.SeedSize)
}
