package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
)

// FromPack makes a replica of a pack in dir. A pack that fails verification leaves nothing behind.
func FromPack(
	ctx context.Context, dir, passphrase string, p *pack.Pack, key evidence.Key, acceptLoss []int64, progress replica.Progress,
) (*Review, error) {
	if err := CheckNew(dir, passphrase); err != nil {
		return nil, err
	}
	before := lookAt(dir)
	r, err := create(dir, passphrase, key, replica.Settings{Hold: true, AcceptLoss: acceptLoss})
	if err != nil {
		return nil, err
	}
	err = r.AddPack(ctx, p, progress)
	if err == nil && r.Replica.State().Size() > 0 {
		return r, nil
	}
	closed := r.Close()
	// A sync words a fault as the server's. The pack's own verdict says whether it, or this computer, is to blame.
	if _, verdict := p.Verify(ctx, key, evidence.Options{AcceptLoss: acceptLoss}, nil); verdict != nil && ctx.Err() == nil {
		return nil, errors.Join(verdict, before.restore())
	}
	return nil, errors.Join(fmt.Errorf("%w (open the pack into %s again to go on from here)", cmp.Or(err, ctx.Err()), dir), closed)
}

// A folderState is how a folder stood before a replica was made in it.
type folderState struct {
	dir   string
	names []string
	// missing are the folder, if it was not there, and then each such folder above it.
	missing []string
}

func lookAt(dir string) folderState {
	state := folderState{dir: dir, names: replicaFiles(dir)}
	for dir = filepath.Clean(dir); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		state.missing = append(state.missing, dir)
	}
	return state
}

// replicaFiles returns the names in a folder that a new replica could have made. Its keys come
// first, so that a removal which is cut short leaves no replica.
func replicaFiles(dir string) (names []string) {
	for _, pattern := range []string{"keys.json", "replica.db*", "papers.db*", "create.lock", "sync.lock"} {
		found, _ := fs.Glob(os.DirFS(dir), pattern) // The patterns are sound.
		names = append(names, found...)
	}
	return names
}

// restore removes the replica's files, and the folders that were made for them.
func (s folderState) restore() (err error) {
	for _, name := range replicaFiles(s.dir) {
		if !slices.Contains(s.names, name) {
			err = errors.Join(err, os.Remove(filepath.Join(s.dir, name)))
		}
	}
	for _, dir := range s.missing {
		_ = os.Remove(dir) // One in which something else has since been put stays.
	}
	return err
}

// AddPack brings the replica up to a later pack of the same firm, as a sync would.
func (r *Review) AddPack(ctx context.Context, p *pack.Pack, progress replica.Progress) error {
	checkpoint, err := p.Checkpoint()
	if err != nil {
		return err
	}
	// Picking the wrong file is a slip, and must not mark the replica as diverged.
	if p.IsSlice() || !strings.HasPrefix(checkpoint.Origin, evidence.Origin(r.Replica.State().Key.Tenant())) {
		return errors.New("this pack is not the whole log of the firm in this replica: open it into another folder")
	}
	if checkpoint.Size < r.Replica.State().Size() {
		return errors.New("this pack is older than the replica, so it has nothing to add: compare the two instead")
	}
	return r.syncFrom(ctx, replica.FromPack(p), progress)
}
