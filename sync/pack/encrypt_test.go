package pack

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"filippo.io/age"

	"example.com/counterfoil/shared/evidence"
)

func encrypted(t *testing.T, c Contents, passphrase string, recipients ...string) []byte {
	var out bytes.Buffer
	w, err := Encrypt(&out, passphrase, recipients)
	check(t, err)
	check(t, Write(w, c))
	check(t, w.Close())
	return out.Bytes()
}

func newIdentity(t *testing.T) (recipient string, u Unlock) {
	identity, err := age.GenerateX25519Identity()
	check(t, err)
	return identity.Recipient().String(), Unlock{
		IdentityFile: saved(t, []byte("\ufeff# Saved on Windows\r\n"+identity.String()+"\r\n")),
		Passphrase: func() (string, error) {
			t.Error("a passphrase was asked for")
			return "", io.EOF
		},
	}
}

func typing(passphrase string) Unlock {
	return Unlock{Passphrase: func() (string, error) { return passphrase, nil }}
}

func wantLocked(t *testing.T, path string, u Unlock) {
	t.Helper()
	if _, err := Open(path, u); !errors.Is(err, ErrEncrypted) {
		t.Errorf("got %v, want ErrEncrypted", err)
	}
}

func TestPackOpensWithItsPassphraseOnly(t *testing.T) {
	l := exampleLog(t)
	path := saved(t, encrypted(t, contentsOf(l), "an example passphrase"))
	check(t, verify(t, path, l.Key, typing("an example passphrase")))
	for _, u := range []Unlock{{}, typing(""), typing("another"), {Passphrase: func() (string, error) { return "", io.EOF }}} {
		wantLocked(t, path, u)
	}
}

func TestPackOpensForEachRecipientOnly(t *testing.T) {
	l := exampleLog(t)
	first, asFirst := newIdentity(t)
	second, asSecond := newIdentity(t)
	_, asStranger := newIdentity(t)
	path := saved(t, encrypted(t, contentsOf(l), "unused", first, second))
	check(t, verify(t, path, l.Key, asFirst))
	check(t, verify(t, path, l.Key, asSecond))
	for _, u := range []Unlock{asStranger, typing("unused"), {IdentityFile: path}, {IdentityFile: path + ".absent"}} {
		wantLocked(t, path, u)
	}
}

func TestDamagedEncryptedPackFails(t *testing.T) {
	l := exampleLog(t)
	recipient, u := newIdentity(t)
	whole := encrypted(t, contentsOf(l), "", recipient)
	flipped := bytes.Clone(whole)
	flipped[len(whole)/2] ^= 1
	for _, content := range [][]byte{flipped, whole[:len(whole)-1], whole[:40]} {
		wantFailure(t, verify(t, saved(t, content), l.Key, u), evidence.Malformed, evidence.NoSeq)
	}
}

func TestEncryptRefusesBadSecretsWithoutRepeatingThem(t *testing.T) {
	_, err := Encrypt(io.Discard, "", nil)
	wantPlainError(t, err, "passphrase or a recipient")
	_, err = Encrypt(io.Discard, "unused", []string{"AGE-SECRET-KEY-1EXAMPLE"})
	if wantPlainError(t, err, "recipient 1"); strings.Contains(err.Error(), "EXAMPLE") {
		t.Errorf("%q repeats the secret", err)
	}
}

func TestAPassphraseOpensHoweverItsAccentsWereTyped(t *testing.T) {
	const composed, decomposed = "caf\u00e9 au lait", "cafe\u0301 au lait"
	l := exampleLog(t)
	check(t, verify(t, saved(t, encrypted(t, contentsOf(l), decomposed)), l.Key, typing(composed)))

	// Release 0.1 encrypted with a passphrase just as it was typed.
	for written, typed := range map[string]string{composed: decomposed, decomposed: composed, composed + decomposed: composed + decomposed} {
		recipient, err := age.NewScryptRecipient(written)
		check(t, err)
		recipient.SetWorkFactor(1)
		var old bytes.Buffer
		w, err := age.Encrypt(&old, recipient)
		check(t, err)
		check(t, errors.Join(Write(w, contentsOf(l)), w.Close()))
		check(t, verify(t, saved(t, old.Bytes()), l.Key, typing(typed)))
	}
}
