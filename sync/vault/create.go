package vault

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/gofrs/flock"
)

// unfinished ends the name that the key file has, beside a new vault's first
// database, until that database is whole.
const unfinished = ".unfinished"

// Vacant reports whether a vault may be made in dir. A database whose keys.json
// is lost must not be taken for a new vault's, but one that was never finished can go.
func Vacant(dir string) bool {
	databases, _ := fs.Glob(os.DirFS(dir), "*.db")
	return !Exists(dir) && !slices.ContainsFunc(databases, func(name string) bool {
		_, err := os.Stat(filepath.Join(dir, name+unfinished))
		return err != nil
	})
}

// Create makes an empty vault in dir, which must be [Vacant].
func Create(dir, passphrase string) (made *Vault, err error) {
	err = create(dir, passphrase, func(v *Vault, keys []byte) error {
		made = v
		return v.WriteFile(keyFileName, keys)
	})
	return made, err
}

// CreateWith is [Create] for a vault that is of no use without the named database,
// which fill makes. The vault exists only once fill has succeeded.
func CreateWith(dir, passphrase, name string, fill func(*Vault) error) error {
	return create(dir, passphrase, func(v *Vault, keys []byte) error {
		database := filepath.Join(v.dir, name+".db")
		for _, left := range []string{database + "-journal", database} {
			if err := os.Remove(left); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
		if err := v.WriteFile(filepath.Base(database)+unfinished, keys); err != nil {
			return err
		}
		if err := fill(v); err != nil {
			return err
		}
		return os.Rename(database+unfinished, filepath.Join(v.dir, keyFileName))
	})
}

// create hands a new vault and its key file to place, while no other process can make one in dir.
func create(dir, passphrase string, place func(v *Vault, keys []byte) error) error {
	if err := CheckPassphrase(passphrase); err != nil {
		return err
	}
	v, keys, err := generate(dir, passphrase)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(dir, "create.lock"))
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	if !Vacant(dir) {
		return fmt.Errorf("%s already holds a replica: choose another folder", dir)
	}
	return place(v, keys)
}

func generate(dir, passphrase string) (v *Vault, keyText []byte, err error) {
	v = &Vault{secret: make([]byte, 32)}
	if v.dir, err = filepath.Abs(dir); err != nil {
		return nil, nil, err
	}
	keys := keyFile{Version: 1, MemoryKiB: 64 << 10, Passes: 3, Salt: make([]byte, 16)}
	rand.Read(v.secret)
	rand.Read(keys.Salt)
	sealer, err := keys.sealer(passphrase)
	if err != nil {
		return nil, nil, err
	}
	keys.Sealed = sealer.Seal(nil, nil, v.secret, nil)
	keyText, err = json.Marshal(keys)
	return v, keyText, err
}
