// Package vault is a folder of SQLite files that one passphrase unlocks.
//
// The folder's keys.json holds a random secret, sealed with AES-GCM under a key
// that argon2id derives from the passphrase. Each file is encrypted with AES-XTS
// under a key of its own, derived from that secret. XTS hides content but detects
// no damage: whoever reads a file must check what it finds there.
package vault

import (
	"crypto/aes"
	"crypto/cipher"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"unicode/utf8"

	"example.com/counterfoil/sync/wholefile"

	"github.com/go-json-experiment/json"
	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// MinPassphrase is the least length of a passphrase, in characters.
const MinPassphrase = 8

// ErrPassphrase is returned for a passphrase that does not unlock the folder.
var ErrPassphrase = errors.New("that is not the passphrase of this replica")

const keyFileName = "keys.json"

type keyFile struct {
	Version   int    `json:"version"`
	MemoryKiB uint32 `json:"memoryKiB"`
	Passes    uint32 `json:"passes"`
	Salt      []byte `json:"salt"`
	Sealed    []byte `json:"sealed"`
}

// The limits on a key file, and on the work that it can demand of argon2id.
const (
	maxKeyFile   = 64 << 10
	maxPasses    = 32
	maxMemoryKiB = 1 << 20
)

func readKeyFile(path string) (keys keyFile, err error) {
	file, err := os.Open(path)
	if err != nil {
		return keys, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxKeyFile))
	if err != nil {
		return keys, err
	}
	err = json.Unmarshal(text, &keys)
	if keys.Version > 1 {
		return keys, errors.New("this replica was made by a newer Counterfoil: install that")
	} else if err != nil || keys.Passes < 1 || keys.Passes > maxPasses || keys.MemoryKiB > maxMemoryKiB {
		return keys, fmt.Errorf("%s is damaged, and the replica cannot be opened without it", path)
	}
	return keys, nil
}

func (k keyFile) sealer(passphrase string) (cipher.AEAD, error) {
	block, err := aes.NewCipher(argon2.IDKey([]byte(norm.NFC.String(passphrase)), k.Salt, k.Passes, k.MemoryKiB, 4, 32))
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

// A Vault is an unlocked folder.
type Vault struct {
	dir    string
	secret []byte
}

// Dir returns the folder's absolute path.
func (v *Vault) Dir() string { return v.dir }

// Exists reports whether dir holds a vault.
func Exists(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, keyFileName))
	return err == nil
}

// CheckPassphrase returns an error if a new vault would not accept the passphrase.
func CheckPassphrase(passphrase string) error {
	if utf8.RuneCountInString(passphrase) < MinPassphrase || len(passphrase) > 1024 {
		return fmt.Errorf("a passphrase needs at least %d characters, and at most 1,024 bytes", MinPassphrase)
	}
	return nil
}

// Open unlocks the vault in dir.
func Open(dir, passphrase string) (*Vault, error) {
	keys, err := readKeyFile(filepath.Join(dir, keyFileName))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no replica in %s", dir)
	} else if err != nil {
		return nil, err
	}
	sealer, err := keys.sealer(passphrase)
	if err != nil {
		return nil, err
	}
	v := new(Vault)
	if v.secret, err = sealer.Open(nil, nil, keys.Sealed, nil); err != nil {
		return nil, ErrPassphrase
	}
	v.dir, err = filepath.Abs(dir)
	return v, err
}

// WriteFile puts a small file in the folder, unencrypted, whole or not at all.
func (v *Vault) WriteFile(name string, content []byte) error {
	return wholefile.Write(filepath.Join(v.dir, name), content, wholefile.Replace)
}
