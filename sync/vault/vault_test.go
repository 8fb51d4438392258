package vault_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/counterfoil/shared/memtest"
	"example.com/counterfoil/sync/vault"
)

func TestAHostileKeyFileIsRefusedInBoundedMemory(t *testing.T) {
	for name, text := range map[string]string{
		"too much memory": `{"version":1,"passes":1,"memoryKiB":1048577}`,
		"too many passes": `{"version":1,"passes":33,"memoryKiB":64}`,
		"no passes":       `{"version":1,"memoryKiB":64}`,
		"too long":        `{"version":1,"passes":1,"memoryKiB":64,"salt":"` + strings.Repeat("A", 8<<20) + `"}`,
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			if err := os.WriteFile(filepath.Join(dir, "keys.json"), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
			memtest.Under(t, memtest.MiB, func() {
				if _, err := vault.Open(dir, "example passphrase"); err == nil || !strings.Contains(err.Error(), "is damaged") {
					t.Errorf("got %v", err)
				}
			})
		})
	}
}
