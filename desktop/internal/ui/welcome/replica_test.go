package welcome

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

func TestAClaimedKeyIsTrustedOnlyOnceItHasBeenCompared(t *testing.T) {
	claimed, sent := logtest.New(t, time.Now()).Key, logtest.New(t, time.Now()).Key
	file := filepath.Join(t.TempDir(), "firm+1.key")
	if err := os.WriteFile(file, []byte(sent.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		given    string
		compared bool
		want     evidence.Key
	}{{"", false, evidence.Key{}}, {"", true, claimed}, {sent.String(), true, sent}, {file, false, sent}, {file + "x", true, evidence.Key{}}} {
		if key, err := trustedKey(c.given, claimed, c.compared); key != c.want || (err == nil) == c.want.IsZero() {
			t.Errorf("given %q and compared %t, got %v, %v", c.given, c.compared, key, err)
		}
	}
}
