package vault

import (
	"bytes"
	"crypto/ed25519"
	"crypto/hkdf"
	"crypto/sha256"

	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/shared/evidence"
)

// Signer returns the vault's own signing key, under the name of a log. It is derived
// from the vault's secret, so it is stored nowhere, and lasts as long as the vault.
func (v *Vault) Signer(origin string) (note.Signer, evidence.Key, error) {
	seed, err := hkdf.Key(sha256.New, v.secret, nil, "counterfoil signing key for "+origin, ed25519.SeedSize)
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
