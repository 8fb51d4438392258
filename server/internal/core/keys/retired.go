package keys

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/shared/evidence"
)

// Retired returns the private halves of the other keys in the folder that have the same name as key.
func (r *Ring) Retired(key evidence.Key) (retired []note.Signer, err error) {
	present := r.signerPath(key)
	files, err := os.ReadDir(filepath.Dir(present))
	if err != nil {
		return nil, fmt.Errorf("list signing keys: %w", err)
	}
	for _, file := range files {
		path := filepath.Join(filepath.Dir(present), file.Name())
		if path == present || filepath.Ext(path) != ".key" {
			continue
		}
		// Another firm's damaged key is no concern of this one's.
		private, _ := os.ReadFile(path)
		signer, err := note.NewSigner(strings.TrimSpace(string(private)))
		if err == nil && signer.Name() == key.Name() {
			retired = append(retired, signer)
		}
	}
	return retired, nil
}
