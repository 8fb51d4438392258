package pack

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"filippo.io/age"
	"golang.org/x/text/unicode/norm"
)

// ErrEncrypted is returned for a pack whose secret was not given, or was wrong.
var ErrEncrypted = errors.New("the pack is encrypted")

// maxWorkFactor holds the memory that a pack can demand of scrypt to 1 GiB.
// [Encrypt] and the age command both use 18.
const maxWorkFactor = 20

// Encrypt returns a writer that encrypts to w with age: to the X25519 recipients
// if there are any, or else with the passphrase. Closing it writes the last
// chunk, and does not close w.
func Encrypt(w io.Writer, passphrase string, recipients []string) (io.WriteCloser, error) {
	var readers []age.Recipient
	for i, text := range recipients {
		// The error does not quote the text, which may be a secret key given by mistake.
		recipient, err := age.ParseX25519Recipient(strings.TrimSpace(text))
		if err != nil {
			return nil, fmt.Errorf("recipient %d is not an age public key, which is age1 and 58 more characters", i+1)
		}
		readers = append(readers, recipient)
	}
	if len(readers) == 0 {
		recipient, err := age.NewScryptRecipient(norm.NFC.String(passphrase))
		if err != nil {
			return nil, errors.New("encrypting a pack needs a passphrase or a recipient")
		}
		readers = append(readers, recipient)
	}
	return age.Encrypt(w, readers...)
}

// Unlock supplies the secret of an encrypted pack. Either field may be empty.
type Unlock struct {
	// Passphrase is called only for a pack that was encrypted with one.
	Passphrase func() (string, error)
	// IdentityFile holds age secret keys, as age-keygen writes them.
	IdentityFile string
}

func isEncrypted(head []byte) bool { return bytes.HasPrefix(head, []byte("age-encryption.org/")) }

// decrypt returns a view of the plaintext, which never touches the disk.
func (u Unlock) decrypt(file io.ReaderAt, size int64) (io.ReaderAt, int64, error) {
	identity := &lazyIdentity{Unlock: u}
	plain, size, err := age.DecryptReaderAt(file, size, identity)
	switch {
	case identity.locked != nil:
		return nil, 0, identity.locked
	case err != nil:
		return nil, 0, damaged("The encrypted pack", err)
	}
	return plain, size, nil
}

// A lazyIdentity fetches only the kind of secret that the pack's header asks for.
type lazyIdentity struct {
	Unlock
	// locked is why the user's secrets did not serve, as opposed to damage.
	locked error
}

func (l *lazyIdentity) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	fetch, wrong := l.fileIdentities, "no key in the identity file opens it"
	if len(stanzas) == 1 && stanzas[0].Type == "scrypt" {
		fetch, wrong = l.passphraseIdentity, "that is not its passphrase"
	}
	var identities []age.Identity
	identities, l.locked = fetch()
	if l.locked != nil {
		return nil, l.locked
	}
	for _, identity := range identities {
		if fileKey, err := identity.Unwrap(stanzas); !errors.Is(err, age.ErrIncorrectIdentity) {
			return fileKey, err
		}
	}
	l.locked = fmt.Errorf("%w, and %s", ErrEncrypted, wrong)
	return nil, l.locked
}

func (u Unlock) passphraseIdentity() ([]age.Identity, error) {
	if u.Passphrase == nil {
		return nil, fmt.Errorf("%w, and needs its passphrase", ErrEncrypted)
	}
	passphrase, err := u.Passphrase()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrEncrypted, err)
	}
	identities, err := Identities(passphrase)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrEncrypted, err)
	}
	return identities, nil
}

// Identities returns those that may open a file encrypted with a passphrase. Keyboards
// write an accent in two ways. [Encrypt] composes it, but the age command and release
// 0.1 use whichever was typed, so each spelling is tried.
func Identities(passphrase string) ([]age.Identity, error) {
	spellings := []string{norm.NFC.String(passphrase)}
	for _, spelling := range []string{passphrase, norm.NFD.String(passphrase)} {
		if !slices.Contains(spellings, spelling) {
			spellings = append(spellings, spelling)
		}
	}
	var identities []age.Identity
	for _, spelling := range spellings {
		identity, err := age.NewScryptIdentity(spelling)
		if err != nil {
			return nil, err
		}
		identity.SetMaxWorkFactor(maxWorkFactor)
		identities = append(identities, identity)
	}
	return identities, nil
}

func (u Unlock) fileIdentities() ([]age.Identity, error) {
	if u.IdentityFile == "" {
		return nil, fmt.Errorf("%w, and needs the identity file of one of its recipients", ErrEncrypted)
	}
	saved, err := readStart(u.IdentityFile, maxKeyFile)
	if err != nil {
		return nil, fmt.Errorf("%w: read the identity file: %w", ErrEncrypted, err)
	}
	identities, err := age.ParseIdentities(strings.NewReader(asWritten(saved)))
	if err != nil {
		return nil, fmt.Errorf("%w, and %s is not an age identity file, whose keys begin AGE-SECRET-KEY-", ErrEncrypted,
			u.IdentityFile)
	}
	return identities, nil
}
