package keys

import (
	"crypto/ed25519"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/google/uuid"
	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/shared/evidence"
)

// Signed reports whether any key that the tenant has ever had signed the checkpoint.
func (r *Ring) Signed(tenant uuid.UUID, c evidence.Checkpoint) (bool, error) {
	files, err := os.ReadDir(filepath.Join(r.dir, signingDir))
	for _, file := range files {
		if filepath.Ext(file.Name()) != ".key" {
			continue
		}
		key, err := publicHalf(filepath.Join(r.dir, signingDir, file.Name()))
		if err != nil {
			return false, err
		} else if key.Tenant() == tenant && c.SignedBy(key) == nil {
			return true, nil
		}
	}
	return false, err
}

// publicHalf reads a signing key, which is PRIVATE+KEY+name+hash+secret. The secret is a byte that
// names the algorithm, and then the seed.
func publicHalf(path string) (evidence.Key, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return evidence.Key{}, fmt.Errorf("read signing key: %w", err)
	}
	fields := strings.SplitN(strings.TrimSpace(string(text)), "+", 5)
	secret, err := base64.StdEncoding.DecodeString(fields[len(fields)-1])
	if err != nil || len(fields) != 5 || len(secret) != 1+ed25519.SeedSize {
		return evidence.Key{}, fmt.Errorf("the signing key %s is damaged: restore it from a backup", path)
	}
	public, err := note.NewEd25519VerifierKey(fields[2], ed25519.NewKeyFromSeed(secret[1:]).Public().(ed25519.PublicKey))
	if err != nil {
		return evidence.Key{}, err
	}
	return evidence.ParseKey(public)
}
