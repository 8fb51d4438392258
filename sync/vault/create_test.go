package vault_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"example.com/counterfoil/sync/vault"
)

func TestAnUnfinishedVaultIsReplacedButOneThatLostItsKeysIsKept(t *testing.T) {
	dir := t.TempDir()
	database, full := filepath.Join(dir, "example.db"), errors.New("the disk is full")
	create := func(content string, outcome error) error {
		return vault.CreateWith(dir, "example passphrase", "example", func(v *vault.Vault) error {
			if _, err := os.Stat(database); err == nil {
				t.Error("an earlier attempt's database is still there")
			}
			return errors.Join(v.WriteFile("example.db", []byte(content)), outcome)
		})
	}
	if err := create("half", full); !errors.Is(err, full) || vault.Exists(dir) {
		t.Fatalf("a failure gave %v, and left a vault: %t", err, vault.Exists(dir))
	}
	if err := create("whole", nil); err != nil {
		t.Fatal(err)
	}
	if err := os.Remove(filepath.Join(dir, "keys.json")); err != nil {
		t.Fatal(err)
	}
	err := create("another", nil)
	if kept, _ := os.ReadFile(database); err == nil || string(kept) != "whole" {
		t.Errorf("a database with no keys gave %v, and now holds %q", err, kept)
	}
}
