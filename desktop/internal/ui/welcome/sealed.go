package welcome

import (
	"context"
	"path/filepath"
	"strings"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/evidence"
)

// trustSealed asks for the key of the reviewer who sealed a file, and opens it.
func (s Screen) trustSealed(path string, claimed evidence.Key) {
	name := filepath.Base(path)
	form := s.newReplicaForm(claimed, "The sealed file", cell.Fold(strings.TrimSuffix(name, filepath.Ext(name))))
	form.about.SetText("This is a sealed review. It names this key as its reviewer's, so compare the " +
		"fingerprint with one that they gave you. Its papers will be read-only.")
	form.compared.SetText("The reviewer has given me this same fingerprint, by another route")
	s.Ask("Trust the key of "+name, 600, form.object, "Verify and open", func(d *window.Dialog) {
		window.Finish(d, form.creator(func(ctx context.Context, r newReplica) (*review.Review, error) {
			return review.FromSealed(ctx, r.dir, r.passphrase, path, r.key, d.Progress)
		}), s.open)
	})
}
