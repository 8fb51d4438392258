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

// unfinished is added to the key file's name until the new vault's first database is complete.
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

// CreateWith makes a vault in dir, which must be [Vacant], with the named database,
// which fill makes. The vault exists only once fill has succeeded. Meanwhile no other
// process can make one in dir.
func CreateWith(dir, passphrase, name string, fill func(*Vault) error) error {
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
		return fmt.Errorf("the folder %s already holds a replica: choose another folder", dir)
	}
	return v.build(name, keys, fill)
}

// build puts the key file in place last, having cleared what an earlier attempt left.
func (v *Vault) build(name string, keys []byte, fill func(*Vault) error) error {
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
