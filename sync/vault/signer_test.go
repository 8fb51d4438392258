package vault_test

import (
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/vault"
)

func TestAVaultHasOneSigningKeyOfItsOwn(t *testing.T) {
	const passphrase = "example passphrase"
	origin := evidence.Origin(uuid.New())
	keyOf := func(v *vault.Vault) evidence.Key {
		_, key, err := v.Signer(origin)
		if err != nil {
			t.Fatal(err)
		}
		return key
	}
	create := func(dir string) (key evidence.Key) {
		if err := vault.CreateWith(dir, passphrase, "none", func(v *vault.Vault) error { key = keyOf(v); return nil }); err != nil {
			t.Fatal(err)
		}
		return key
	}
	dir := t.TempDir()
	first := create(dir)
	reopened, err := vault.Open(dir, passphrase)
	if err != nil {
		t.Fatal(err)
	}
	if keyOf(reopened) != first {
		t.Error("the key changed when the vault was opened again")
	}
	if create(t.TempDir()) == first {
		t.Error("two vaults with one passphrase have one key")
	}
}
