// Package samplereview is the sample review: a pack of the demo's invented firm that is
// built into the programs, so that they can be tried with no server and no network.
// make sample makes the pack again.
package samplereview

import (
	"context"
	_ "embed"
	"errors"
	"os"
	"path/filepath"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

//go:embed pack.zip
var zipped []byte

// Open opens the sample review in dir, as the user last left it. If there is none it verifies
// the pack and makes one. The pack's own key is trusted, since both came with the program.
// A new one comes with a finished engagement.
func Open(ctx context.Context, dir, passphrase string, progress replica.Progress) (*review.Review, error) {
	r, err := openReplica(ctx, dir, passphrase, progress)
	if err != nil {
		return nil, err
	}
	if err := finish(ctx, r, progress); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func openReplica(ctx context.Context, dir, passphrase string, progress replica.Progress) (*review.Review, error) {
	scratch, err := os.MkdirTemp("", "counterfoil-sample-*")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	path := filepath.Join(scratch, "pack.zip")
	if err := os.WriteFile(path, zipped, 0o600); err != nil {
		return nil, err
	}
	p, err := pack.Open(path, pack.Unlock{})
	if err != nil {
		return nil, err
	}
	defer p.Close()
	if vault.Exists(dir) {
		return reopen(ctx, dir, passphrase, p, progress)
	}
	key, err := p.Key()
	if err != nil {
		return nil, err
	}
	return review.FromPack(ctx, dir, passphrase, p, key, nil, progress)
}

// reopen unlocks a sample review, and finishes it if it was stopped while it was being made.
func reopen(
	ctx context.Context, dir, passphrase string, p *pack.Pack, progress replica.Progress,
) (*review.Review, error) {
	w, err := review.Open(dir, passphrase)
	if err != nil || w.Replica.State().Size() > 0 {
		return w, err
	}
	if err := w.AddPack(ctx, p, progress); err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}
