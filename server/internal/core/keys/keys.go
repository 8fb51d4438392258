// Package keys keeps the server's secrets, in a folder outside the database:
//
//	master.key                  from which the MAC and sealing keys are derived
//	signing/<fingerprint>.key   each tenant's signing keys
//	signed/<instance>/<tenant>  the last checkpoint that each instance signed
//
// Someone who can change the database but not read this folder can get nothing
// signed, and can forge no session or step-up.
package keys

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/wholefile"
)

const (
	masterFile = "master.key"
	signingDir = "signing"
	signedDir  = "signed"
)

// A Ring is an open key folder.
type Ring struct {
	dir, signedDir    string
	master            []byte
	sealer            cipher.AEAD
	idleMACs          sync.Pool // of hash.Hash, under the master key
	cachedCheckpoints sync.Map  // of tenant id to cachedCheckpoint
}

// Create makes the folder and its master key, unless they are there already.
func Create(dir string) error {
	secret := make([]byte, 32)
	rand.Read(secret)
	err := wholefile.Write(filepath.Join(dir, masterFile), []byte(hex.EncodeToString(secret)+"\n"), wholefile.Create)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	return err
}

// Open reads the folder on behalf of the named instance.
func Open(dir, instance string) (*Ring, error) {
	// The name must be a single folder's, or [Ring.AllSigned] would not find this instance's checkpoints.
	if !filepath.IsLocal(instance) || instance != filepath.Base(instance) || instance == "." {
		return nil, fmt.Errorf("the instance name %q cannot be used as a folder's name", instance)
	}
	text, err := os.ReadFile(filepath.Join(dir, masterFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no master.key in %s: "+
			"point --keys at the key folder, or run migrate to make one", dir)
	} else if err != nil {
		return nil, err
	}
	r := &Ring{dir: dir, signedDir: filepath.Join(dir, signedDir, instance)}
	if r.master, err = hex.DecodeString(strings.TrimSpace(string(text))); err != nil || len(r.master) != 32 {
		return nil, fmt.Errorf("master.key in %s is damaged: restore it from a backup", dir)
	}
	block, err := aes.NewCipher(r.MAC("sealing key"))
	if err != nil {
		return nil, err
	}
	if r.sealer, err = cipher.NewGCMWithRandomNonce(block); err != nil {
		return nil, err
	}
	return r, os.MkdirAll(r.signedDir, 0o700)
}

// MAC authenticates the parts for one purpose.
func (r *Ring) MAC(purpose string, parts ...[]byte) []byte {
	mac, reused := r.idleMACs.Get().(hash.Hash)
	if !reused {
		mac = hmac.New(sha256.New, r.master)
	}
	defer r.idleMACs.Put(mac)
	mac.Reset()
	length := make([]byte, 8)
	add := func(part []byte) {
		binary.BigEndian.PutUint64(length, uint64(len(part)))
		mac.Write(length)
		mac.Write(part)
	}
	add([]byte(purpose))
	for _, part := range parts {
		add(part)
	}
	return mac.Sum(nil)
}

// Seal encrypts a secret so that it opens only for the same context.
func (r *Ring) Seal(context string, secret []byte) []byte {
	return r.sealer.Seal(nil, nil, secret, []byte(context))
}

// Unseal is the inverse of [Ring.Seal].
func (r *Ring) Unseal(context string, sealed []byte) ([]byte, error) {
	return r.sealer.Open(nil, nil, sealed, []byte(context))
}

// NewSigner makes and keeps a signing key with the given name, and returns its public half.
func (r *Ring) NewSigner(origin string) (evidence.Key, error) {
	private, public, err := note.GenerateKey(rand.Reader, origin)
	if err != nil {
		return evidence.Key{}, err
	}
	key, err := evidence.ParseKey(public)
	if err != nil {
		return key, err
	}
	return key, wholefile.Write(r.signerPath(key), []byte(private+"\n"), wholefile.Create)
}

// Signer returns the private half of key.
func (r *Ring) Signer(key evidence.Key) (note.Signer, error) {
	private, err := os.ReadFile(r.signerPath(key))
	if err != nil {
		return nil, fmt.Errorf("read signing key: %w", err)
	}
	return note.NewSigner(strings.TrimSpace(string(private)))
}

func (r *Ring) signerPath(key evidence.Key) string {
	return filepath.Join(r.dir, signingDir, strings.ReplaceAll(key.Fingerprint(), " ", "")+".key")
}
