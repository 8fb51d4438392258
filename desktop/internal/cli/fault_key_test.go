//go:build unix

package cli_test

import (
	"crypto/aes"
	"crypto/cipher"

	"github.com/go-json-experiment/json"
	"golang.org/x/crypto/argon2"

	"example.com/counterfoil/sync/vault"
)

// A keyFile is a vault's keys.json.
type keyFile struct {
	Version   int    `json:"version"`
	MemoryKiB uint32 `json:"memoryKiB"`
	Passes    uint32 `json:"passes"`
	Salt      []byte `json:"salt"`
	Sealed    []byte `json:"sealed"`
}

// cheapen seals a vault's secret again, if there is a vault, so that unlocking it takes no time.
// That would otherwise be most of the cost of a test that runs a command many times.
func (s shell) cheapen(dir string) {
	if !vault.Exists(s.path(dir)) {
		return
	}
	var keys keyFile
	must(s.t, json.Unmarshal([]byte(s.read(dir+"/keys.json")), &keys))
	sealer := func() cipher.AEAD {
		block, err := aes.NewCipher(argon2.IDKey([]byte("example passphrase"), keys.Salt, keys.Passes, keys.MemoryKiB, 4, 32))
		must(s.t, err)
		aead, err := cipher.NewGCMWithRandomNonce(block)
		must(s.t, err)
		return aead
	}
	secret, err := sealer().Open(nil, nil, keys.Sealed, nil)
	must(s.t, err)
	keys.Passes, keys.MemoryKiB = 1, 32
	keys.Sealed = sealer().Seal(nil, nil, secret, nil)
	text, err := json.Marshal(keys)
	must(s.t, err)
	s.write(dir+"/keys.json", string(text))
}
