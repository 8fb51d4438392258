package welcome

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/vault"
)

// A replicaForm asks which key a new replica trusts, where it goes, and what locks it.
type replicaForm struct {
	object      widget.Object
	claimed     evidence.Key
	about       *widget.Label
	compared    *widget.Check
	key, folder window.PathField
	passphrase  screen.NewSecret
}

// newReplica is a replicaForm's answers.
type newReplica struct {
	key             evidence.Key
	dir, passphrase string
}

// newReplicaForm shows the key that a server or a pack claims, if it claims one.
func (s Screen) newReplicaForm(claimed evidence.Key, claimant, name string) *replicaForm {
	f := &replicaForm{claimed: claimed, key: s.PathField(window.File),
		compared: widget.NewCheck("The firm has given me this same fingerprint, by another route", false, nil),
		folder:   s.NewPathField(filepath.Join(window.Home(), "Counterfoil"), name),
		passphrase: screen.AskTwice("A passphrase to lock it", "The passphrase again",
			fmt.Sprintf("At least %d characters. Nobody can recover it.", vault.MinPassphrase))}
	trust := widget.Field("The firm's key, or a file that holds it", f.key.Object)
	if !claimed.IsZero() {
		fingerprint := widget.Heading(claimed.Fingerprint())
		fingerprint.TextStyle, fingerprint.Alignment = fyne.TextStyle{Monospace: true}, fyne.TextAlignCenter
		f.about = widget.Muted(claimant + " says that its key has this fingerprint. " +
			"Everything is verified against that key, so compare it with the firm by phone or by letter.")
		trust = widget.Column(f.about,
			widget.Inset(2, 4, widget.Card(fingerprint)), f.compared,
			widget.Field("Or give the key that you were sent, or a file that holds it", f.key.Object))
	}
	f.object = widget.Column(trust, widget.Field("Keep the replica in", f.folder.Object), f.passphrase.Object)
	return f
}

// creator reads the form, and returns the background work that checks its answers and passes them to create.
func (f *replicaForm) creator(
	create func(context.Context, newReplica) (*review.Review, error),
) screen.Reader[*review.Review] {
	given, compared, dir := f.key.Path(), f.compared.Checked, f.folder.Path()
	passphrase, mismatch := f.passphrase.Text()
	return func(ctx context.Context) (*review.Review, error) {
		key, err := trustedKey(given, f.claimed, compared)
		if err := cmp.Or(err, mismatch, review.CheckNew(dir, passphrase)); err != nil {
			return nil, err
		}
		return create(ctx, newReplica{key, dir, passphrase})
	}
}

// trustedKey returns the key that was given, as text or as a file, or else the claimed one if the user compared it.
func trustedKey(given string, claimed evidence.Key, compared bool) (evidence.Key, error) {
	switch {
	case given == "" && compared:
		return claimed, nil
	case given == "":
		return evidence.Key{}, errors.New("compare the fingerprint and tick the box, or give the key")
	case !window.Exists(given) && strings.Contains(given, "+"): // Every key has a plus sign, and few paths do.
		return evidence.FindKey([]byte(given))
	}
	text, err := readSmallFile(given)
	if err != nil {
		return evidence.Key{}, err
	}
	return evidence.FindKey(text)
}

func readSmallFile(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() > 1<<20) {
		return nil, fmt.Errorf("%s is not a file of at most 1 MB", path)
	}
	return os.ReadFile(path)
}
