//go:build unix

package localpg

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestInstallationIsChosenByPathThenVersion(t *testing.T) {
	root := t.TempDir()
	for _, version := range []string{"9.6.24", "14.9", "15.4", "16.1", "18beta1", "19.0"} {
		must(t, os.Mkdir(filepath.Join(root, version), 0o700))
		for _, program := range []string{"postgres", "initdb"} {
			script := fmt.Appendf(nil, "#!/bin/sh\necho '%s (PostgreSQL) %s'\n", program, version)
			must(t, os.WriteFile(filepath.Join(root, version, program), script, 0o700))
		}
	}
	must(t, os.Remove(filepath.Join(root, "19.0", "initdb")))

	for _, test := range []struct {
		name, onPath    string
		dataMajor, want int
	}{
		{"newest that is complete", "none", noData, 18},
		{"PATH first", "15.4", noData, 15},
		{"PATH too old", "14.9", noData, 18},
		{"the data's own version", "15.4", 16, 16},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Setenv("PATH", filepath.Join(root, test.onPath))
			found, err := findInstallation(t.Context(), []string{filepath.Join(root, "*")}, test.dataMajor)
			if err != nil || found.major != test.want {
				t.Errorf("found %+v, %v; want version %d", found, err, test.want)
			}
		})
	}
}

func TestMissingServerNamesWhatToInstall(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := findInstallation(t.Context(), nil, noData)
	if err == nil || !strings.Contains(err.Error(), "apt install postgresql") {
		t.Errorf("got %v", err)
	}
}
