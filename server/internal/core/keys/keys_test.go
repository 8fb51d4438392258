package keys

import (
	"strings"
	"testing"
)

func TestAnInstanceIsNamedByOneFolder(t *testing.T) {
	dir := t.TempDir()
	if err := Create(dir); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(dir, "eu-1.example.com"); err != nil {
		t.Errorf("a host's name was refused: %v", err)
	}
	for _, name := range []string{"eu/1", ".", "..", "/eu", ""} {
		if _, err := Open(dir, name); err == nil || !strings.Contains(err.Error(), "instance name") {
			t.Errorf("the name %q gave %v, want a refusal", name, err)
		}
	}
}
